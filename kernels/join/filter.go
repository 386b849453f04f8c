package join

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/micro"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/weights"
	"github.com/editbeam/editbeam/kernels/text"
)

// Kind says which field of a [Value] is in use.
//
// Deprecated: Kind is plumbing of the job "editbeam join". Use [Texts] or [Trees].
type Kind uint8

// The kinds of value.
const (
	Text Kind = iota
	Tokens
	Tree
)

// Value is one row of a corpus.
//
// Deprecated: Value is plumbing of the job "editbeam join". Use [Texts] or [Trees].
type Value struct {
	Text   string
	Tokens []string
	Tree   *forest.Forest
}

// Filter turns values into images: strings of integers such that two values
// within the bound, in either direction, have images within a known number of
// unit edits. It is for one goroutine at a time.
//
// Cheap edits would make that number large, so a filter may blur them: symbols
// that are cheap to exchange get one code, and those that are cheap to insert
// or delete are left out.
//
// Deprecated: Filter is plumbing of the job "editbeam join". Use [Texts] or [Trees].
type Filter struct {
	kind  Kind
	split symbols.Splitter

	classOf  map[string]int32 // of texts; nil if no class is blurred
	nodes    *nodecost.Costs
	codes    []uint32    // by class
	bytes    [256]uint32 // the codes of the symbols of one byte
	ownBytes bool        // each of which is that byte

	parentheses      bool // the image of a tree marks where each node ends
	swaps, symmetric bool
	edits, gaps      budget

	cleaned []byte
	ends    []int
}

// ErrNoBound reports options that have neither kind of bound.
var ErrNoBound = errors.New("a join needs a maximum distance or a minimum similarity")

// mostBlurs limits the filters that a table of many different costs gives.
const mostBlurs = 8

// Filters returns filters that blur more and more, always the same for the same
// options. None of them loses a pair; [Sharpest] picks the one to use. For trees
// the options have the meaning of those in package tree.
//
// Deprecated: Filters is plumbing of the job "editbeam join". Use [Texts] or [Trees].
func Filters(kind Kind, options text.Options) ([]*Filter, error) {
	if options.MaxDistance == nil && options.MinSimilarity == nil {
		return nil, ErrNoBound
	}
	if options.Align != "" && options.Align != text.Whole {
		return nil, fmt.Errorf("a join compares whole values, so Align cannot be %q", options.Align)
	}
	if kind == Tree && options.Clean != nil {
		return nil, errors.New("cleaning is for texts, not trees")
	}
	base := Filter{kind: kind}
	m, err := base.compile(options)
	if err != nil {
		return nil, err
	}
	bounds, err := m.table.Bounds(options.MaxDistance, options.MinSimilarity)
	if err != nil {
		return nil, err
	}
	slack := math.Inf(1)
	if bounds.Relative() {
		slack = micro.Float(micro.One - micro.Round(*options.MinSimilarity))
	}
	bound := bounds.Fixed
	if bound == bounds.Limit {
		// A pair past the limit on distances must reach the scorer, which refuses it.
		bound = noBound
	}
	m.edits = slices.DeleteFunc(m.edits, func(e edit) bool { return e.cost > bound })
	base.symmetric = m.symmetric()

	var filters []*Filter
	for i, price := range m.prices() {
		f := base
		if f.codes = m.blur(price); i == 0 {
			f.classOf, f.ownBytes = nil, true
		} else if !slices.ContainsFunc(m.classes, func(c int32) bool { return f.codes[c] != erased }) {
			break
		}
		for c := range f.bytes {
			f.bytes[c] = f.code(string([]byte{byte(c)}), uint32(c))
		}
		for _, f.parentheses = range []bool{false, true} {
			if f := f; !f.parentheses || kind == Tree {
				f.setBudgets(m, bound, slack)
				filters = append(filters, &f)
			}
		}
	}
	return filters, nil
}

func (f *Filter) compile(options text.Options) (_ *model, err error) {
	if f.split, err = symbols.NewSplitter(string(options.Unit), string(options.Normalize), options.IgnoreCase); err != nil {
		return nil, err
	}
	if f.split, err = f.split.With((*symbols.Steps)(options.Clean)); err != nil {
		return nil, err
	}
	switch f.kind {
	case Text:
	case Tokens:
		f.split = f.split.ForTokens()
	case Tree:
		if f.nodes, err = nodecost.New(options.Costs, func(label string) string { return f.split.Clean(new([]byte), label) }); err != nil {
			return nil, err
		}
		return treeModel(f.nodes), nil
	default:
		return nil, fmt.Errorf("%d is not a kind of value", f.kind)
	}
	table, err := weights.CompileAffine(options.Costs, f.split.RuleSide)
	if err != nil {
		return nil, err
	}
	strings := table.Strings()
	f.classOf = strings.ClassOf
	return textModel(table, strings), nil
}

// prices returns the prices up to which edits are worth blurring. The first
// blurs none.
func (m *model) prices() []float64 {
	var all []float64
	for _, e := range m.edits {
		all = append(all, e.price())
	}
	slices.Sort(all)
	all, prices := slices.Compact(all), []float64{-1}
	for i := range min(len(all), mostBlurs) {
		prices = append(prices, all[max(i, i*len(all)/mostBlurs)])
	}
	return prices
}

// Sharpest returns the index of the filter that leaves the most of some values
// between one edit and the next. Values that cannot be read are passed over.
//
// Deprecated: Sharpest is plumbing of the job "editbeam join". Use [Texts] or [Trees].
func Sharpest(filters []*Filter, sample []Value) int {
	best, most := 0, -1.0
	for i, f := range filters {
		var images [][]uint32
		for _, v := range sample {
			if image, err := f.Image(nil, v); err == nil {
				images = append(images, image)
			}
		}
		bits, sharpness := near.Entropy(images), 0.0
		for _, image := range images {
			n, k := len(image), f.Edits(len(image))
			// Where the symbols tell nothing, the lengths still may.
			sharpness += math.Log1p(bits*float64(n-k)/float64(k+1) + 0.01*float64(n-f.Gaps(n))/float64(n+1))
		}
		if sharpness > most*1.001 {
			best, most = i, sharpness
		}
	}
	return best
}

// Edits returns the most unit edits between two images, the longer of which has
// that length.
func (f *Filter) Edits(length int) int { return f.edits.at(length) }

// Gaps returns by how much the other image may be shorter. If that is 0, the
// edits are substitutions and swaps.
func (f *Filter) Gaps(length int) int { return f.gaps.at(length) }

// Swaps reports whether exchanging two neighbours counts as one of the edits.
func (f *Filter) Swaps() bool { return f.swaps }

// Symmetric reports whether the costs are known to give each pair the same
// distance in both directions.
func (f *Filter) Symmetric() bool { return f.symmetric }

// Image appends the image of a value.
func (f *Filter) Image(dst []uint32, v Value) ([]uint32, error) {
	switch f.kind {
	case Tree:
		return f.appendTree(dst, v.Tree)
	case Tokens:
		tokens := v.Tokens
		if f.split.Cleans() {
			f.cleaned = f.cleaned[:0]
			tokens = f.split.CleanTokens(nil, &f.cleaned, tokens)
		}
		for _, token := range tokens {
			dst = f.appendSymbol(dst, token)
		}
		return dst, nil
	}
	if err := f.split.Check(v.Text); err != nil {
		return dst, err
	}
	s := f.clean(v.Text)
	if f.ownBytes && (f.split.Unit == symbols.Byte || f.split.Unit == symbols.CodePoint && symbols.IsASCII(s)) {
		dst = slices.Grow(dst, len(s))[:len(dst)+len(s)]
		for i, image := 0, dst[len(dst)-len(s):]; i < len(s); i++ {
			image[i] = uint32(s[i])
		}
		return dst, nil
	}
	for s != "" {
		if f.split.Unit == symbols.Byte || f.split.Unit == symbols.CodePoint && s[0] < utf8.RuneSelf {
			dst, s = appendCode(dst, f.bytes[s[0]]), s[1:]
			continue
		}
		start, end, next := f.split.Next(s)
		if next == 0 {
			break
		}
		dst, s = f.appendSymbol(dst, s[start:end]), s[next:]
	}
	return dst, nil
}

func (f *Filter) clean(s string) string {
	f.cleaned = f.cleaned[:0]
	return f.split.Clean(&f.cleaned, s)
}

// appendSymbol gives a symbol of one or two bytes a small code. Two others may
// get the same one, which only blurs a little more.
func (f *Filter) appendSymbol(dst []uint32, symbol string) []uint32 {
	switch len(symbol) {
	case 1:
		return appendCode(dst, f.bytes[symbol[0]])
	case 2:
		return appendCode(dst, f.code(symbol, uint32(symbol[0]^0xC0)<<8|uint32(symbol[1])))
	}
	return appendCode(dst, f.code(symbol, uint32(xxh3.HashString(symbol))%firstCode))
}

func (f *Filter) code(symbol string, own uint32) uint32 {
	if shared := f.codes[f.classOf[symbol]]; shared != ownCode {
		return shared
	}
	return own
}

func appendCode(dst []uint32, code uint32) []uint32 {
	if code == erased {
		return dst
	}
	return append(dst, code)
}

// appendTree appends the labels in preorder. A mapping keeps that order, and the
// order of all parentheses too.
func (f *Filter) appendTree(dst []uint32, t *forest.Forest) ([]uint32, error) {
	if t == nil {
		return dst, errors.New("the value has no tree")
	}
	if err := t.Err(); err != nil {
		return dst, err
	}
	f.ends = f.ends[:0]
	for v := range t.Len() {
		label := f.clean(symbols.View(t.Label(v)))
		code := f.codes[f.nodes.Tariff(t.Kind(v), symbols.Bytes(label))]
		if code == ownCode {
			code = 1 + uint32(xxh3.HashString(label)+uint64(t.Kind(v)))%(firstCode-1)
		}
		if dst = appendCode(dst, code); f.parentheses && code != erased {
			f.ends = append(f.ends, v+t.Size(v))
		}
		for ; len(f.ends) > 0 && f.ends[len(f.ends)-1] == v+1; f.ends = f.ends[:len(f.ends)-1] {
			dst = append(dst, 0)
		}
	}
	return dst, nil
}
