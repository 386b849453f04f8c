package text

import (
	"fmt"

	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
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

// load turns two texts into codes.
func (e *engine) load(left, right string) error {
	e.alphabet.Reset()
	typed := [2]string{left, right}
	if e.split.Cleans() {
		e.cleaned = e.cleaned[:0]
		left, right = e.split.Clean(&e.cleaned, left), e.split.Clean(&e.cleaned, right)
	}
	if err := checkLengths(len(left), len(right), "bytes"); err != nil {
		return err
	}
	e.isWide = false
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
	e.cleaned = e.cleaned[:0]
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
