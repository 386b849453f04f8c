package align

// Distance is stage two: the least cost of turning x into y, or Inf if that
// exceeds bound.
func Distance[S Symbol](a *Aligner, x, y []S, bound int64) (int64, error) {
	c := a.Costs
	if c.shift(len(y)-len(x)) > bound {
		return Inf, nil
	}
	if c.flatGaps {
		x, y, _ = trim(x, y)
	}
	switch {
	case c.unit:
		return unitDistance(a, x, y, bound)
	case c.rules != nil && len(x)*len(y) <= 64:
		distance, _, err := ruleDistance(a, x, y, bound)
		return distance, err
	case c.rules == nil && isSmall(len(x), len(y)):
		return smallTable(a, x, y, bound), nil
	}
	step := min(max(c.minIns+c.minDel, 1), bound+1)
	// Few of the symbols that one side has more will come as cheaply as a rule's.
	slack := times(32+abs(len(y)-len(x))/4, step) + c.singleShift(len(y)-len(x)) - c.shift(len(y)-len(x))
	return widen(a, len(x), len(y), bound, slack, func(bound int64) (int64, int, error) {
		// The band cannot chain insertions of several symbols within a row.
		if c.rules != nil && (len(c.rules.inserting) > 0 || c.detour(bound+1) > maxDetour) {
			return ruleDistance(a, x, y, bound)
		}
		row, err := sweep(a, x, y, len(x), bound, nil)
		return row.last, row.rows, err
	})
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
	switch edits, end := fewestEdits(a, x, y, k, unitPatience); end {
	case arrived:
		return int64(edits), nil
	case exceeded:
		return Inf, nil
	}
	return bitVectors(a, x, y, int64(k))
}

func within(distance, bound int64) int64 {
	if distance > bound {
		return Inf
	}
	return distance
}

// widen calls pass with growing bounds until one holds the distance, so that
// the work follows the distance and not the bound. The slack is how much more
// than the difference in length the first pass allows. A pass that fails says
// how many of the n rows it finished, and so by how much the slack fell short.
func widen(a *Aligner, n, m int, bound, slack int64, pass func(bound int64) (int64, int, error)) (int64, error) {
	least := a.Costs.shift(m - n)
	most := min(bound, a.Costs.Ceiling(n+m)) - least
	if most < 0 {
		return Inf, nil
	}
	for slack = max(slack, 1); ; {
		if slack+slack/2 >= most {
			slack = most
		}
		distance, rows, err := pass(least + slack)
		if err != nil || distance < Inf || slack == most {
			return distance, err
		}
		slack = min(slack*int64(min(max(20*n/(rows+1), 32), 128))/16, most)
	}
}
