package dyck

import (
	"cmp"
	"slices"
)

// shape is a string shrunk for one bound. If its distance is within the bound,
// that is the sum of the pieces' distances; if not, that sum is not either.
type shape struct {
	beyond bool
	folded []Sym
	folds  []fold
	pieces []piece
}

// piece is an independent part of the folded string.
type piece struct {
	s      []Sym
	origin []int32 // nil if the piece is all of it
}

func (sh *shape) size() (n int) {
	for _, p := range sh.pieces {
		n += len(p.s)
	}
	return n
}

func (c *Costs) shape(s []Sym, bound int64, effort *Effort) shape {
	sh := shape{folded: s}
	var cuts []cut
	if r := c.reach(bound, len(s)); c.Cancels && !effort.NoKernel {
		sh.beyond = !eachRun(s, r, func(t *trapezoid, m run) { sh.folds = t.appendFolds(sh.folds, m, r) })
		if sh.beyond {
			return sh
		}
		sh.fold()
		sh.beyond = !eachRun(sh.folded, r, func(t *trapezoid, m run) {
			if at, ok := t.anchor(m, r); ok {
				cuts = append(cuts, cut{t.a + at, true}, cut{t.d - at - m.shift, false})
			}
		})
		if sh.beyond {
			return sh
		}
	}
	effort.Folds += len(sh.folds)
	effort.Cuts += len(cuts) / 2
	sh.pieces = split(sh.folded, cuts)
	return sh
}

// eachRun visits the runs of the tall trapezoids. It returns false on finding
// that s has too many faults.
func eachRun(s []Sym, r reach, visit func(*trapezoid, run)) bool {
	total := 0
	for _, t := range trapezoids(s, 2*r.margin()+r.faults+1) {
		runs, faults := t.runs(r)
		if total += faults; total > r.faults {
			return false
		}
		for _, m := range runs {
			visit(&t, m)
		}
	}
	return true
}

// anchor walks outwards along m over lonely windows, which match on m's shift
// alone, until there are more than a solution has faults. Every solution then
// has a perfect pair on that shift, so the run may be cut where the walk ends.
func (t *trapezoid) anchor(m run, r reach) (at int, ok bool) {
	at = m.to
	for range r.faults + 1 {
		longest := 0
		for d := -r.slack; d <= r.slack && longest < at-m.from; d++ {
			if d != m.shift {
				longest = max(longest, commonSuffix(t.x[m.from:at], t.y[:at+d]))
			}
		}
		if at -= longest + 1; at < m.from {
			return 0, false
		}
	}
	return at, true
}

// cut is the start or the end of a piece that lies inside another.
type cut struct {
	at     int
	starts bool
}

// split takes s apart at the cuts, and cancels what that makes neighbours.
func split(s []Sym, cuts []cut) []piece {
	if len(cuts) == 0 {
		return []piece{{s: s}}
	}
	slices.SortFunc(cuts, func(a, b cut) int { return cmp.Compare(a.at, b.at) })
	var pieces []piece
	var kept []int32
	bases, i := []int{0}, 0 // where in kept each unfinished piece starts
	for _, c := range append(cuts, cut{at: len(s)}) {
		base := bases[len(bases)-1]
		for ; i < c.at; i++ {
			if n := len(kept); n > base && s[i].Closes() && s[kept[n-1]] == s[i].Partner() {
				kept = kept[:n-1]
			} else {
				kept = append(kept, int32(i))
			}
		}
		if c.starts {
			bases = append(bases, len(kept))
			continue
		}
		if len(kept) > base {
			p := piece{make([]Sym, len(kept)-base), slices.Clone(kept[base:])}
			for n, at := range p.origin {
				p.s[n] = s[at]
			}
			pieces = append(pieces, p)
		}
		kept, bases = kept[:base], bases[:len(bases)-1]
	}
	return pieces
}
