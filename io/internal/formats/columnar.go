package formats

import (
	"cmp"
	"encoding/binary"
	"io"
	"reflect"
	"slices"
	"strconv"
	"sync"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/printer"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/internal/parquet"
	"github.com/editbeam/editbeam/schemas"
)

// node is a column that can be asked for by name: any field outside a list.
type node struct {
	*schemas.Field
	name      string // dotted
	leaf, end int    // its leaves in the file
	def       uint8  // the definition level at which it is present
}

func appendNodes(nodes []node, fields []schemas.Field, parent node) []node {
	for i := range fields {
		n := node{Field: &fields[i], name: parent.name + fields[i].Name, leaf: parent.leaf, def: parent.def}
		if n.end = n.leaf + len(schemas.Leaves(fields[i:i+1])); n.Repetition != schemas.Required {
			n.def++
		}
		nodes, parent.leaf = append(nodes, n), n.end
		if n.name += "."; n.Repetition != schemas.Repeated && n.Logical.Kind != schemas.List && n.Logical.Kind != schemas.Map {
			nodes = appendNodes(nodes, n.Fields, n)
		}
	}
	return nodes
}

// selection is the columns that a job wants of a Parquet or Arrow file.
type selection struct {
	all    []schemas.Leaf
	leaves []int // to read: the values, the id if there is one, the kept leaves, the errors
	values []node
	hasID  bool
	kept   []schemas.Field
	errors bool
	lifts  []int // for each kept leaf, what to add to its definition levels
}

func selectColumns(f *File, schema []schemas.Field) (*selection, error) {
	t, columns := &selection{all: schemas.Leaves(schema)}, f.Columns
	nodes := appendNodes(nil, schema, node{})
	have := make([]string, len(nodes))
	for i, n := range nodes {
		have[i] = n.name
	}
	for i, name := range columns.Names() {
		found, err := f.find(have, i)
		switch {
		case err != nil || found < 0:
		case i < len(columns.Values):
			err = t.addValue(nodes[found], slices.Contains(columns.Labels, name))
		case i == len(columns.Values):
			err = t.addID(nodes[found])
		default:
			err = t.addKept(nodes[found], name)
		}
		if err != nil {
			return nil, err
		}
	}
	if t.errors = columns.Errors != ""; t.errors {
		i := slices.Index(have, columns.Errors)
		if i < 0 || !reflect.DeepEqual(*nodes[i].Field, schemas.TextField(columns.Errors, schemas.Optional)) {
			return nil, usage.Errorf("no string column %q", columns.Errors)
		}
		t.leaves = append(t.leaves, nodes[i].leaf)
	}
	return t, nil
}

func isText(f *schemas.Field) bool {
	return (f.Type == schemas.Bytes || f.Type == schemas.FixedBytes) &&
		slices.Contains([]schemas.Kind{"", schemas.String, schemas.Enum, schemas.JSON, schemas.BSON}, f.Logical.Kind)
}

func isInteger(f *schemas.Field) bool {
	return (f.Type == schemas.Int32 || f.Type == schemas.Int64) && (f.Logical.Kind == "" || f.Logical.Kind == schemas.Integer)
}

func (t *selection) addValue(n node, label bool) error {
	leaf := t.all[n.leaf]
	usable := isText(leaf.Field) || leaf.Logical.Kind == schemas.Null
	text := len(n.Fields) == 0 && leaf.MaxRep == 0 && (usable || label)
	list := (n.Logical.Kind == schemas.List || n.Repetition == schemas.Repeated) &&
		n.end == n.leaf+1 && leaf.MaxRep == 1 && (usable || isInteger(leaf.Field))
	if !text && !list {
		return usage.Errorf("column %q is %s, and must be text or a list of strings or integers", n.name, Describe(n.Field))
	}
	t.values, t.leaves = append(t.values, n), append(t.leaves, n.leaf)
	return nil
}

func (t *selection) addID(n node) error {
	if len(n.Fields) > 0 || n.Repetition == schemas.Repeated {
		return &Error{cause.ErrNestedID, usage.Errorf("column %q holds lists or groups, and cannot be the id", n.name)}
	}
	t.hasID, t.leaves = true, append(t.leaves, n.leaf)
	return nil
}

// addKept makes a top-level field of n, which is null where n or a parent is.
func (t *selection) addKept(n node, name string) error {
	if hasForeign(*n.Field) {
		return usage.Errorf("column %q cannot be kept: its type, such as a variant, a union or a geometry, cannot be written", n.name)
	}
	field := *n.Field
	if field.Name = name; field.Repetition == schemas.Required {
		field.Repetition = schemas.Optional
	}
	t.kept = append(t.kept, field)
	for leaf := n.leaf; leaf < n.end; leaf++ {
		t.leaves, t.lifts = append(t.leaves, leaf), append(t.lifts, 1-int(n.def))
	}
	return nil
}

func hasForeign(f schemas.Field) bool {
	return f.Logical.Kind == parquet.Foreign || slices.ContainsFunc(f.Fields, hasForeign)
}

// leafReader reads the leaves of a selection.
type leafReader interface {
	// read fills one column for each leaf with about size bytes of rows. It sets
	// the batch's Rows, Last and FileBytes.
	read(b *schemas.Batch, raw []schemas.Column, size int) error

	// Close may be called twice.
	Close() error
}

// columnSource turns leaves into values, ids and kept columns.
type columnSource struct {
	*selection
	size    int       // of a batch
	scratch sync.Pool // of *[]schemas.Column: one for each leaf, and a spare

	mu   sync.Mutex
	rows leafReader
	row  int64 // the next
	seq  int
	err  error // for every later call
}

func newColumnSource(t *selection, kept []schemas.Field, firstRow int64, batchBytes int, open func() leafReader) (Source, error) {
	if len(t.kept) > 0 && !reflect.DeepEqual(t.kept, kept) {
		return nil, errChanged
	}
	s := &columnSource{selection: t, row: firstRow, size: batchBytes, rows: open()}
	s.scratch.New = func() any { return new(make([]schemas.Column, len(t.leaves)+1)) }
	return s, nil
}

func (s *columnSource) Close() error { return s.rows.Close() }

func (s *columnSource) Next(b *schemas.Batch) error {
	pooled := s.scratch.Get().(*[]schemas.Column)
	defer s.scratch.Put(pooled)
	raw, spare := (*pooled)[:len(s.leaves)], &(*pooled)[len(s.leaves)]
	if err := s.decode(b, raw); err != nil {
		return err
	}
	if s.errors {
		storedFaults(b, &raw[len(raw)-1])
	}
	for i, n := range s.values {
		if leaf := s.all[n.leaf]; leaf.MaxRep > 0 {
			listValues(b, &b.Values[i], &raw[i], n, leaf)
		} else {
			textValues(b, &b.Values[i], &raw[i], n.name, leaf)
		}
	}
	if raw = raw[len(s.values):]; s.hasID {
		textIDs(&b.Columns[0], &raw[0], s.all[s.leaves[len(s.values)]])
		raw = raw[1:]
	}
	finishIDs(b, spare)
	for i, lift := range s.lifts {
		c := &b.Columns[1+i]
		if *c, raw[i] = raw[i], *c; len(c.Def) == 0 {
			c.Def = append(c.Def, make([]uint8, b.Rows)...)
		}
		for j := 0; lift != 0 && j < len(c.Def); j++ {
			c.Def[j] = uint8(max(0, int(c.Def[j])+lift))
		}
	}
	return nil
}

// decode is the part of next that goroutines must take in turn.
func (s *columnSource) decode(b *schemas.Batch, raw []schemas.Column) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.err != nil {
		return s.err
	}
	b.FirstRow, b.Seq = s.row, s.seq
	err = s.rows.read(b, raw, s.size)
	if s.row += int64(b.Rows); b.Last && err == nil {
		err, s.err = s.rows.Close(), io.EOF
	}
	s.seq, s.err = s.seq+1, cmp.Or(err, s.err)
	return err
}

func storedFaults(b *schemas.Batch, causes *schemas.Column) {
	for row, def := range causes.Def {
		if def > 0 {
			b.Faults = append(b.Faults, schemas.Fault{Row: row, Cause: string(causes.Bytes(len(b.Faults))), Placed: true})
		}
	}
}

// value returns the i'th value of a leaf of any type, not counting nulls.
func value(c *schemas.Column, leaf schemas.Leaf, i int) []byte {
	if width := leaf.Width(); width > 0 {
		return c.Data[i*width:][:width]
	}
	return c.Bytes(i)
}

func textValues(b *schemas.Batch, v *schemas.Values, raw *schemas.Column, name string, leaf schemas.Leaf) {
	text := isText(leaf.Field)
	if text && len(raw.Ends) == b.Rows {
		v.Column, *raw = *raw, v.Column
		v.Def = v.Def[:0]
		return
	}
	for row, given := 0, 0; row < b.Rows; row++ {
		if leaf.MaxDef > 0 && raw.Def[row] < leaf.MaxDef {
			fault(b, row, "%s is null", name)
		} else if given++; text {
			v.Data = append(v.Data, value(raw, leaf, given-1)...)
		} else {
			v.Data = printer.AppendText(v.Data, leaf.Field, value(raw, leaf, given-1))
		}
		v.End()
	}
}

func listValues(b *schemas.Batch, v *schemas.Values, raw *schemas.Column, n node, leaf schemas.Leaf) {
	empty := n.def // the level of a list that has no items
	if n.Repetition == schemas.Repeated {
		empty--
	}
	var digits []byte
	given, integers := 0, isInteger(leaf.Field)
	for i, def := range raw.Def {
		switch row := len(v.Ends); {
		case def == leaf.MaxDef:
			symbol := value(raw, leaf, given)
			if given++; integers {
				digits = printer.AppendText(digits[:0], leaf.Field, symbol)
				symbol = digits
			}
			v.AppendSymbol(symbol)
		case def < empty:
			fault(b, row, "%s is null", n.name)
		case def > empty && (len(b.Faults) == 0 || b.Faults[len(b.Faults)-1].Row != row):
			fault(b, row, "%s has a null among its items", n.name)
		}
		if i+1 == len(raw.Rep) || raw.Rep[i+1] == 0 {
			markList(v, len(v.Ends))
			v.End()
		}
	}
}

// textIDs fills ids with the values of raw as text.
func textIDs(ids, raw *schemas.Column, leaf schemas.Leaf) {
	if leaf.Type == schemas.Bytes && isText(leaf.Field) {
		*ids, *raw = *raw, *ids
	} else if leaf.Type == schemas.Int64 && leaf.Logical.Kind == "" {
		data, ends := ids.Data, ids.Ends
		for at := 0; at < len(raw.Data); at += 8 {
			data = strconv.AppendInt(data, int64(binary.LittleEndian.Uint64(raw.Data[at:])), 10)
			ends = append(ends, uint32(len(data)))
		}
		ids.Data, ids.Ends, ids.Def = data, ends, append(ids.Def, raw.Def...)
	} else {
		n := len(raw.Ends)
		if width := leaf.Width(); width > 0 {
			n = len(raw.Data) / width
		}
		for i := range n {
			ids.Data = printer.AppendText(ids.Data, leaf.Field, value(raw, leaf, i))
			ids.End()
		}
		ids.Def = append(ids.Def, raw.Def...)
	}
	for i := 0; leaf.MaxDef > 1 && i < len(ids.Def); i++ {
		ids.Def[i] /= leaf.MaxDef
	}
}
