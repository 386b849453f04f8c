package oracle

import (
	"cmp"
	"slices"
)

// Occurrence is a substring of a text and its distance from a pattern.
type Occurrence struct {
	Start, End int
	Distance   float64
}

// freeInsertion reports whether the table inserts anything at no cost.
func (c *StringCosts) freeInsertion() bool {
	for key, cost := range c.rules {
		if key[0] == "" && cost == 0 {
			return true
		}
	}
	return c.table.Insert == 0
}

// Ends fills the whole of Sellers' table, and returns the best substring for
// each end that is within the bound: the longest of those at the least distance,
// or the shortest if some insertion is free.
func (c *StringCosts) Ends(pattern, text []string, bound float64) []Occurrence {
	type cell struct {
		cost  int64
		start int
	}
	single := map[[2]string]int64{}
	shapes := [][2]int{{1, 0}, {0, 1}, {1, 1}, {2, 2}}
	for _, b := range c.blocks {
		if shape := [2]int{len(b[0]), len(b[1])}; !slices.Contains(shapes, shape) {
			shapes = append(shapes, shape)
		}
	}
	edit := func(from, to []string) int64 {
		if len(from) == 1 && len(to) == 1 {
			key := [2]string{from[0], to[0]}
			if _, ok := single[key]; !ok {
				single[key] = c.edit(from, to)
			}
			return single[key]
		}
		named := func(b [2][]string) bool { return slices.Equal(b[0], from) && slices.Equal(b[1], to) }
		if len(from)+len(to) == 1 || c.table.Transpose != nil && len(from) == 2 && len(to) == 2 && from[0] == to[1] || slices.ContainsFunc(c.blocks, named) {
			return c.edit(from, to)
		}
		return forbidden
	}
	shortest := c.freeInsertion()

	var ends []Occurrence
	d := make([][]cell, len(text)+1)
	for j := range d {
		d[j] = make([]cell, len(pattern)+1)
		d[j][0].start = j
		for i := 1; i <= len(pattern); i++ {
			best := cell{cost: forbidden}
			for _, shape := range shapes {
				if n, m := shape[0], shape[1]; n <= i && m <= j && d[j-m][i-n].cost <= toMillionths(bound) {
					way := d[j-m][i-n]
					way.cost += edit(pattern[i-n:i], text[j-m:j])
					if way.cost < best.cost || way.cost == best.cost && way.start > best.start == shortest {
						best = way
					}
				}
			}
			d[j][i] = best
		}
		if last := d[j][len(pattern)]; last.cost <= toMillionths(bound) {
			ends = append(ends, Occurrence{last.start, j, fromMillionths(last.cost)})
		}
	}
	return ends
}

// Apart keeps the best of ends, drops those that overlap it, and goes on with the
// rest. Best is least distance, then length nearest the pattern's, then first.
func Apart(ends []Occurrence, patternLength int) []Occurrence {
	misfit := func(o Occurrence) int { return max(o.End-o.Start-patternLength, patternLength+o.Start-o.End) }
	var kept []Occurrence
	for _, o := range slices.SortedFunc(slices.Values(ends), func(a, b Occurrence) int {
		return cmp.Or(cmp.Compare(a.Distance, b.Distance), misfit(a)-misfit(b), a.End-b.End)
	}) {
		if !slices.ContainsFunc(kept, func(k Occurrence) bool { return k.Start < o.End && o.Start < k.End }) {
			kept = append(kept, o)
		}
	}
	slices.SortFunc(kept, func(a, b Occurrence) int { return a.End - b.End })
	return kept
}
