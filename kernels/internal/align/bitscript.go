package align

import "github.com/editbeam/editbeam/kernels/internal/simd"

// A unit-cost script is traced back one stripe at a time. The pass kept the row
// above each stripe, and the script's cell below it is known with its cost, so
// only a few diagonals can lie between the two. Those are filled again, and
// this time each column's bits are kept.

// maxEdgeBytes limits the rows kept between stripes. A table that needs more is
// traced in the weighted band, which can thin its rows out.
const maxEdgeBytes = 128 << 20

// edge is the row above a stripe: the cell in column lo, and the deltas
// s.edgeDeltas[from:to] of the columns after it.
type edge struct{ lo, cost, from, to int }

// column has a bit for each of 64 rows where the cell is one more than the cell
// above it, and one for each where it is one less.
type column struct{ rises, falls uint64 }

// saveEdge keeps a row, and reports false if there is no room for it.
func (s *stripes) saveEdge(lo, cost int, deltas []simd.Delta) bool {
	from := len(s.edgeDeltas)
	if 2*(from+len(deltas)) > maxEdgeBytes {
		return false
	}
	s.edgeDeltas = append(s.edgeDeltas, deltas...)
	s.edges = append(s.edges, edge{lo, cost, from, len(s.edgeDeltas)})
	return true
}

// traceStripes appends the script to a.traced, last step first.
func traceStripes[S Symbol](a *Aligner, x, y []S, distance int) {
	a.Taken.BitScript++
	s, i, j, first := &a.stripes, len(x), len(y), len(a.traced)
	for k := len(s.edges) - 1; k >= 0; k-- {
		top, e := k*simd.StripeRows, s.edges[k]
		above := s.edgeDeltas[e.from:e.to]
		start, lo, hi := e.sources(above, top, cell{i: i, j: j, cost: int64(distance - (len(a.traced) - first))})

		// Word w has the rows from top+64w, and the columns after left[w]. The
		// first of those is s.columns[at[w]+1].
		var left, at [simd.StripeRows / 64]int
		deltas := s.deltas[:j-start]
		for fresh := deltas[copy(deltas, above[start-e.lo:min(len(above), top+64+hi-e.lo)]):]; len(fresh) > 0; fresh = fresh[1:] {
			fresh[0] = simd.Up
		}
		s.columns = s.columns[:0]
		for w, row := 0, top; row < i; w, row = w+1, row+64 {
			left[w], at[w] = max(start, row+lo), len(s.columns)
			right := min(j, row+64+hi)
			s.columns = lengthen(s.columns, right-left[w]+1)
			fillColumns(a, s.columns[at[w]:], x[row:min(i, row+64)], y[left[w]:right], deltas[left[w]-start:])
		}

		for i > top {
			w, bit := (i-1-top)/64, uint64(1)<<((i-1-top)%64)
			here := at[w] + j - left[w]
			switch {
			case s.columns[here].rises&bit != 0:
				i--
				a.traced = append(a.traced, Step{Op: Delete, X: i, Y: j})
			case x[i-1] == y[j-1]:
				i, j = i-1, j-1
			case s.columns[here-1].falls&bit == 0:
				i, j = i-1, j-1
				a.traced = append(a.traced, Step{Op: Substitute, X: i, Y: j})
			default:
				j--
				a.traced = append(a.traced, Step{Op: Insert, X: i, Y: j})
			}
		}
	}
	for j--; j >= 0; j-- {
		a.traced = append(a.traced, Step{Op: Insert, Y: j})
	}
}

// sources returns the first column of the edge, which is row top, from which a
// cheapest way to end may start, and the diagonals lo to hi that such ways use.
func (e edge) sources(deltas []simd.Delta, top int, end cell) (start, lo, hi int) {
	home := end.j - end.i
	start, lo, hi = -1, home, home
	for k, cost := 0, e.cost; ; {
		d := e.lo + k - top
		spare := int(end.cost) - cost - abs(home-d)
		if spare >= 0 {
			if start < 0 {
				start = e.lo + k
			}
			lo, hi = min(lo, min(d, home)-spare/2), max(hi, max(d, home)+spare/2)
		}
		// What is spare changes by at most 2 from column to column.
		skip := max(1, -spare/2)
		if k+skip > min(len(deltas), end.j-e.lo) {
			return start, lo, hi
		}
		k, cost = k+skip, cost+sumDeltas(deltas[k:k+skip])
	}
}

// fillColumns runs Myers' algorithm for up to 64 rows, and takes deltas from the
// row above them to the row 64 below that. out[0] is the column before y.
func fillColumns[S Symbol](a *Aligner, out []column, x, y []S, deltas []simd.Delta) {
	eq := a.matchWords()
	for i, symbol := range x {
		eq[symbol] |= 1 << (i & 63)
	}
	pv, mv := ^uint64(0), uint64(0)
	out[0] = column{pv, mv}
	out, deltas = out[1:][:len(y)], deltas[:len(y)]
	for j, symbol := range y {
		up, down := uint64(deltas[j]&1), uint64(deltas[j]>>8)
		xv, e := eq[symbol]|mv, eq[symbol]|down
		xh := ((e&pv + pv) ^ pv) | e
		ph, mh := mv|^(xh|pv), pv&xh
		deltas[j] = simd.Delta(ph>>63 | mh>>63<<8)
		ph, mh = ph<<1|up, mh<<1|down
		pv, mv = mh|^(xv|ph), ph&xv
		out[j] = column{pv, mv}
	}
	for _, symbol := range x {
		eq[symbol] = 0
	}
	a.steps -= int64(3 * len(y))
}
