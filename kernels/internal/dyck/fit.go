package dyck

// MaxFit is the longest string that [Costs.Fit] should be given: its time is
// cubic, and about 50 ms there.
const MaxFit = 400

// Fit returns what a cheapest solution does to s, and its cost. Of the cheapest
// it takes one with the fewest pairs that do not fit, as the caller sees it.
func (c *Costs) Fit(s []Sym, fits func(i, j int) bool) ([]Change, int64) {
	// best[i*width+j] is for s[i:j], where s[i] is single if partner is 0.
	type cell struct {
		cost             int64
		offence, partner int32
	}
	const misfit = 4 * maxOffence // outweighs the offence of the edits nearby
	n, width := len(s), len(s)+1
	best := make([]cell, width*width)
	for i := n - 1; i >= 0; i-- {
		row, next, alone := best[i*width:][:width], best[(i+1)*width:][:width], c.single(s[i])
		for j := i + 1; j <= n; j++ {
			row[j] = cell{min(alone.cost+next[j].cost, inf), int32(alone.offence) + next[j].offence, 0}
		}
		for k := i + 1; k < n; k++ {
			pair := c.pair(s[i], s[k])
			if pair.cost > alone.cost+c.single(s[k]).cost {
				continue
			}
			cost, offence := pair.cost+next[k].cost, int32(pair.offence)+next[k].offence
			if s[i].Closes() || !s[k].Closes() || !fits(i, k) {
				offence += misfit
			}
			for j := k + 1; j <= n; j++ {
				rest := &best[(k+1)*width+j]
				if both := (cell{cost + rest.cost, offence + rest.offence, int32(k)}); both.cost < row[j].cost || both.cost == row[j].cost && both.offence < row[j].offence {
					row[j] = both
				}
			}
		}
	}

	solution := Solution{Cost: best[n].cost}
	for todo := [][2]int32{{0, int32(n)}}; len(todo) > 0; {
		i, j := todo[len(todo)-1][0], todo[len(todo)-1][1]
		if todo = todo[:len(todo)-1]; i == j {
			continue
		}
		k := best[int(i)*width+int(j)].partner
		if solution.faults = append(solution.faults, fault{i, k}); k == 0 {
			todo = append(todo, [2]int32{i + 1, j})
		} else {
			todo = append(todo, [2]int32{i + 1, k}, [2]int32{k + 1, j})
		}
	}
	return c.Changes(s, solution), solution.Cost
}
