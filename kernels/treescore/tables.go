package treescore

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html"

	"github.com/editbeam/editbeam/kernels/internal/graded"
)

// one is a cost of 1 in TEDS. The metric does not round the cost of a cell, and
// billionths keep the score right to nine places.
const one = 1_000_000_000

var errNoTable = errors.New("there is no <table>")

// shape is what two nodes must share to be relabelled for less than 1. Only
// cells have spans.
type shape struct{ tag, colspan, rowspan int32 }

// label is what two nodes that match have in common.
type label struct {
	shape
	content string
}

// element is an element whose end has not been read.
type element struct {
	tag  int32
	node int // -1 inside a cell
}

// tables reads and prices the trees of TEDS.
type tables struct {
	labels        *graded.Labels
	structureOnly bool

	tags    tagSet
	symbols map[label]int32
	shapes  []shape // by symbol

	// The document at hand.
	tree  *builder
	stack []element

	// The cell at hand. Its content is kept as symbols, and as bytes for a label.
	inCell  bool
	cell    shape
	content []rune
	spelled []byte
	muted   bool // PubTabNet drops the text that follows a cell within a cell
}

func (t *tables) reset() {
	t.tags.reset()
	t.symbols, t.shapes = emptied(t.symbols), t.shapes[:0]
}

func (t *tables) Delete(int32) int64 { return one }
func (t *tables) Insert(int32) int64 { return one }

func (t *tables) Relabel(from, to int32, enough int64) int64 {
	if t.shapes[from] != t.shapes[to] {
		return one
	}
	return t.labels.Share(one, from, to, enough)
}

func (t *tables) finish(r *Result, distance int64, _ []int32) {
	r.Distance = float64(distance) / one
	r.Value = 1 - r.Distance/float64(max(r.ReferenceSize, r.HypothesisSize, 1))
}

// read builds the first table from its tags. HTML5's own tree would not do: it
// adds elements that are not written, and moves others.
func (t *tables) read(b *builder, doc string) (size int, err error) {
	t.tree, t.stack, t.inCell = b, t.stack[:0], false
	z, elements := html.NewTokenizer(strings.NewReader(doc)), 0
	for elements == 0 || len(t.stack) > 0 {
		switch token := z.Next(); token {
		case html.ErrorToken: // the end, since a string cannot fail
			if elements == 0 {
				return 0, errNoTable
			}
			t.closeDownTo(0)
		case html.TextToken:
			if t.inCell && !t.muted && !t.structureOnly {
				t.addText(z.Text())
			}
		case html.StartTagToken, html.SelfClosingTagToken:
			name, hasAttributes := z.TagName()
			if token == html.SelfClosingTagToken {
				z.NextIsNotRawText()
			}
			if elements == 0 && string(name) != "table" {
				continue
			}
			if tag := t.tags.number(name); !t.tags.rules(tag).outer {
				t.start(z, tag, hasAttributes, token == html.SelfClosingTagToken)
				elements++
			}
			if elements > maxNodes {
				return 0, errNodes
			} else if len(t.stack) > maxDepth {
				return 0, errDepth
			}
		case html.EndTagToken:
			if name, _ := z.TagName(); elements > 0 {
				t.end(t.tags.number(name))
			}
		}
	}
	return elements - 1, nil
}

func (t *tables) start(z *html.Tokenizer, tag int32, hasAttributes, closed bool) {
	for n := len(t.stack); n > 0 && slices.Contains(t.tags.rules(t.stack[n-1].tag).endedBy, t.tags.names[tag]); n-- {
		t.closeDownTo(n - 1)
	}
	e := element{tag, -1}
	switch {
	case t.inCell:
		t.addTag(2 * tag)
	case tag == tagCell:
		e.node = t.tree.open(0) // its symbol is known at its end
		t.inCell, t.muted, t.content, t.spelled = true, false, t.content[:0], t.spelled[:0]
		t.cell = readSpans(z, hasAttributes)
	default:
		e.node = t.tree.open(t.symbol(shape{tag: tag}, nil, nil))
	}
	if t.stack = append(t.stack, e); closed || t.tags.rules(tag).void {
		t.closeDownTo(len(t.stack) - 1)
	}
}

// readSpans returns the shape of a cell. A span that is not a number is 1.
func readSpans(z *html.Tokenizer, more bool) shape {
	var spans [2]*int32
	for more {
		var key, value []byte
		key, value, more = z.TagAttr()
		if i := slices.Index([]string{"colspan", "rowspan"}, string(key)); i >= 0 && spans[i] == nil {
			if n, err := strconv.ParseInt(string(bytes.TrimSpace(value)), 10, 32); err == nil {
				spans[i] = new(int32(n))
			}
		}
	}
	single := int32(1)
	return shape{tagCell, *cmp.Or(spans[0], &single), *cmp.Or(spans[1], &single)}
}

// end closes the innermost element with this tag, unless one of higher rank
// stands in the way.
func (t *tables) end(tag int32) {
	rules := t.tags.rules(tag)
	if name := t.tags.names[tag]; name == "body" || name == "html" {
		t.closeDownTo(0)
	}
	for i, e := range slices.Backward(t.stack) {
		if e.tag == tag {
			t.closeDownTo(i)
		}
		if e.tag == tag || t.tags.rules(e.tag).rank > rules.rank {
			return
		}
	}
}

// closeDownTo closes elements until depth are left open.
func (t *tables) closeDownTo(depth int) {
	for _, e := range slices.Backward(t.stack[depth:]) {
		switch {
		case e.node < 0:
			if e.tag != tagUnknown {
				t.addTag(2*e.tag + 1)
			}
			t.muted = e.tag == tagCell
		case t.inCell:
			t.tree.Symbols[e.node], t.inCell = t.symbol(t.cell, t.content, t.spelled), false
		default:
			t.tree.close(e.node)
		}
	}
	t.stack = t.stack[:depth]
}

func (t *tables) addText(text []byte) {
	t.spelled = append(t.spelled, text...)
	for _, r := range string(text) {
		t.content = append(t.content, r)
	}
}

// addTag adds the symbol of a start or an end tag to the cell. Those symbols
// come after the code points, and are spelled with a byte that UTF-8 lacks.
func (t *tables) addTag(number int32) {
	if t.muted = false; !t.structureOnly {
		t.content = append(t.content, utf8.MaxRune+1+number)
		t.spelled = append(t.spelled, 0xff, byte(number), byte(number>>8), byte(number>>16), byte(number>>24))
	}
}

func (t *tables) symbol(s shape, content []rune, spelled []byte) int32 {
	symbol, ok := t.symbols[label{s, string(spelled)}]
	if !ok {
		symbol, t.shapes = int32(len(t.shapes)), append(t.shapes, s)
		t.symbols[label{s, string(spelled)}] = symbol
		t.labels.Add(content)
	}
	return symbol
}
