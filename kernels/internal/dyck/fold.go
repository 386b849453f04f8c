package dyck

import (
	"cmp"
	"slices"
	"sort"
)

// fold shortens a periodic stretch of a run, which holds no lonely window.
type fold struct {
	opens, closes int // where the stretch starts on each side
	period        int
	kept, dropped int // the latter is a whole number of periods
}

// gap is a number of brackets that are missing in front of a position.
type gap struct{ at, length int }

func sortGaps(gaps []gap) {
	slices.SortFunc(gaps, func(a, b gap) int { return cmp.Compare(a.at, b.at) })
}

// appendFolds finds the long periodic stretches of m. Each keeps so many periods
// that every solution matches a whole one perfectly, where more can be put in
// or taken out at no cost.
func (t *trapezoid) appendFolds(folds []fold, m run, r reach) []fold {
	longest := max(2*r.slack, 1) // a longer period does not hide a window
	if m.to-m.from < 2*longest {
		return folds
	}
	borders := make([]int, 2*longest)
	for at, free := m.from, m.from; at+2*longest <= m.to; at = max(at+4*longest, free) {
		q := period(t.x[at:at+2*longest], borders)
		if q > longest {
			continue
		}
		from := at - commonSuffix(t.x[free:at], t.x[:at+q])
		free = at + q + commonPrefix(t.x[at+q:m.to], t.x[at:])
		length := free - from
		if dropped := (length - 4*r.slack - (r.faults+1)*q) / q * q; dropped > 0 {
			folds = append(folds, fold{t.a + from, t.d - free - m.shift, q, length - dropped, dropped})
		}
	}
	return folds
}

// period returns the shortest period of x, by the failure function of
// Knuth, Morris and Pratt, for which borders is scratch.
func period(x []Sym, borders []int) int {
	border := 0
	for i := 1; i < len(x); i++ {
		for border > 0 && x[i] != x[border] {
			border = borders[border-1]
		}
		if x[i] == x[border] {
			border++
		}
		borders[i] = border
	}
	return len(x) - border
}

// fold drops what the folds say.
func (sh *shape) fold() {
	if len(sh.folds) == 0 {
		return
	}
	var gaps []gap
	for _, f := range sh.folds {
		gaps = append(gaps, gap{f.opens, f.dropped}, gap{f.closes, f.dropped})
	}
	sortGaps(gaps)
	var folded []Sym
	from := 0
	sh.moved = map[int]int{}
	for _, g := range gaps {
		folded = append(folded, sh.folded[from:g.at]...)
		sh.moved[g.at], from = len(folded), g.at+g.length
	}
	sh.folded = append(folded, sh.folded[from:]...)
}

// unfold carries a solution of the folded string over to the whole one.
func (sh *shape) unfold(faults []fault) {
	if len(sh.folds) == 0 {
		return
	}
	mates := perfectMates(sh.folded, faults)
	var gaps []gap
	for _, f := range sh.folds {
		f.opens, f.closes = sh.moved[f.opens], sh.moved[f.closes]
		// Stop at the last opener of a period that is matched in one block.
		i := f.opens - 1
		for streak := 0; streak < f.period; {
			i++
			switch mate := int(mates[i]); {
			case mate < f.closes || mate >= f.closes+f.kept:
				streak = 0
			case streak > 0 && mates[i-1] == mates[i]+1:
				streak++
			default:
				streak = 1
			}
		}
		gaps = append(gaps, gap{i + 1, f.dropped}, gap{int(mates[i]), f.dropped})
	}
	sortGaps(gaps)
	for n := 1; n < len(gaps); n++ {
		gaps[n].length += gaps[n-1].length
	}
	move(faults, func(i int32) int32 {
		if n := sort.Search(len(gaps), func(n int) bool { return gaps[n].at > int(i) }); n > 0 {
			return i + int32(gaps[n-1].length)
		}
		return i
	})
}

// perfectMates returns the closer of each opener that is in no fault.
func perfectMates(s []Sym, faults []fault) []int32 {
	mates := make([]int32, len(s))
	for _, f := range faults {
		if mates[f.i] = -1; f.j != 0 {
			mates[f.j] = -1
		}
	}
	open := make([]int32, 0, len(s)/2)
	for i, x := range s {
		switch {
		case mates[i] < 0:
		case x.Closes():
			mates[open[len(open)-1]], open = int32(i), open[:len(open)-1]
		default:
			open = append(open, int32(i))
		}
	}
	return mates
}
