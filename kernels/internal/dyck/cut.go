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
	moved  map[int]int // from where a fold's side starts to where it does in folded
	cuts   []cut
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

func (c *Costs) shape(s []Sym, p profile, bound int64, effort *Effort) shape {
	sh := shape{folded: s}
	if r := c.reach(bound, len(s)); c.Cancels && !effort.NoKernel {
		tall := trapezoids(s, p, 2*r.margin()+r.faults+1)
		if !eachRun(tall, r, func(t *trapezoid, m run) { sh.folds = t.appendFolds(sh.folds, m, r) }) {
			return shape{beyond: true}
		}
		if sh.fold(); len(sh.folds) > 0 {
			tall = trapezoids(sh.folded, newProfile(sh.folded), 2*r.margin()+r.faults+1)
		}
		if !eachRun(tall, r, func(t *trapezoid, m run) {
			if at, ok := t.anchor(m, r); ok {
				sh.cuts = append(sh.cuts, cut{t.a + at, true}, cut{t.d - at - m.shift, false})
			}
		}) {
			return shape{beyond: true}
		}
	}
	effort.Folds += len(sh.folds)
	effort.Cuts += len(sh.cuts) / 2
	sh.pieces = split(sh.folded, sh.cuts)
	return sh
}

// plan writes down what the search for a shape found.
func (sh *shape) plan() []int32 {
	if sh.beyond {
		return []int32{-1}
	}
	plan := []int32{int32(len(sh.folds))}
	for _, f := range sh.folds {
		plan = append(plan, int32(f.opens), int32(f.closes), int32(f.period), int32(f.kept), int32(f.dropped))
	}
	for _, c := range sh.cuts {
		if c.starts {
			c.at = ^c.at
		}
		plan = append(plan, int32(c.at))
	}
	return plan
}

// shapeOf follows a plan.
func shapeOf(s []Sym, plan []int32) shape {
	if plan[0] < 0 {
		return shape{beyond: true}
	}
	sh, p := shape{folded: s}, plan[1:]
	for range plan[0] {
		sh.folds, p = append(sh.folds, fold{int(p[0]), int(p[1]), int(p[2]), int(p[3]), int(p[4])}), p[5:]
	}
	for _, at := range p {
		sh.cuts = append(sh.cuts, cut{int(max(at, ^at)), at < 0})
	}
	sh.fold()
	sh.pieces = split(sh.folded, sh.cuts)
	return sh
}

// eachRun visits the runs of the tall trapezoids. It returns false on finding
// that they have too many faults.
func eachRun(tall []trapezoid, r reach, visit func(*trapezoid, run)) bool {
	total := 0
	for _, t := range tall {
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
	for left := r.faults + 1; left > 0; left-- {
		if at-m.from < left {
			return 0, false
		}
		longest := 0
		for d := -r.slack; d <= r.slack && longest < at-m.from; d++ {
			// Three places at once make the branch easy to predict.
			far, half := at-1-longest, at-1-longest/2
			if (t.x[at-1]^t.y[at-1+d])|(t.x[half]^t.y[half+d])|(t.x[far]^t.y[far+d]) == 0 && d != m.shift {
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
	kept, i := make([]Stack, 1), 0 // of each unfinished piece
	for _, c := range append(cuts, cut{at: len(s)}) {
		top := &kept[len(kept)-1]
		for i < c.at {
			end := i + SlopeLength(s[i:c.at])
			if s[i].Closes() {
				i += int(top.cancel(s, s[i:end]))
			}
			if i < end {
				top.PushRange(int32(i), int32(end))
			}
			i = end
		}
		if c.starts {
			kept = append(kept, Stack{})
			continue
		}
		var p piece
		for !top.Empty() {
			at := top.Pop()
			p.s, p.origin = append(p.s, s[at]), append(p.origin, at)
		}
		slices.Reverse(p.s)
		slices.Reverse(p.origin)
		if kept = kept[:len(kept)-1]; len(p.s) > 0 {
			pieces = append(pieces, p)
		}
	}
	return pieces
}
