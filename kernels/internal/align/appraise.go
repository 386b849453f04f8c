package align

import (
	"math"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// To appraise a window is to find its worth by a search: the least cost of
// crossing its rows anywhere in the band, without the guide's own matches. In
// unrelated text that is a third to a half of an edit for each row, far more than
// hashing can prove. So only as many windows are appraised as it takes to pay for
// the guide, 32 of them at once, in a table of bytes.

// columnsPerStep is how many columns of one window the search takes in a step.
const columnsPerStep = 1.1

// appraiser is the working memory for appraising windows.
type appraiser struct {
	coarse
	gains   []simd.PerWindow // windowRows for each group of symbols, then for each column of a step
	column  [windowRows]simd.PerWindow
	offsets []uint32 // into gains, for each column of the part
	// own is the gain that is left to a row where its match is the guide's.
	own    [windowRows]simd.PerWindow
	worths []int64 // of each window, in fine ticks
}

// guessWorth returns what a window of the part is likely to be worth, in fine ticks.
func guessWorth[S Symbol](a *Aligner, p *part[S]) int64 {
	// Measured on DNA and on prose: about 0.25 and 0.45 edits for each row.
	perRow := max(0.05, 0.5-coincidence(a.cutter.x[p.X0:p.X1]))
	return int64(min(perRow*windowRows*fine*float64(a.Costs.typical), MaxBound))
}

// pick goes up from window k, which has that debt below it, and returns the next
// windows to appraise if each is worth guess, at most as many as fit in picked.
// Worth beyond the debt is lost, so a window is picked once the debt can use it.
func pick(picked []int, marks []mark, k int, debt, guess int64) []int {
	for ; k >= 0 && len(picked) < cap(picked); k-- {
		if debt >= guess {
			picked, debt = append(picked, k), debt-guess
		}
		debt += guideCost(marks, k)
	}
	return picked
}

// guideCost returns what the guide pays from the k-th post to the next, or to the end.
func guideCost(marks []mark, k int) int64 {
	if k+2 == len(marks) {
		return marks[k+1].after - marks[k].before
	}
	return marks[k+1].before - marks[k].before
}

// stripSteps estimates the work of proving a strip, and of filling it.
func stripSteps[S Symbol](a *Aligner, p *part[S], marks []mark, guess int64) (prove, fill float64) {
	debt, columns := int64(0), min(p.band(), p.columns())
	for k := len(marks) - 2; k >= 0; k-- {
		if debt >= guess {
			prove, debt = prove+float64(columns)/columnsPerStep, debt-guess
		}
		debt += guideCost(marks, k)
		fill += a.Costs.bandSteps(windowRows, min(a.Costs.stripWidth(debt/fine), columns))
	}
	// Each column is also passed once for the 32 windows that lie around it.
	return prove + float64(p.rows())*simd.Windows/columnsPerStep, fill
}

// proveStrip appends the posts of the part, within about budget steps.
//
// A post's debt is the most by which the guide can cost more than a detour, from
// the post's row until the two meet. Going up, each window takes its worth off
// the debt, and adds what the guide pays in it.
func proveStrip[S Symbol](a *Aligner, posts []Post, p *part[S], marks []mark, guess int64, budget float64) []Post {
	a.Taken.Strip++
	v, windows, floor := &a.appraiser, len(marks)-1, a.steps-int64(min(budget, float64(a.steps)))
	coarsen(a, p)
	v.worths = resize(v.worths, windows)
	clear(v.worths)
	posts = lengthen(posts, windows)
	var memory [simd.Windows]int
	debt, next := int64(0), windows-1 // more windows are picked on reaching the next-th
	for k := windows - 1; k >= 0; k-- {
		if k == next {
			picked := pick(memory[:0], marks, k, debt, guess)
			if next = -1; len(picked) > 0 && a.steps > floor {
				// The last window, which may be lower than the others, has no debt below it.
				guess = max(appraise(a, p, picked), guess/2, 1)
				next = picked[len(picked)-1] - 1
			}
		}
		ahead := guideCost(marks, k)
		posts[len(posts)-windows+k] = Post{Column: int(marks[k].first), Ahead: ahead / fine, Slack: (ahead+debt)/fine + a.Costs.rejoin()}
		debt = ahead + max(0, debt-v.worths[k])
	}
	return posts
}

// appraise sets the worths of some windows, given from the lowest up, and
// returns their mean.
func appraise[S Symbol](a *Aligner, p *part[S], windows []int) int64 {
	v := &a.appraiser
	deleted := fillWindowGains(a, p, windows)
	// A rule that straddles the edge of a window may start or end this far out.
	margin := 0
	if r := a.Costs.rules; r != nil {
		margin = r.maxFrom + r.maxTo
	}
	from := max(0, windows[len(windows)-1]*windowRows+p.lo-margin)
	to := max(from+1, min(p.columns(), (windows[0]+1)*windowRows+p.hi+margin))
	a.steps -= int64(float64(to-from) * simd.Windows / columnsPerStep)

	var best simd.PerWindow
	for w := range best {
		best[w] = math.MinInt8
	}
	for i := range v.column {
		v.column[i] = best
	}
	// cross takes the columns from up to end, in whole steps, that hold none of the guide's matches.
	cross := func(end int) {
		if n := (end - from) &^ (simd.CrossColumns - 1); n > 0 {
			simd.Cross(&best, v.column[:], v.gains, v.offsets[from:from+n], v.ins)
			from += n
		}
	}
	// The other steps read copies of their gains, in which the guide's match is struck out.
	var step [simd.CrossColumns]uint32
	open := false
	flush := func() {
		if open {
			simd.Cross(&best, v.column[:], v.gains, step[:], v.ins)
			from, open = from+len(step), false
		}
	}
	for w := len(windows) - 1; w >= 0; w-- {
		top := p.X0 + windows[w]*windowRows
		r, _ := slices.BinarySearchFunc(p.runs, top, func(r run, row int) int { return r.x + r.n - row })
		for ; r < len(p.runs) && p.runs[r].x < top+windowRows; r++ {
			run := &p.runs[r]
			for i := max(run.x, top); i < min(run.x+run.n, top+windowRows); i++ {
				j := i + run.y - run.x - p.Y0
				if j >= from+len(step) {
					flush()
				}
				if j < from || j >= to {
					continue // outside the band
				}
				if !open {
					cross(j)
					step, open = [len(step)]uint32(v.offsets[from:]), true
				}
				spare := uint32((groups + j - from) * windowRows)
				copy(v.gains[spare:][:windowRows], v.gains[step[j-from]:])
				step[j-from], v.gains[int(spare)+i-top][w] = spare, v.own[i-top][w]
			}
		}
	}
	flush()
	cross(to + simd.CrossColumns - 1)

	sum := int64(0)
	for w, k := range windows {
		// A saving that has reached the top of its byte may be larger still.
		if best[w] < math.MaxInt8 {
			v.worths[k] = v.fineTicks(max(0, deleted[w]-(int(best[w])-math.MinInt8)))
		}
		sum += v.worths[k] / int64(len(windows))
	}
	return sum
}
