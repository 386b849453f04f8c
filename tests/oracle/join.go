package oracle

import (
	"cmp"
	"slices"
)

// JoinPair is two rows within a bound, by their numbers.
type JoinPair struct {
	Left, Right int
	Distance    float64
}

// JoinDistance gives the distance from one row to another, and whether it is
// within the bound.
type JoinDistance func(left, right int) (float64, bool)

// Join compares each of n left rows with each of m right rows.
func Join(n, m int, distance JoinDistance) (pairs []JoinPair) {
	for left := range n {
		for right := range m {
			if d, within := distance(left, right); within {
				pairs = append(pairs, JoinPair{left, right, d})
			}
		}
	}
	return pairs
}

// SelfJoin compares each of n rows with each other, both ways. It keeps the
// cheaper direction of those within the bound, and the one in order if they tie.
func SelfJoin(n int, distance JoinDistance) (pairs []JoinPair) {
	for i := range n {
		for j := i + 1; j < n; j++ {
			there, thereWithin := distance(i, j)
			if back, within := distance(j, i); within && (!thereWithin || back < there) {
				pairs = append(pairs, JoinPair{j, i, back})
			} else if thereWithin {
				pairs = append(pairs, JoinPair{i, j, there})
			}
		}
	}
	slices.SortFunc(pairs, func(p, q JoinPair) int { return cmp.Or(p.Left-q.Left, p.Right-q.Right) })
	return pairs
}

// BestPairs keeps the n nearest pairs of each left row, nearest first, and the
// earlier right rows among equals.
func BestPairs(pairs []JoinPair, n int) (best []JoinPair) {
	sorted := slices.SortedFunc(slices.Values(pairs), func(p, q JoinPair) int {
		return cmp.Or(p.Left-q.Left, cmp.Compare(p.Distance, q.Distance), p.Right-q.Right)
	})
	for i, p := range sorted {
		if i < n || sorted[i-n].Left != p.Left {
			best = append(best, p)
		}
	}
	return best
}

// Components returns for each of n rows the first row that pairs connect it to.
func Components(n int, pairs []JoinPair) []int {
	first := make([]int, n)
	for i := range first {
		first[i] = i
	}
	for changed := true; changed; {
		changed = false
		for _, p := range pairs {
			if least := min(first[p.Left], first[p.Right]); first[p.Left] != first[p.Right] {
				first[p.Left], first[p.Right], changed = least, least, true
			}
		}
	}
	return first
}
