package report

import (
	"maps"
	"math"
	"slices"
	"sort"
	"strconv"
)

// fewValues is the most distinct values that each get a bar of their own.
const fewValues = 20

// histogram counts values exactly, between round edges. Each bar ends at a
// number that is worth typing as a bound.
type histogram struct {
	edges  []float64 // ascending; a bar has the values up to its edge, inclusive
	counts []int64
	exact  map[float64]int64 // until there are more than fewValues
	whole  bool              // whether every value was a whole number
}

func newHistogram(edges []float64) *histogram {
	return &histogram{edges: edges, counts: make([]int64, len(edges)), exact: map[float64]int64{}, whole: true}
}

// distanceEdges has four edges for each power of ten, since distances often
// have a long tail.
func distanceEdges() []float64 {
	edges := []float64{0}
	for exponent := -6; exponent <= 10; exponent++ {
		for _, digit := range []string{"1", "2", "3", "5"} {
			edge, _ := strconv.ParseFloat(digit+"e"+strconv.Itoa(exponent), 64) // it is a number
			edges = append(edges, edge)
		}
	}
	return append(edges, math.Inf(1))
}

// similarityEdges are for similarities with their sign changed, so that the
// nearest pairs come first here too.
func similarityEdges() []float64 {
	return []float64{-1, -0.999, -0.99, -0.98, -0.95, -0.9, -0.85, -0.8, -0.7, -0.6, -0.5, -0.4, -0.2, 0, math.Inf(1)}
}

func (h *histogram) add(v float64) {
	if math.IsNaN(v) {
		return
	}
	h.counts[sort.SearchFloat64s(h.edges, v)]++
	h.whole = h.whole && v == math.Trunc(v)
	if len(h.exact) <= fewValues {
		h.exact[v]++
	}
}

// bar is a line of a table with bars.
type bar struct {
	Label string
	Count int64
	Width float64 // in percent of the longest
	Share float64 // in percent
}

// bars returns the bars from the first that counts something to the last. Each
// one's Share is of all the values up to its edge, out of total.
func (h *histogram) bars(total int64) []bar {
	edges, counts := h.edges, h.counts
	if len(h.exact) <= fewValues {
		edges, counts = slices.Sorted(maps.Keys(h.exact)), nil
		for _, v := range edges {
			counts = append(counts, h.exact[v])
		}
	}
	var all []bar
	sum, last := int64(0), 0
	for i, n := range counts {
		// Between 0 and the least value, and between whole numbers, there is nothing to see.
		if n == 0 && (sum == 0 || edges[0] == 0 && sum == counts[0] || h.whole && edges[i] != math.Trunc(edges[i])) {
			continue
		}
		sum += n
		if all = append(all, bar{Label: decimal(math.Abs(edges[i])), Count: n, Share: percent(sum, total)}); n > 0 {
			last = len(all)
		}
	}
	return scaled(all[:last])
}

func scaled(bars []bar) []bar {
	most := int64(0)
	for _, b := range bars {
		most = max(most, b.Count)
	}
	for i := range bars {
		bars[i].Width = percent(bars[i].Count, most)
	}
	return bars
}

// percent is rounded down, so that only all is 100.
func percent(part, whole int64) float64 {
	return math.Floor(1000*float64(part)/float64(max(whole, 1))) / 10
}

func decimal(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
