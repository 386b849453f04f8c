package sketch

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"

	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/text"
)

// maxMaxEdits limits Options.MaxEdits. A sketch grows with its square, and at
// this limit can take a hundred megabytes.
const maxMaxEdits = 1000

// Options says how to sketch. Only sketches made with the same options can be
// compared.
type Options struct {
	// MaxEdits is how many insertions, deletions and substitutions the sketch
	// is sized to recover, from 0 to 1000.
	MaxEdits int

	// Seed chooses the hash functions. A pair that is undecided under one seed
	// is usually decided under another.
	Seed uint64

	// Unit, Normalize and IgnoreCase are as in [text.Options].
	Unit       text.Unit
	Normalize  text.Form
	IgnoreCase bool
}

var (
	// ErrCorrupt is wrapped by the error for bytes that are not a whole sketch.
	ErrCorrupt = errors.New("corrupt sketch")

	// ErrMismatch is wrapped by the error for two sketches that were made with
	// different options, and for a sketch of a version that is not known.
	ErrMismatch = errors.New("incompatible sketches")

	// ErrCosts is wrapped by the error for costs that sketches cannot serve.
	ErrCosts = errors.New("sketches cannot serve these costs")
)

// settings are checked options, and whether the symbols are ready-made.
type settings struct {
	Options
	tokens bool
}

func newSettings(o Options) (settings, error) {
	if o.MaxEdits < 0 || o.MaxEdits > maxMaxEdits {
		return settings{}, fmt.Errorf("the maximum number of edits must be from 0 to %d, not %d", maxMaxEdits, o.MaxEdits)
	}
	o.Unit = cmp.Or(o.Unit, text.CodePoint)
	_, err := symbols.NewSplitter(string(o.Unit), string(o.Normalize), o.IgnoreCase)
	return settings{Options: o}, err
}

func (s settings) splitter() symbols.Splitter {
	split, _ := symbols.NewSplitter(string(s.Unit), string(s.Normalize), s.IgnoreCase) // checked by newSettings
	if s.tokens {
		return split.ForTokens()
	}
	return split
}

// match reports the first setting in which two sketches differ.
func match(left, right settings) error {
	describe := func(s settings) [6][2]any {
		return [6][2]any{
			{"max edits", s.MaxEdits}, {"seed", s.Seed}, {"unit", s.Unit},
			{"normal form", cmp.Or(s.Normalize, "none")}, {"ignore case", s.IgnoreCase}, {"ready-made symbols", s.tokens},
		}
	}
	if left != right {
		for i, l := range describe(left) {
			if r := describe(right)[i]; l != r {
				return fmt.Errorf("%w: %s is %v on the left and %v on the right", ErrMismatch, l[0], l[1], r[1])
			}
		}
	}
	return nil
}

// shape holds the sizes that follow from the settings. Like every constant of
// the writing side, they are part of the stored format.
type shape struct {
	settings
	split symbols.Splitter

	// A leaf has more than radius symbols, and about twice that on average.
	radius int

	// The cells in the table of the leaves, of each higher level, and of the
	// spellings of long symbols.
	leafCells, nodeCells, spellingCells int

	// zoneBits is the logarithm of the number of zones into which the leaves
	// between a position and its double fall.
	zoneBits int

	// gramBits is the logarithm of the number of counters in the profile.
	gramBits int

	// wholeBytes is the length up to which a text is its own sketch.
	wholeBytes int
}

func newShape(s settings) *shape {
	k := s.MaxEdits
	sh := &shape{settings: s, split: s.splitter(), radius: k + min(16+k, 48)}
	// A symbol's code takes up to width bytes, and a long one is expected to be
	// spelled in so many cells.
	var width, spelling int
	switch sh.split.Unit {
	case symbols.Byte:
		width = 2
	case symbols.CodePoint:
		width = 3
	case symbols.Grapheme:
		sh.radius, width, spelling = k+8, 8, 1
	case symbols.Word:
		sh.radius, width, spelling = k+4, 9, 1
	default:
		sh.radius, width, spelling = k+4, 9, 4
	}
	sh.radius = (sh.radius + 3) &^ 3 // so that a shingle is whole grams
	// One edit reveals about six leaves, of 13 radii in all, and four nodes of
	// each higher level. Peeling needs 1.3 cells for each that it reads, and the
	// rest is for the spread, which matters most when k is small.
	sh.leafCells = (k + 2) * (13*sh.radius*width/fragmentBytes + 4) * 7 / 5
	sh.nodeCells = 8*k + 40
	sh.spellingCells = (k + 2) * (sh.spellingContext() + 2) * spelling * 3 / 2
	sh.zoneBits = max(3, bits.Len(uint(k)))
	sh.gramBits = 6 + bits.Len(uint(max(k, 4)-1))
	sh.wholeBytes = (sh.leafCells + 2*sh.nodeCells + sh.spellingCells) * cellBytes
	return sh
}

// spellingContext is one symbol more than the longest block that can be moved
// within MaxEdits, so that each symbol of a moved block sees a change.
func (sh *shape) spellingContext() int { return sh.MaxEdits/2 + 1 }

// The uses of the seed. Level l of the tree is forLeaves+l.
const (
	forCuts = iota
	forGrams
	forSpellings
	forLeaves
)

// golden is 2⁶⁴ over the golden ratio, an odd number with no pattern.
const golden = 0x9E3779B97F4A7C15

// key returns the seed for one use.
func (sh *shape) key(use int) uint64 { return mix(mix(sh.Seed) + uint64(use+1)*golden) }

// mix is the finaliser of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}
