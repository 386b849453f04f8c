package align

import (
	"math/bits"
	"unsafe"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// shortWord is the length up to which one bit vector beats a wavefront even
// when there are few edits.
const shortWord = 16

// oneWord returns the unit-cost distance for len(x) <= 64, by Myers' algorithm
// ("A fast bit-vector algorithm for approximate string matching based on
// dynamic programming", 1999).
func oneWord[S Symbol](a *Aligner, x, y []S) int64 {
	if len(x) == 0 {
		return int64(len(y))
	}
	a.Taken.Word++
	eq := a.matchWords()
	for i, symbol := range x {
		eq[symbol] |= 1 << (i & 63)
	}
	pv, mv := ^uint64(0), uint64(0) // the rows where the column rises and falls
	for _, symbol := range y {
		e := eq[symbol]
		xv, xh := e|mv, ((e&pv+pv)^pv)|e
		ph, mh := (mv|^(xh|pv))<<1|1, (pv&xh)<<1
		pv, mv = mh|^(xv|ph), ph&xv
	}
	for _, symbol := range x {
		eq[symbol] = 0
	}
	unused := (64 - len(x)) & 63
	return int64(len(y) + bits.OnesCount64(pv<<unused) - bits.OnesCount64(mv<<unused))
}

// matchWords returns a word for each symbol. The caller must leave them all zero.
func (a *Aligner) matchWords() []uint64 {
	if len(a.word) < len(a.Class) {
		a.word = make([]uint64, 2*len(a.Class))
	}
	return a.word
}

// stripes is the working memory of stripePass.
type stripes struct {
	eq     []simd.Match // all zero between stripes
	y      []uint32
	deltas []simd.Delta

	// For scripts: the row above each stripe, and the columns of one stripe.
	edges      []edge
	edgeDeltas []simd.Delta
	columns    []column
}

// stepsPerColumn is the work of one column of a stripe.
const stepsPerColumn = 4

// begin prepares the stripes for the passes over a pair with m columns.
func (s *stripes) begin(symbols, m int) {
	if len(s.eq) < symbols {
		s.eq = make([]simd.Match, symbols)
	}
	s.y = resize(s.y, m+simd.StripePad)[:0]
	s.deltas = resize(s.deltas, m+2*simd.StripePad)
}

// stripePass fills the table in stripes of rows. Between stripes it drops the
// columns at each end from which the last cell is out of reach.
//
// It returns errOverflow if a script would need too much memory.
func stripePass[S Symbol](a *Aligner, x, y []S, p *pass) error {
	const pad = simd.StripePad
	a.Taken.Stripes++
	s, n, m, bound := &a.stripes, len(x), len(y), int(p.bound)
	s.edges, s.edgeDeltas, p.distance = s.edges[:0], s.edgeDeltas[:0], Inf
	floor := a.floor(float64(n/simd.StripeRows+1) * float64(min(m, bound+simd.StripeRows)) * stepsPerColumn)
	delta := func(j int) int { // cell j+1 minus cell j
		d := s.deltas[pad+j]
		return int(d&1) - int(d>>8)
	}
	lo, hi := 0, 0     // the live columns of row i, inclusive
	atLo, atHi := 0, 0 // their cells
	if p.freeStart {
		hi = m
		clear(s.deltas[pad : pad+m])
	}
	toHome := func(i, j int) int {
		if p.ends != nil {
			return max(0, j-i-(m-n))
		}
		return abs(j - i - (m - n))
	}
	for i := 0; i < n; {
		if p.script && !s.saveEdge(lo, atLo, s.deltas[pad+lo:pad+hi]) {
			return errOverflow
		}
		stripe := x[i:min(n, i+simd.StripeRows)]
		// No alignment within the bound gets further right than this diagonal.
		reach := (bound - atHi + hi - i + m - n) / 2
		if p.ends != nil {
			reach = bound - atHi + hi - i
		}
		i += len(stripe)
		end := max(hi, min(m, i+reach))
		for fresh := s.deltas[pad+hi : pad+end]; len(fresh) > 0; fresh = fresh[1:] {
			fresh[0] = simd.Up
		}
		hi = end
		if done := len(s.y); done < hi+pad {
			s.y = s.y[:hi+pad]
			widenSymbols(s.y[done:], y[min(done, m):])
		}
		advanceStripe(s, stripe, lo, hi)

		atLo += len(stripe)
		atHi = atLo + sumDeltas(s.deltas[pad+lo:pad+hi])
		// A cell plus its way home changes by at most 2 from column to column.
		for {
			excess := atLo + toHome(i, lo) - bound
			if excess <= 0 {
				break
			}
			skip := (excess + 1) / 2
			if lo+skip > hi {
				p.rows = i - len(stripe)/2
				return nil
			}
			atLo += sumDeltas(s.deltas[pad+lo : pad+lo+skip])
			lo += skip
		}
		for atHi+toHome(i, hi) > bound {
			hi--
			atHi -= delta(hi)
		}
		if a.steps -= int64(hi-lo+simd.StripeRows) * stepsPerColumn; a.steps < floor {
			return ErrWork
		}
	}
	p.rows, p.distance = n, int64(atHi+m-hi)
	for j := lo; p.ends != nil && j <= hi; j++ {
		if atLo <= bound {
			p.ends(j, int64(atLo))
		}
		atLo += delta(j)
	}
	if p.script {
		traceStripes(a, x, y, int(p.distance))
	}
	return nil
}

// widenSymbols fills wide with the start of s, and then with zeros.
func widenSymbols[S Symbol](wide []uint32, s []S) {
	s = s[:min(len(s), len(wide))]
	for j, symbol := range s {
		wide[j] = uint32(symbol)
	}
	clear(wide[len(s):])
}

// advanceStripe takes the deltas of the columns lo to hi past the rows of stripe.
func advanceStripe[S Symbol](s *stripes, stripe []S, lo, hi int) {
	eq := s.eq
	for r, symbol := range stripe {
		eq[symbol][r>>6&7] |= 1 << (r & 63)
	}
	simd.Stripe(eq, s.y[lo:hi+simd.StripePad], s.deltas[lo:], len(stripe))
	if len(eq) <= len(stripe)/2 {
		clear(eq)
		return
	}
	for r, symbol := range stripe {
		eq[symbol][r>>6&7] = 0
	}
}

func sumDeltas(deltas []simd.Delta) (sum int) {
	const ups = 0x0001_0001_0001_0001
	for ; len(deltas) >= 4; deltas = deltas[4:] {
		four := *(*uint64)(unsafe.Pointer(&deltas[0]))
		sum += int((four&ups)*ups>>48) - int((four>>8&ups)*ups>>48)
	}
	for _, d := range deltas {
		sum += int(d&1) - int(d>>8)
	}
	return sum
}
