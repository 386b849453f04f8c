package near

import (
	"cmp"
	"slices"
	"sort"
)

const (
	// blockSymbols is how much of each side of a group is in memory at once.
	blockSymbols = 16 << 20

	// checkedEdits is the most edits at which a pair is checked before it is
	// reported. Past it, the vector code that verifies pairs is quicker.
	checkedEdits = 48
)

// joinMembers reports the pairs of a member in longer and one in shorter that
// is no longer, if wanted returns true for them. Both are sorted by length.
func (j *Joiner) joinMembers(g *Group, longer, shorter []int32, wanted func(x, y *Member) bool) error {
	block := func(rows []int32) int {
		symbols := 0
		for i, row := range rows {
			if symbols += g.Members[row].Length; symbols > blockSymbols && i > 0 {
				return i
			}
		}
		return len(rows)
	}
	for len(longer) > 0 {
		rowsA := longer[:block(longer)]
		longer = longer[len(rowsA):]
		partners := j.partnersOf(g, rowsA, shorter)
		var a [][]uint32
		for len(partners) > 0 {
			rowsB := partners[:block(partners)]
			partners = partners[len(rowsB):]
			b, err := g.Load(rowsB)
			// In a self-join the longer rows are mostly the last of their own partners.
			own := len(rowsB) - len(rowsA)
			shared := own >= 0 && slices.Equal(rowsA, rowsB[own:])
			if shared && err == nil {
				a = b[own:]
			} else if a == nil && err == nil {
				a, err = g.Load(rowsA)
			}
			if err != nil {
				return err
			}
			j.pieces.forget()
			j.joinSorted(a, b, func(x, y int) {
				p, q := &g.Members[rowsA[x]], &g.Members[rowsB[y]]
				inOrder := len(a[x]) > len(b[y]) || shared && own+x < y || !shared && p.Order < q.Order
				if inOrder && (wanted == nil || wanted(p, q)) && j.passes(a[x], b[y]) {
					g.Found(int(rowsA[x]), int(rowsB[y]))
				}
			})
			if err := j.ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

// sortByLength sorts rows by length, and then by Order.
func (g *Group) sortByLength(rows []int32) {
	byOrder := func(x, y int32) int { return cmp.Compare(g.Members[x].Order, g.Members[y].Order) }
	if len(rows) <= ShortString || slices.ContainsFunc(rows, func(row int32) bool { return g.Members[row].Length > ShortString }) {
		slices.SortFunc(rows, func(x, y int32) int { return cmp.Or(g.Members[x].Length-g.Members[y].Length, byOrder(x, y)) })
		return
	}
	// Dealing keeps rows in order, if they came so.
	var byLength [ShortString + 1][]int32
	for _, row := range rows {
		byLength[g.Members[row].Length] = append(byLength[g.Members[row].Length], row)
	}
	for _, alike := range byLength {
		slices.SortFunc(alike, byOrder)
		rows = rows[copy(rows, alike):]
	}
}

// passes is the last test of a pair whose longer string is x.
func (j *Joiner) passes(x, y []uint32) bool {
	j.Checked++
	k := j.limits.Edits(len(x))
	switch {
	case k <= checkedEdits:
		return metricOf(j.limits, len(x)).within(x, y, k)
	case looseLimit(len(x), k):
		j.Taken.Pieces++
		return j.pieces.mayBeWithin(x, y, k, j.limits.Swaps())
	}
	return true
}

// joinSorted joins strings with others that are no longer. Both lists are sorted
// by length. It reports each pair within the limits once, and may report others.
// If they are one list, it leaves out pairs of one length that are not in order.
func (j *Joiner) joinSorted(a, b [][]uint32, found func(x, y int)) {
	// Each round takes strings that are alike enough to share a kind of fingerprint.
	for firstA := 0; firstA < len(a); {
		least := len(a[firstA])
		endA := firstA + sort.Search(len(a)-firstA, func(i int) bool {
			n := len(a[firstA+i])
			return j.limits.Edits(n) > 2*j.limits.Edits(least) || least <= tinyString && n > tinyString
		})
		most := len(a[endA-1])
		firstB, endB := firstAsLong(b, least-j.limits.Gaps(least)), firstAsLong(b, most+1)
		join := j.joinAlike
		if j.worthCounting(a[firstA:endA], b[firstB:endB]) {
			join = j.joinCounted
		}
		join(a[firstA:endA], b[firstB:endB], func(x, y int) { found(firstA+x, firstB+y) })
		firstA = endA
	}
}

// firstAsLong returns how many of some sorted strings are shorter than length.
func firstAsLong(list [][]uint32, length int) int {
	return sort.Search(len(list), func(i int) bool { return len(list[i]) >= length })
}

func (j *Joiner) joinAlike(a, b [][]uint32, found func(x, y int)) {
	starts := func(list [][]uint32) (at []int) {
		for i, s := range list {
			if i == 0 || len(s) != len(list[i-1]) {
				at = append(at, i)
			}
		}
		return append(at, len(list))
	}
	startsA, startsB, printed := starts(a), starts(b), false
	for i, firstA := range startsA[:len(startsA)-1] {
		m := len(a[firstA])
		for len(startsB) > 1 && m-len(b[startsB[0]]) > j.limits.Gaps(m) {
			startsB = startsB[1:]
		}
		l := lists{metric: metricOf(j.limits, m), k: j.limits.Edits(m), a: a[firstA:startsA[i+1]], slack: fullSlack, index: new(segmentIndex)}
		// Equal lengths come first: a self-join makes its index as it goes, and leaves it for the others.
		for n := sort.Search(len(startsB)-1, func(n int) bool { return len(b[startsB[n]]) > m }) - 1; n >= 0; n-- {
			firstB, endB := startsB[n], startsB[n+1]
			l.b = b[firstB:endB]
			l.self = &l.a[0] == &l.b[0]
			if l.needsNoScan() || fewPairs(len(a), len(b)) {
				l.found = func(x, y int) { found(firstA+x, firstB+y) }
				j.join(l)
				continue
			}
			if !printed {
				j.Taken.Scan++
				j.scanner.prepare(l.metric, a, b, j.limits.Edits(len(a[len(a)-1])))
				printed = true
			}
			for x := firstA; x < startsA[i+1] && !j.stopped(len(l.b)); x++ {
				j.scanner.scan(x, firstB+l.firstPartner(x-firstA), endB, l.k, m-len(l.b[0]), found)
			}
		}
	}
}

// needsNoScan reports whether indexing these lists would be quicker than comparing
// their fingerprints, even though those have been made already.
func (l *lists) needsNoScan() bool {
	_, deleting, splitting := l.times()
	return len(l.a[0]) <= l.k || l.comparing() > min(deleting, splitting)
}
