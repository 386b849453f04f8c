package tables

import (
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/editbeam/editbeam/internal/printer"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/internal/formats"
	"github.com/editbeam/editbeam/schemas"
)

// union is the type that holds a kept column of the files so far. Types are
// united as DuckDB's union_by_name unites them.
type union struct {
	field schemas.Field
	from  string // a file that has helped to decide it, or "" before the first
	null  bool   // every value so far is null
}

func (u *union) add(field schemas.Field, path string, null bool) error {
	switch {
	case u.from == "" || u.null && !null:
		*u = union{field, path, null}
	case !null && !reflect.DeepEqual(field, u.field):
		both, ok := unite(u.field, field)
		if !ok {
			return usage.Errorf("column %q cannot be kept: it is %s in %s and %s in %s", field.Name, spell(u.field), u.from, spell(field), path)
		}
		if !reflect.DeepEqual(both, u.field) {
			u.field, u.from = both, path
		}
	}
	return nil
}

// spell describes a type in enough detail to tell it from any that it does not unite with.
func spell(f schemas.Field) string {
	var parts []string
	for _, member := range f.Fields {
		parts = append(parts, member.Name+": "+spell(member))
	}
	switch {
	case f.Logical.Kind == schemas.List && len(f.Fields) == 1 && len(f.Fields[0].Fields) == 1:
		return "a list of " + spell(f.Fields[0].Fields[0])
	case len(parts) > 0:
		return "{" + strings.Join(parts, ", ") + "}"
	case f.Logical.UTC:
		return formats.Describe(&f) + " in UTC"
	case f.Repetition == schemas.Repeated:
		return "repeated " + formats.Describe(&f)
	}
	return formats.Describe(&f)
}

// unite returns the type that holds the values of two others. Groups must have
// the same members, but writers differ in what they call the insides of a list.
func unite(a, b schemas.Field) (schemas.Field, bool) { return uniteAt(a, b, 0) }

// uniteAt is unite for fields whose next unnamed levels of members only wrap a list or a map.
func uniteAt(a, b schemas.Field, unnamed int) (schemas.Field, bool) {
	if len(a.Fields) != len(b.Fields) || (a.Repetition == schemas.Repeated) != (b.Repetition == schemas.Repeated) {
		return a, false
	}
	if a.Repetition != b.Repetition {
		a.Repetition = schemas.Optional
	}
	if len(a.Fields) == 0 {
		both, ok := uniteScalars(a, b)
		both.Name, both.Repetition = a.Name, a.Repetition
		return both, ok
	}
	if a.Logical.Kind == schemas.List || a.Logical.Kind == schemas.Map {
		unnamed = 2
	}
	ok := a.Logical == b.Logical
	a.Fields = slices.Clone(a.Fields)
	for i := 0; i < len(a.Fields) && ok; i++ {
		a.Fields[i], ok = uniteAt(a.Fields[i], b.Fields[i], max(0, unnamed-1))
		ok = ok && (unnamed > 0 || strings.EqualFold(a.Fields[i].Name, b.Fields[i].Name))
	}
	return a, ok
}

func uniteScalars(a, b schemas.Field) (schemas.Field, bool) {
	either := func(is func(schemas.Field) bool) bool { return is(a) || is(b) }
	both := func(is func(schemas.Field) bool) bool { return is(a) && is(b) }
	switch {
	case a.Type == b.Type && a.Length == b.Length && a.Logical == b.Logical, b.Logical.Kind == schemas.Null:
		return a, true
	case a.Logical.Kind == schemas.Null:
		return b, true
	case both(isBytes) && either(func(f schemas.Field) bool { return f.Logical.Kind == "" }):
		return schemas.Field{Type: schemas.Bytes}, true
	case either(func(f schemas.Field) bool { return isBytes(f) && f.Logical.Kind != "" }):
		return schemas.TextField("", 0), true
	case both(isNumber) && either(isFloat):
		return schemas.Field{Type: schemas.Double}, true
	case both(isNumber):
		if places := max(a.Logical.Scale, b.Logical.Scale); either(func(f schemas.Field) bool {
			return f.Logical.Kind == schemas.Decimal || f.Type == schemas.Int64 && f.Logical.Unsigned
		}) {
			return schemas.Field{Type: schemas.FixedBytes, Length: 16, Logical: schemas.Logical{Kind: schemas.Decimal, Precision: maxDigits, Scale: places}}, places <= maxDigits
		}
		return schemas.Field{Type: schemas.Int64}, true
	case both(isInstant):
		// Microseconds reach all years, and nanoseconds only those from 1678 to 2261.
		places := max(6, a.Logical.Scale, b.Logical.Scale)
		return schemas.Field{Type: schemas.Int64, Logical: schemas.Logical{Kind: schemas.Timestamp, Scale: places, UTC: a.Logical.UTC || b.Logical.UTC}}, true
	}
	return a, false
}

// maxDigits is the precision of a decimal of 16 bytes.
const maxDigits = 38

func isBytes(f schemas.Field) bool {
	return f.Type >= schemas.Bytes && slices.Contains([]schemas.Kind{"", schemas.String, schemas.Enum, schemas.JSON}, f.Logical.Kind)
}

func isFloat(f schemas.Field) bool {
	return f.Type == schemas.Float || f.Type == schemas.Double || f.Logical.Kind == schemas.Float16
}

func isNumber(f schemas.Field) bool {
	return isFloat(f) || f.Logical.Kind == schemas.Integer || f.Logical.Kind == schemas.Decimal || f.Logical.Kind == "" && f.Type <= schemas.Int64
}

func isInstant(f schemas.Field) bool {
	return f.Logical.Kind == schemas.Date || f.Logical.Kind == schemas.Timestamp || f.Type == schemas.Int96
}

// cast converts a column to the leaf that [unite] has made of its own.
func cast(c schemas.Column, from, to schemas.Leaf, levels []uint8) (schemas.Column, error) {
	for i := 0; from.MaxDef != to.MaxDef && i < len(c.Def); i++ {
		c.Def[i] = levels[c.Def[i]]
	}
	if from.Type == to.Type && from.Length == to.Length && from.Logical == to.Logical {
		return c, nil
	}
	out, width, values := schemas.Column{Def: c.Def, Rep: c.Rep}, from.Width(), len(c.Ends)
	if width > 0 {
		values = len(c.Data) / width
	}
	var text []byte
	for i := range values {
		value := c.Data[i*width:][:width]
		if width == 0 {
			value = c.Bytes(i)
		}
		if to.Type == schemas.Bytes && to.Logical.Kind == "" {
			out.AppendString(string(value))
			continue
		}
		// Text is the one form that every type has.
		if text = printer.AppendText(text[:0], from.Field, value); !appendParsed(&out, to.Field, string(text)) {
			return out, fmt.Errorf("%s does not fit the type that the files share, %s", text, spell(*to.Field))
		}
	}
	return out, nil
}

// appendParsed appends a value that is given as text, and reports whether it fits.
func appendParsed(c *schemas.Column, to *schemas.Field, text string) bool {
	if to.Type == schemas.Bytes {
		c.AppendString(text)
		return true
	}
	switch text {
	case "true":
		text = "1"
	case "false":
		text = "0"
	}
	switch {
	case to.Type == schemas.Double:
		n, err := strconv.ParseFloat(text, 64)
		c.AppendDouble(n)
		return err == nil
	case to.Logical.Kind == schemas.Decimal:
		whole, fraction, _ := strings.Cut(text, ".")
		n, ok := new(big.Int).SetString(whole+fraction+strings.Repeat("0", max(0, to.Logical.Scale-len(fraction))), 10)
		if !ok || len(strings.TrimPrefix(n.String(), "-")) > maxDigits {
			return false
		}
		if n.Sign() < 0 { // in two's complement
			n.Add(n, new(big.Int).Lsh(big.NewInt(1), uint(8*to.Length)))
		}
		c.Data = append(c.Data, n.FillBytes(make([]byte, to.Length))...)
		return true
	case to.Logical.Kind == schemas.Timestamp:
		if !strings.Contains(text, "T") {
			text += "T00:00:00"
		}
		t, err := time.Parse(time.RFC3339Nano, strings.TrimSuffix(text, "Z")+"Z")
		if to.Logical.Scale == 6 {
			c.AppendInt64(t.UnixMicro())
			return err == nil
		}
		c.AppendInt64(t.UnixNano())
		return err == nil && time.Unix(0, t.UnixNano()).Equal(t)
	}
	n, err := strconv.ParseInt(text, 10, 64)
	c.AppendInt64(n)
	return err == nil
}

// levelMaps returns, for each leaf, the definition level in to of each level in
// from. They differ where a required member has become optional. above is the map
// for the fields' parent.
func levelMaps(from, to schemas.Field, above []uint8) (all [][]uint8) {
	levels := slices.Clone(above)
	switch last := len(levels) - 1; {
	case from.Repetition != schemas.Required:
		levels = append(levels, levels[last]+1)
	case to.Repetition != schemas.Required:
		levels[last]++
	}
	if len(from.Fields) == 0 {
		return [][]uint8{levels}
	}
	for i := range from.Fields {
		all = append(all, levelMaps(from.Fields[i], to.Fields[i], levels)...)
	}
	return all
}
