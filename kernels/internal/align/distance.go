package align

import "errors"

// Solve is stage two: the least cost of turning x into y, or Inf if that exceeds
// bound. posts is the strip of the piece that x and y are, if it has one.
func Solve[S Symbol](a *Aligner, x, y []S, bound int64, posts []Post) (int64, error) {
	if a.Costs.flatGaps && posts == nil {
		x, y, _ = trim(x, y)
	}
	return solve(a, x, y, bound, posts, false)
}

// Distance is [Solve] for a pair that has not been through stage one.
func Distance[S Symbol](a *Aligner, x, y []S, bound int64) (int64, error) {
	return Solve(a, x, y, bound, nil)
}

// solve chooses the method. With script set, it leaves the steps in a.traced.
func solve[S Symbol](a *Aligner, x, y []S, bound int64, posts []Post, script bool) (int64, error) {
	c, n, m := a.Costs, len(x), len(y)
	switch {
	case c.shift(m-n) > bound:
		return Inf, nil
	case c.unit && posts == nil && !script:
		return unitDistance(a, x, y, bound)
	case c.rules == nil && c.open == 0 && isSmall(n, m):
		if script {
			return smallScript(a, x, y, bound)
		}
		return smallTable(a, x, y, bound), nil
	case c.unit && posts == nil:
		return unitScript(a, x, y, bound)
	}
	// A table may forbid the symbols that it does not name. The band's lanes need
	// not be wide enough for that if the pair has none.
	if (c.maxNamedDel < c.maxDel || c.maxNamedIns < c.maxIns) && allNamed(a.Class, x) && allNamed(a.Class, y) {
		if a.namedOf != c {
			named := *c
			named.maxDel, named.maxIns = c.maxNamedDel, c.maxNamedIns
			a.named, a.namedOf = &named, c
		}
		a.Costs = a.named
		defer func() { a.Costs = c }()
	}
	return weighted(a, x, y, bound, posts, script)
}

func allNamed[S Symbol](class []int32, s []S) bool {
	for _, symbol := range s {
		if class[symbol] == 0 {
			return false
		}
	}
	return true
}

// weighted is solve for any costs.
func weighted[S Symbol](a *Aligner, x, y []S, bound int64, posts []Post, script bool) (int64, error) {
	c, n, m := a.Costs, len(x), len(y)
	a.strip.set(c, posts)
	if distance, ok := tryExcess(a, x, y, bound, script); ok {
		if script && distance < Inf {
			return distance, traceExcess(a, x, y, distance)
		}
		return distance, nil
	}
	// The first pass allows for 16 edits each way, and a quarter of the difference
	// in length. Few of the symbols that one side has more will come as cheaply as a rule's.
	step := min(max(c.minIns+c.minDel, 1), bound+1)
	slack := times(32+abs(m-n)/4, step) + c.singleShift(m-n) - c.shift(m-n) + 4*c.open
	// Where a row has few cells whatever the bound, one pass is quickest.
	if max(n, m) <= maxShort || a.strip.mean <= narrowStrip {
		slack = Inf
	}
	return widen(a, n, m, bound, slack, script, func(p *pass) error { return fillWeighted(a, x, y, p) })
}

// isTiny reports whether filling a cell at a time beats setting up a band.
func isTiny(n, m int) bool { return n*m <= 64 }

// fillWeighted makes a pass in the band, or else a cell at a time.
func fillWeighted[S Symbol](a *Aligner, x, y []S, p *pass) error {
	c := a.Costs
	// The band cannot chain insertions of several symbols within a row.
	if !isTiny(len(x), len(y)) && (c.rules == nil || len(c.rules.inserting) == 0 && c.detour(p.bound+1) <= maxDetour) {
		if err := fillBand(a, x, y, p); !errors.Is(err, errOverflow) {
			return err
		}
		a.traced = a.traced[:0]
	}
	return fillCellTable(a, x, y, p)
}

// unitDistance takes wavefronts while the edits are few, and bit vectors once
// they prove to be many.
func unitDistance[S Symbol](a *Aligner, x, y []S, bound int64) (int64, error) {
	if len(x) > len(y) {
		x, y = y, x
	}
	if len(y) <= shortWord || len(x) <= 1 {
		return within(oneWord(a, x, y), bound), nil
	}
	k := int(min(bound, int64(len(y))))
	if len(y)-len(x) <= few && len(y) <= 4096 {
		a.Taken.Few++
		if edits := fewEdits(x, y, min(k, few)); edits <= few || k <= few {
			return within(int64(edits), bound), nil
		}
		if len(x) <= 64 {
			return within(oneWord(a, x, y), bound), nil
		}
	}
	if a.dense != [2]int{len(x), len(y)} {
		switch edits, end := fewestEdits(a, x, y, k, unitPatience); end {
		case arrived:
			return int64(edits), nil
		case exceeded:
			return Inf, nil
		}
	}
	a.dense = [2]int{}
	if len(x) <= 64 {
		return within(oneWord(a, x, y), bound), nil
	}
	return bitVectors(a, x, y, int64(k), false)
}

// unitScript is unitDistance with a script.
func unitScript[S Symbol](a *Aligner, x, y []S, bound int64) (int64, error) {
	n, m := len(x), len(y)
	bound = min(bound, int64(max(n, m)))
	if !wavesCanTrace(n, m, bound) {
		switch edits, end := fewestEdits(a, x, y, int(bound), unitPatience); end {
		case arrived:
			bound = int64(edits)
		case exceeded:
			return Inf, nil
		}
	}
	if wavesCanTrace(n, m, bound) {
		return traceWaves(a, x, y, int(bound)), nil
	}
	distance, err := bitVectors(a, x, y, bound, true)
	if errors.Is(err, errOverflow) {
		return weighted(a, x, y, bound, nil, true)
	}
	return distance, err
}

// bitVectors returns the unit-cost distance, or Inf past bound.
func bitVectors[S Symbol](a *Aligner, x, y []S, bound int64, script bool) (int64, error) {
	a.stripes.begin(len(a.Class), len(y))
	// A stripe takes as many steps for its height as for 512 more diagonals.
	slack := int64(256 + abs(len(y)-len(x))/4)
	return widen(a, len(x), len(y), bound, slack, script, func(p *pass) error { return stripePass(a, x, y, p) })
}

func within(distance, bound int64) int64 {
	if distance > bound {
		return Inf
	}
	return distance
}

// widen makes passes with growing bounds until one holds the distance, so that
// the work follows the distance and not the bound. The slack is how much more
// than the difference in length the first pass allows. A pass that fails says
// how many of the n rows it finished, and so by how much the slack fell short.
func widen(a *Aligner, n, m int, bound, slack int64, script bool, fill func(*pass) error) (int64, error) {
	least := a.Costs.shift(m - n)
	most := min(bound, a.Costs.Ceiling(n+m)) - least
	if most < 0 {
		return Inf, nil
	}
	p, start := &a.pass, a.steps
	for slack = max(slack, 1); ; {
		if slack+slack/2 >= most {
			slack = most
		}
		*p = pass{bound: least + slack, script: script}
		before := a.steps
		if err := fill(p); err != nil || p.distance < Inf || slack == most {
			return p.distance, err
		}
		// If the edits go on at this rate, the last pass is that many times as wide,
		// and takes the square of that in work. Allow a quarter more, but from twice
		// to eight times the slack.
		short := float64(n) / float64(p.rows+1)
		wider, growth := min(short, float64(most)/float64(slack)), min(max(1.25*short, 2), 8)
		trial := a.allowed / trialShare
		// A wider band may also need wider lanes.
		worst := max(a.worst*wider, a.Costs.bandSteps(n, int(min(float64(p.span)*wider, float64(m)))))
		if worst > float64(a.steps) && float64(before-a.steps)*wider*wider > float64(trial) {
			// That pass would be given up. The noise may yet end, so go on for a little.
			if growth = 2; start-a.steps > trial/2 {
				return Inf, ErrWork
			}
		}
		slack = min(int64(float64(slack)*growth), most)
	}
}
