package treescore

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/graded"
)

// field is what two nodes of nTED that match have in common.
type field struct {
	leaf bool
	text string
}

// fields reads and prices the trees of nTED. Costs are whole numbers.
type fields struct {
	labels  *graded.Labels
	symbols map[field]int32
	leaves  []bool // by symbol
	tree    *builder
}

func (f *fields) reset() { f.symbols, f.leaves = emptied(f.symbols), f.leaves[:0] }

func (f *fields) Delete(symbol int32) int64 {
	if f.leaves[symbol] {
		return int64(f.labels.Len(symbol))
	}
	return 1
}

func (f *fields) Insert(symbol int32) int64 { return f.Delete(symbol) }

func (f *fields) Relabel(from, to int32, enough int64) int64 {
	if f.leaves[from] && f.leaves[to] {
		return int64(f.labels.Distance(from, to, int(min(enough-1, math.MaxInt32))))
	}
	return int64(1 + f.labels.Len(from) + f.labels.Len(to)) // only leaves have a length
}

// finish divides by the distance from a bare root, which is the cost of inserting
// all other nodes. Where that is 0, only a distance of 0 scores.
func (f *fields) finish(r *Result, distance int64, reference []int32) {
	var whole int64
	for _, symbol := range reference[1:] {
		whole += f.Insert(symbol)
	}
	r.Distance = float64(distance)
	r.Value = max(0, 1-r.Distance/float64(max(whole, 1)))
}

func (f *fields) read(b *builder, doc string) (size int, err error) {
	doc = strings.TrimPrefix(doc, "\ufeff")
	if err := checkExtent(doc); err != nil {
		return 0, err
	}
	in := json.NewDecoder(strings.NewReader(doc))
	in.UseNumber()
	var value any
	if err := in.Decode(&value); errors.Is(err, io.EOF) {
		return 0, errors.New("the text is empty")
	} else if err != nil {
		return 0, fmt.Errorf("the text is not JSON: %w", err)
	}
	if strings.Trim(doc[in.InputOffset():], " \t\r\n") != "" {
		return 0, fmt.Errorf("the text is not JSON: more follows the value, after byte %d", in.InputOffset())
	}
	f.tree = b
	root := b.open(f.symbol(field{text: "<root>"}))
	if object, ok := value.(map[string]any); ok {
		f.addMembers(object)
	} else {
		f.addValue(value)
	}
	b.close(root)
	return len(b.Symbols) - 1, nil
}

// checkExtent applies the limits before decoding takes the memory. Each key and
// value but the first follows one of four marks.
func checkExtent(doc string) error {
	nodes, depth, quoted := 0, 0, false
	for i := 0; i < len(doc); i++ {
		switch c := doc[i]; {
		case c == '"':
			quoted = !quoted
		case c == '\\':
			i++
		case quoted:
		case c == '[' || c == '{':
			if nodes, depth = nodes+1, depth+1; depth > maxDepth {
				return errDepth
			}
		case c == ']' || c == '}':
			depth--
		case c == ',' || c == ':':
			nodes++
		}
	}
	if nodes >= maxNodes {
		return errNodes
	}
	return nil
}

func (f *fields) addMembers(object map[string]any) {
	byLength := func(a, b string) int {
		return cmp.Or(cmp.Compare(utf8.RuneCountInString(a), utf8.RuneCountInString(b)), cmp.Compare(a, b))
	}
	for _, key := range slices.SortedFunc(maps.Keys(object), byLength) {
		node := f.tree.open(f.symbol(field{text: key}))
		f.addValue(object[key])
		f.closeOrDrop(node)
	}
}

// addValue adds the children of a member, of which an empty value has none.
func (f *fields) addValue(value any) {
	switch v := value.(type) {
	case map[string]any:
		node := f.tree.open(f.symbol(field{text: "<subtree>"}))
		f.addMembers(v)
		f.closeOrDrop(node)
	case []any:
		mixed := slices.ContainsFunc(v, func(item any) bool { _, ok := item.(map[string]any); return !ok })
		for _, item := range v {
			if !mixed {
				f.addValue(item)
			} else if text := scalarText(item); text != "" {
				f.addLeaf(text)
			}
		}
	case bool:
		if v {
			f.addLeaf("True")
		}
	case string:
		if v != "" { // one of only white space leaves an empty leaf, as in Donut
			f.addLeaf(scalarText(v))
		}
	case json.Number:
		if n, _ := v.Float64(); n != 0 {
			f.addLeaf(scalarText(v))
		}
	}
}

func (f *fields) addLeaf(text string) { f.tree.open(f.symbol(field{true, text})) }

// closeOrDrop ends a node, and takes it back if it has no children.
func (f *fields) closeOrDrop(node int) {
	b := f.tree
	if b.close(node); b.Sizes[node] == 1 {
		b.Symbols, b.Sizes = b.Symbols[:node], b.Sizes[:node]
	}
}

func (f *fields) symbol(n field) int32 {
	symbol, ok := f.symbols[n]
	if !ok {
		symbol, f.leaves = int32(len(f.leaves)), append(f.leaves, n.leaf)
		if f.symbols[n] = symbol; n.leaf {
			f.labels.AddText(n.text)
		} else {
			f.labels.AddText("")
		}
	}
	return symbol
}

// scalarText is Python's str(value).strip() for a string or a number, and "" for
// anything else.
func scalarText(value any) string {
	switch v := value.(type) {
	case string:
		return strings.TrimFunc(v, func(r rune) bool { return unicode.IsSpace(r) || 0x1c <= r && r <= 0x1f })
	case json.Number:
		return numberText(string(v))
	}
	return ""
}

func numberText(written string) string {
	if written == "-0" {
		return "0"
	} else if !strings.ContainsAny(written, ".eE") {
		return written
	}
	n, _ := strconv.ParseFloat(written, 64) // infinite if it is out of range
	switch size := math.Abs(n); {
	case math.IsInf(n, 1):
		return "inf"
	case math.IsInf(n, -1):
		return "-inf"
	case size >= 1e16 || 0 < size && size < 1e-4:
		return strconv.FormatFloat(n, 'e', -1, 64)
	case n == math.Trunc(n):
		return strconv.FormatFloat(n, 'f', 1, 64)
	}
	return strconv.FormatFloat(n, 'f', -1, 64)
}
