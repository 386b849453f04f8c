package oracle

// NoBracket is the missing side of an insertion or a deletion of a bracket.
const NoBracket = -1

// Dyck returns the least cost of edits that balance s, by the cubic interval
// table. Opener 2k matches closer 2k+1, for each k below kinds. A forbidden edit
// costs forbidden, and so does a string that cannot be balanced.
func Dyck(s []int, kinds int, edit func(from, to int) int64, forbidden int64) int64 {
	single := make([]int64, 2*kinds)
	pair := make([][]int64, 2*kinds)
	for x := range pair {
		single[x] = edit(x, NoBracket)
		for y := range pair {
			single[x] = min(single[x], edit(x, y)+edit(NoBracket, y^1))
			cost := forbidden
			for k := range kinds {
				cost = min(cost, edit(x, 2*k)+edit(y, 2*k+1))
			}
			pair[x] = append(pair[x], cost)
		}
	}
	d := make([][]int64, len(s)+1) // d[i][j] is the distance of s[i:j]
	for i := len(s); i >= 0; i-- {
		d[i] = make([]int64, len(s)+1)
		for j := i + 1; j <= len(s); j++ {
			d[i][j] = min(forbidden, single[s[i]]+d[i+1][j])
		}
		for m := i + 1; m < len(s); m++ {
			for j := m + 1; j <= len(s); j++ {
				d[i][j] = min(d[i][j], pair[s[i]][s[m]]+d[i+1][m]+d[m+1][j])
			}
		}
	}
	return d[0][len(s)]
}

// DyckByDefinition is [Dyck] for very short strings. It aligns s with every
// balanced string of up to twice its length.
func DyckByDefinition(s []int, kinds int, edit func(from, to int) int64, forbidden int64) int64 {
	best := forbidden
	var grow func(row []int64, open []int, room int) // row[i] turns s[:i] into the string so far
	grow = func(row []int64, open []int, room int) {
		if len(open) == 0 {
			best = min(best, row[len(s)])
		}
		add := func(y int) []int64 {
			next := []int64{min(forbidden, row[0]+edit(NoBracket, y))}
			for i, x := range s {
				next = append(next, min(forbidden, row[i]+edit(x, y), row[i+1]+edit(NoBracket, y), next[i]+edit(x, NoBracket)))
			}
			return next
		}
		if n := len(open); n > 0 {
			grow(add(open[n-1]+1), open[:n-1], room)
		}
		for k := 0; k < kinds && room > 0; k++ {
			grow(add(2*k), append(open[:len(open):len(open)], 2*k), room-1)
		}
	}
	row := []int64{0}
	for i, x := range s {
		row = append(row, min(forbidden, row[i]+edit(x, NoBracket)))
	}
	grow(row, nil, len(s))
	return best
}
