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
// is no longer, if wanted returns true for them. It reorders both.
func (j *Joiner) joinMembers(g *Group, longer, shorter []int32, wanted func(x, y *Member) bool) error {
	for _, rows := range [2][]int32{longer, shorter} {
		g.sortByLength(rows)
	}
	block := func(rows []int32) int {
		symbols := 0
		for i, row := range rows {
			if symbols += g.Members[row].Length; symbols > blockSymbols && i > 0 {
				return i
			}
		}
		return len(rows)
	}
	from := func(length int) int {
		return sort.Search(len(shorter), func(i int) bool { return g.Members[shorter[i]].Length >= length })
	}
	for len(longer) > 0 {
		rowsA := longer[:block(longer)]
		longer = longer[len(rowsA):]
		least, most := g.Members[rowsA[0]].Length, g.Members[rowsA[len(rowsA)-1]].Length
		partners := shorter[from(least-j.limits.Gaps(least)):from(most+1)]
		if len(partners) == 0 {
			continue
		}
		a, err := g.Load(rowsA)
		for len(partners) > 0 && err == nil {
			rowsB := partners[:block(partners)]
			partners = partners[len(rowsB):]
			b := a
			if !slices.Equal(rowsA, rowsB) {
				if b, err = g.Load(rowsB); err != nil {
					break
				}
			}
			j.joinSorted(a, b, func(x, y int) {
				p, q := &g.Members[rowsA[x]], &g.Members[rowsB[y]]
				if (p.Length > q.Length || p.Order < q.Order) && (wanted == nil || wanted(p, q)) && j.passes(a[x], b[y]) {
					g.Found(int(rowsA[x]), int(rowsB[y]))
				}
			})
			err = j.ctx.Err()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (g *Group) sortByLength(rows []int32) {
	slices.SortFunc(rows, func(x, y int32) int {
		p, q := &g.Members[x], &g.Members[y]
		return cmp.Or(p.Length-q.Length, cmp.Compare(p.Order, q.Order))
	})
}

// passes is the last test of a pair whose longer string is x.
func (j *Joiner) passes(x, y []uint32) bool {
	j.Checked++
	k := j.limits.Edits(len(x))
	switch {
	case k <= checkedEdits:
		return metricOf(j.limits, len(x)).within(x, y, k)
	case worthPlacing(len(x), k):
		j.Taken.Places++
		return j.places.mayBeWithin(x, y, k, gramSpan(j.limits, placedGram))
	}
	return true
}

// joinSorted joins strings with others that are no longer. Both lists are sorted
// by length. It reports each pair within the limits once, and may report others.
// If they are one list, it leaves out pairs of one length that are not in order.
func (j *Joiner) joinSorted(a, b [][]uint32, found func(x, y int)) {
	from := func(list [][]uint32, length int) int {
		return sort.Search(len(list), func(i int) bool { return len(list[i]) >= length })
	}
	// Each round takes strings that are alike enough to share a kind of fingerprint.
	for firstA := 0; firstA < len(a); {
		least := len(a[firstA])
		endA := firstA + sort.Search(len(a)-firstA, func(i int) bool {
			n := len(a[firstA+i])
			return j.limits.Edits(n) > 2*j.limits.Edits(least) || least <= tinyString && n > tinyString
		})
		most := len(a[endA-1])
		firstB, endB := from(b, least-j.limits.Gaps(least)), from(b, most+1)
		j.joinAlike(a[firstA:endA], b[firstB:endB], func(x, y int) { found(firstA+x, firstB+y) })
		firstA = endA
	}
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
		for n := 0; n+1 < len(startsB) && len(b[startsB[n]]) <= m; n++ {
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
