package ted

import (
	"bytes"
	"sort"

	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// repeat is a periodic stretch x.text[from:to] of one run.
type repeat struct {
	from, to int
	period   int // the shortest
	rise     int // the change in depth over a period
	sway     int // how far from the run's diagonal the band reaches
}

// shorten drops the middle of long repeats from both sides, and reports whether
// it found any. These are Lemmas 3.5 and 3.10 of Das, Gilbert, Hajiaghayi,
// Kociumaka and Saha, "Weighted Edit Distance Computation: Strings, Trees and
// Dyck". Enough periods stay for the script to be the same, too.
func (r *Reducer) shorten(p *Piece, b band) bool {
	r.repeats = r.repeats[:0]
	for _, run := range r.guide.runs {
		r.findRepeats(run, b)
	}
	if len(r.repeats) == 0 {
		return false
	}
	r.dropped[0] = filled(r.dropped[0], len(p.Left.Nodes), false)
	before := r.Taken.Horizontal + r.Taken.Vertical
	for _, s := range r.repeats {
		if s.rise == 0 {
			r.shortenRow(s, b)
		} else if s.rise > 0 {
			r.shortenChain(s, b)
		}
	}
	if r.Taken.Horizontal+r.Taken.Vertical == before {
		return false
	}
	r.dropped[1] = filled(r.dropped[1], len(p.Right.Nodes), false)
	for v, gone := range r.dropped[0] {
		if gone {
			r.dropped[1][r.guide.partner[0][v]] = true
		}
	}
	p.Left, p.Right = p.Left.without(r.dropped[0]), p.Right.without(r.dropped[1])
	return true
}

// findRepeats lists the repeats of a run. A period longer than [band.sway]
// does not matter: no diagonal of the band is that far from the run's, so such a
// repeat holds lonely windows like any other text.
func (r *Reducer) findRepeats(run align.Run, b band) {
	x, sway := &r.x, b.sway(run)
	w := max(sway, 8)
	done, end := run.X, run.X+run.N
	for at := done; at+3*w <= end; {
		q := 1 + bytes.Index(x.text[at+1:at+3*w], x.text[at:at+2*w])
		if q == 0 {
			at += 3 * w
			continue
		}
		s := repeat{period: q, sway: sway}
		s.from = at - simd.Suffix(x.text[done:at], x.text[:at+q])
		for s.to = s.from + q; s.to < end && x.text[s.to] == x.text[s.to-q]; s.to++ {
			if x.text[s.to] < closer && !match(x, x.node[s.to], x, x.node[s.to-q]) {
				break
			}
		}
		for _, paren := range x.text[at : at+q] {
			s.rise += step(paren)
		}
		if s.to-s.from >= 3*w {
			r.repeats = append(r.repeats, s)
		}
		done, at = s.to, max(s.to, at+1)
	}
}

// margin is the number of periods at each end of a repeat that can hold an
// edit of the script: two for each edit, and those that the band lets slip out
// of the repeat on the other side.
func margin(edits, sway, period int) int {
	return 2*edits + 3 + (2*sway+period-1)/period
}

// floor returns the last place in the first period of s where the depth is lowest.
func (s repeat) floor(text []byte) int {
	depth, lowest, at := 0, 0, s.from
	for i := s.from; i < s.from+s.period-1; i++ {
		if depth += step(text[i]); depth <= lowest {
			lowest, at = depth, i+1
		}
	}
	return at
}

// shortenRow drops periods from a repeat of siblings.
func (r *Reducer) shortenRow(s repeat, b band) {
	start, keep := s.floor(r.x.text), margin(b.edits, s.sway, s.period)
	if extra := (s.to-start)/s.period - 2*keep; extra > 0 {
		r.Taken.Horizontal++
		first := r.x.node[start+keep*s.period]
		r.drop(first, first+int32(extra*s.period/2))
	}
}

// shortenChain drops periods from the nested nodes that open in s, wherever
// they also close in a repeat. A period of the chain is then the least number
// of levels that is a whole number of periods on both sides.
func (r *Reducer) shortenChain(s repeat, b band) {
	x := &r.x
	for at := s.floor(x.text); at+s.period <= s.to; at += s.period {
		end := x.mate(at)
		i := sort.Search(len(r.repeats), func(i int) bool { return r.repeats[i].to > end })
		if i == len(r.repeats) || r.repeats[i].from > end || r.repeats[i].rise >= 0 {
			continue
		}
		t := r.repeats[i]
		common := gcd(s.rise, -t.rise)
		down, up := s.period*(-t.rise/common), t.period*(s.rise/common)
		periods := 0
		for next := at + down; next+s.period <= s.to && end-up >= t.from && x.mate(next) == end-up; next += down {
			periods, end = periods+1, end-up
		}
		if keep := max(margin(b.edits, s.sway, down), margin(b.edits, t.sway, up)); periods > 2*keep {
			r.Taken.Vertical++
			outer, inner := x.node[at+keep*down], x.node[at+(periods-keep)*down]
			r.drop(outer, inner)
			r.drop(inner+x.Sizes[inner], outer+x.Sizes[outer])
		}
		at += periods * down
	}
}

func (r *Reducer) drop(from, to int32) {
	for v := from; v < to; v++ {
		r.dropped[0][v] = true
	}
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
