package text

import (
	"fmt"

	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
)

// maxLength is the most bytes or tokens in one side, so that rows fit the 32
// bits that a wavefront gives them.
const maxLength = 1_000_000_000

// coded is a pair as codes of one width.
type coded[S align.Symbol] struct {
	x, y         []S // the pair, which may be the caller's memory
	ownX, ownY   []S
	left, right  [][]S // the sides of each piece
	pieceSymbols []S   // the memory of those that are not parts of x and y
}

var sides = [2]string{"left", "right"}

func checkLengths(left, right int, of string) error {
	for side, n := range [2]int{left, right} {
		if n > maxLength {
			return fmt.Errorf("%w: %s has %d %s, and the most is %d", ErrLimit, sides[side], n, of, maxLength)
		}
	}
	return nil
}

// unread is what loadMiddle counted of a pair and did not turn into codes.
type unread struct {
	left, right int
	beyond      bool // the lengths alone put the pair beyond its bound
}

// load turns two texts into codes.
func (e *engine) load(left, right string) error { return e.loadTexts(left, right, false) }

// loadMiddle is load for stage one. Where that changes no result, it only counts the
// symbols of the common prefix and suffix, and of a pair whose lengths rule it out.
// A script needs them all: its edits may lie in a common prefix that is periodic.
func (e *engine) loadMiddle(left, right string) error {
	middle := e.split.Unit != symbols.Byte && e.aligner.Costs.Trims() && !e.edits && !e.noKernel && !e.partial()
	return e.loadTexts(left, right, middle && len(left)+len(right) > e.short)
}

func (e *engine) loadTexts(left, right string, middle bool) error {
	e.alphabet.Reset()
	typed := [2]string{left, right}
	if e.split.Cleans() {
		e.cleaned = e.cleaned[:0]
		left, right = e.split.Clean(&e.cleaned, left), e.split.Clean(&e.cleaned, right)
	}
	if err := checkLengths(len(left), len(right), "bytes"); err != nil {
		return err
	}
	e.isWide, e.unread = false, unread{}
	if middle {
		left, right = e.countEnds(left, right)
	}
	switch unit := e.split.Unit; {
	case unit == symbols.Byte || unit == symbols.CodePoint && symbols.IsASCII(left) && symbols.IsASCII(right):
		e.narrow.x, e.narrow.y = symbols.Bytes(left), symbols.Bytes(right)
	case encode(e, &e.narrow, left, right):
	case len(e.alphabet.Class) > 256 && encode(e, &e.wide, left, right):
		e.isWide = true
	default:
		if err := e.split.Check(typed[0]); err != nil {
			return fmt.Errorf("left: %w", err)
		}
		return fmt.Errorf("right: %w", e.split.Check(typed[1]))
	}
	e.aligner.Class = e.alphabet.Class
	return nil
}

// countEnds sets e.unread, and returns what is left of two clean texts. What is not
// UTF-8 is left, for encoding to find.
func (e *engine) countEnds(left, right string) (_, _ string) {
	head, tail := e.split.SharedEnds(left, right)
	before, ok := e.split.Count(left[:head])
	after, alsoOK := e.split.Count(left[len(left)-tail:])
	if !ok || !alsoOK {
		return left, right
	}
	shared, c := before+after, e.aligner.Costs
	e.unread = unread{left: shared, right: shared}
	left, right = left[head:len(left)-tail], right[head:len(right)-tail]

	// The difference in bytes says whether counting is likely to rule the pair out.
	if c.Least(len(left), len(right)) <= e.bounds.Of(c.ScaleByLength(shared+len(left), shared+len(right))) {
		return left, right
	}
	n, ok := e.split.Count(left)
	m, alsoOK := e.split.Count(right)
	if ok && alsoOK && c.Least(n, m) > e.bounds.Of(c.ScaleByLength(shared+n, shared+m)) {
		e.unread = unread{shared + n, shared + m, true}
		return "", ""
	}
	return left, right
}

// scaleOf returns the scale of the loaded pair, whose sizes are set.
func scaleOf[S align.Symbol](e *engine, x, y []S) ticks.Sum {
	if e.unread != (unread{}) {
		return e.aligner.Costs.ScaleByLength(e.n, e.m)
	}
	return align.Scale(&e.aligner, x, y)
}

func encode[S align.Symbol](e *engine, c *coded[S], left, right string) (ok bool) {
	c.ownX, c.ownY, ok = symbols.EncodePair(e.split, e.alphabet, c.ownX, c.ownY, left, right)
	c.x, c.y = c.ownX, c.ownY
	return ok
}

// loadTokens turns two lists of symbols into codes.
func (e *engine) loadTokens(left, right []string) error {
	if err := checkLengths(len(left), len(right), "tokens"); err != nil {
		return err
	}
	e.alphabet.Reset()
	e.cleaned, e.unread = e.cleaned[:0], unread{}
	code := func(codes []uint32, tokens []string) []uint32 {
		if e.split.Cleans() {
			e.tokens = e.split.CleanTokens(e.tokens[:0], &e.cleaned, tokens)
			tokens = e.tokens
		}
		for _, token := range tokens {
			codes = append(codes, e.alphabet.Code(token))
		}
		return codes
	}
	c := &e.wide
	c.ownX, c.ownY = code(c.ownX[:0], left), code(c.ownY[:0], right)
	c.x, c.y, e.isWide, e.aligner.Class = c.ownX, c.ownY, true, e.alphabet.Class
	return nil
}
