// Package graded measures the Levenshtein distances between the labels of two
// trees, for costs that depend on them. There are too many pairs of labels to
// measure them all, so each is measured when a table asks for it, only as far as
// the table needs it, and then remembered.
package graded

import (
	"errors"
	"math"
	"math/bits"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/work"
)

const (
	// maxSteps is the allowance of one pair of trees for its short labels. A step
	// is one symbol, so that is about a quarter of a minute. Long labels share the
	// allowance of one pair of texts.
	maxSteps = 4e9

	// A pair of trees remembers up to memoPerLabel distances for each label,
	// which covers the band of similar trees; but at least minMemo, which covers
	// all pairs of small ones, and at most maxMemo, which takes 32 MB.
	memoPerLabel, minMemo, maxMemo = 16, 1 << 16, 1 << 21

	// wordBits is the longest label whose bit vectors fit in one word.
	wordBits = 64
)

// ErrWork is the error of [Labels.Run] when the allowance of work is spent.
var ErrWork = errors.New("too much work")

// Labels holds the labels of one pair of trees, numbered from 0 in the order in
// which they were added. It is for one goroutine.
type Labels struct {
	// WorkLimit multiplies the work that one pair of trees may have; 0 stands for 1.
	WorkLimit float64
	// Measured counts the pairs of labels that were measured, for tests.
	Measured int

	// A symbol is an ASCII code, or from 128 on the number that others gives it.
	symbols []uint32
	starts  []int
	others  map[rune]uint32

	memo []remembered
	pair uint32 // counts the pairs of trees, so that memo need not be cleared

	// masks holds, for each symbol, the places where label number prepared has it.
	masks    []uint64
	prepared int32

	aligner align.Aligner
	steps   int64
}

// remembered is the distance from label a to label b, or if it is negative, minus
// a lower bound.
type remembered struct {
	pair           uint32
	a, b, distance int32
}

// Reset starts the next pair of trees.
func (l *Labels) Reset() {
	l.symbols, l.starts, l.others = l.symbols[:0], append(l.starts[:0], 0), nil
}

// Add adds a label. Its symbols need not be code points.
func (l *Labels) Add(label []rune) {
	for _, r := range label {
		l.addSymbol(r)
	}
	l.starts = append(l.starts, len(l.symbols))
}

// AddText adds a label of code points. A byte that is not UTF-8 is a symbol of its own.
func (l *Labels) AddText(label string) {
	for len(label) > 0 {
		r, size := utf8.DecodeRuneInString(label)
		if r == utf8.RuneError && size == 1 {
			r = -rune(label[0])
		}
		l.addSymbol(r)
		label = label[size:]
	}
	l.starts = append(l.starts, len(l.symbols))
}

func (l *Labels) addSymbol(r rune) {
	symbol := uint32(r)
	if symbol >= utf8.RuneSelf {
		if symbol = l.others[r]; symbol == 0 {
			if l.others == nil {
				l.others = map[rune]uint32{}
			}
			symbol = uint32(utf8.RuneSelf + len(l.others))
			l.others[r] = symbol
		}
	}
	l.symbols = append(l.symbols, symbol)
}

// Len returns the length of a label.
func (l *Labels) Len(a int32) int { return l.starts[a+1] - l.starts[a] }

func (l *Labels) label(a int32) []uint32 { return l.symbols[l.starts[a]:l.starts[a+1]] }

// exhausted is the panic by which a measurement leaves the tables of its caller.
type exhausted struct{}

// Run calls solve, once all labels are added. Distances may be asked for only
// within it. If they take too much work, solve is cut short with [ErrWork].
func (l *Labels) Run(solve func() error) (err error) {
	n, alphabet := len(l.starts), utf8.RuneSelf+len(l.others)
	size := 1 << bits.Len(uint(min(n*n, max(minMemo, memoPerLabel*n), maxMemo)-1))
	if l.pair++; size > cap(l.memo) || l.pair == 0 {
		l.memo, l.pair = make([]remembered, size), 1
	}
	l.memo, l.steps = l.memo[:size], work.Allowance(l.WorkLimit, maxSteps)
	l.masks, l.prepared = append(l.masks[:0], make([]uint64, alphabet)...), -1
	if l.aligner.Costs == nil {
		l.aligner.Costs = align.NewCosts([]int64{1}, []int64{1}, 1, nil)
	}
	if len(l.aligner.Class) < alphabet {
		l.aligner.Class = make([]int32, alphabet)
	}
	l.aligner.WorkLimit = l.WorkLimit
	l.aligner.Begin()

	defer func() {
		if cause := recover(); cause == (exhausted{}) {
			err = ErrWork
		} else if cause != nil {
			panic(cause)
		}
	}()
	return solve()
}

// Share returns whole times the distance of two labels over the longer length,
// rounded with halves going up. If that is at least enough, it may return any
// number that is. Two empty labels have a share of 0.
func (l *Labels) Share(whole int64, a, b int32, enough int64) int64 {
	longer := max(l.Len(a), l.Len(b))
	if longer == 0 || whole == 0 {
		return 0
	}
	bound := longer
	if enough < whole {
		const margin = 1 + 1e-9 // for the rounding of floats
		bound = int(float64(enough) * float64(longer) / float64(whole) * margin)
	}
	distance := l.Distance(a, b, bound)
	if distance > bound {
		return enough
	}
	high, low := bits.Mul64(uint64(whole), uint64(distance))
	share, rest := bits.Div64(high, low, uint64(longer))
	if 2*rest >= uint64(longer) {
		share++
	}
	return int64(share)
}

// Distance returns the Levenshtein distance of two labels. If that is more than
// bound, it may return any number that is.
func (l *Labels) Distance(a, b int32, bound int) int {
	x, y := l.label(a), l.label(b)
	if least := max(len(x)-len(y), len(y)-len(x)); least > bound || len(x) == 0 || len(y) == 0 {
		return least
	}
	slot := int(a)*len(l.starts) + int(b)
	if len(l.starts)*len(l.starts) > len(l.memo) {
		slot = int(uint64(slot) * 0x9E3779B97F4A7C15 >> 32) // Fibonacci hashing
	}
	m := &l.memo[slot&(len(l.memo)-1)]
	if m.pair == l.pair && m.a == a && m.b == b {
		if m.distance >= 0 || int(-m.distance) > bound {
			return int(max(m.distance, -m.distance))
		}
		bound = max(bound, 2*int(-m.distance)) // so that a growing bound costs few measurements
	}
	l.Measured++
	*m = remembered{l.pair, a, b, l.measure(a, b, min(bound, math.MaxInt32-1))}
	return int(max(m.distance, -m.distance))
}

// measure returns a distance as [remembered] holds it.
func (l *Labels) measure(a, b int32, bound int) int32 {
	x, y := l.label(a), l.label(b)
	if l.steps -= int64(len(x) + len(y)); l.steps < 0 {
		panic(exhausted{})
	}
	if len(x) <= wordBits {
		return l.measureShort(a, y)
	}
	distance, err := align.Distance(&l.aligner, x, y, int64(min(bound, max(len(x), len(y)))))
	if err != nil {
		panic(exhausted{})
	}
	if distance > int64(bound) {
		return -int32(bound + 1)
	}
	return int32(distance)
}

// measureShort is Myers' bit-vector algorithm in one word. A table asks for one
// label against many in a row, so the masks of the last label are kept.
func (l *Labels) measureShort(a int32, y []uint32) int32 {
	x := l.label(a)
	if l.prepared != a {
		if l.prepared >= 0 {
			for _, symbol := range l.label(l.prepared) {
				l.masks[symbol] = 0
			}
		}
		for i, symbol := range x {
			l.masks[symbol] |= 1 << i
		}
		l.prepared = a
	}
	// The rows at which the column at hand goes up by one, and down by one.
	up, down := ^uint64(0), uint64(0)
	for _, symbol := range y {
		equal := l.masks[symbol]
		level := ((equal&up + up) ^ up) | equal | down
		more, less := (down|^(level|up))<<1|1, (up&level)<<1
		up, down = less|^(level|more), more&level
	}
	rows := ^uint64(0) >> (wordBits - len(x))
	return int32(len(y) + bits.OnesCount64(up&rows) - bits.OnesCount64(down&rows))
}
