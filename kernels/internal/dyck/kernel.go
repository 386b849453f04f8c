package dyck

import (
	"cmp"
	"errors"
	"math"
)

// ErrTooBroken is returned for a string whose table would take too many steps.
var ErrTooBroken = errors.New("dyck: too much work")

// ErrLargeTable is returned for a string whose table would take too much memory.
var ErrLargeTable = errors.New("dyck: the table is too large")

// ErrManyFaults is returned in place of a solution within the bound that has more
// faults than [Effort.MaxFaults].
var ErrManyFaults = errors.New("dyck: too many faults")

const (
	// MaxSteps limits the table cells visited for one string: about ten seconds.
	MaxSteps = 1 << 29
	// maxStored limits the blocks and wavefront points of one table: about 200 MB.
	maxStored = 1 << 23
	// maxPeaks refuses at once what would run into MaxSteps.
	maxPeaks = 15_000

	// firstTrial is how many faults a long string is first assumed to have,
	// besides those that its heights and peaks show.
	firstTrial = 16
	// small is the length up to which doubling the bound saves nothing.
	small = 48
)

// Effort is what solving may still spend, and what it has done so far.
type Effort struct {
	Steps              int
	Folds, Cuts, Jumps int
	// NoKernel leaves trapezoids unfolded and uncut.
	NoKernel bool
	// MaxFaults limits the faults that are listed; 0 is no limit.
	MaxFaults int
	// WorkLimit is what MaxSteps was multiplied by to give Steps; 0 stands for 1.
	WorkLimit float64
}

// Allowance returns a limit of work multiplied by factor, where 0 stands for 1.
func Allowance(limit int, factor float64) int {
	return int(min(float64(limit)*cmp.Or(factor, 1), math.MaxInt/8))
}

func (e *Effort) maxFaults() int { return cmp.Or(e.MaxFaults, math.MaxInt) }

// Kernel is a string after stage one.
type Kernel struct {
	c      *Costs
	effort *Effort

	s          []Sym // without the ends that can only be singles
	slopes     int
	profile    profile // only if a table may be needed
	endsCost   int64
	offset     int32 // of s in the string as given
	length     int32 // of that string
	bound      int64 // what is left for s
	known      Solution
	settled    bool // known is optimal, or above the bound like every solution
	trial      int64
	trialShape shape
	whole      *table // of s, kept from one trial to the next
}

// Shrink is stage one. s must have been cancelled only if c.Cancels, and must
// not change while the kernel is in use. The bound is below 2⁵⁴.
//
// The string is shrunk for a trial bound, which stage two doubles if it proves
// too low. So a loose bound costs nothing.
func (c *Costs) Shrink(s []Sym, bound int64, effort *Effort) *Kernel {
	return c.Resume(s, bound, nil, effort)
}

// Plan returns the folds and cuts that stage one found.
func (k *Kernel) Plan() []int32 {
	if k.settled {
		return nil
	}
	return k.trialShape.plan()
}

// Resume is [Costs.Shrink], spared its search by the plan of an earlier call
// with the same string and bound.
func (c *Costs) Resume(s []Sym, bound int64, plan []int32, effort *Effort) *Kernel {
	k := &Kernel{c: c, effort: effort, s: s, length: int32(len(s)), bound: bound, known: Solution{Cost: inf}, settled: true}
	if !c.flipsPay {
		k.trimEnds()
	}
	var excess unmatched
	k.slopes, excess = outline(k.s)
	if k.bound < 0 || excess.total() > int64(count(k.bound, c.perHeight, len(k.s))) {
		return k
	}
	floor := c.floor(excess)
	if n := int64(len(k.s)); n > 0 && c.dearest <= k.bound/n {
		k.bound = c.dearest * n
	}
	k.trial = k.bound
	if faults := int64(firstTrial/2 + k.peaks()); len(k.s) > small && c.perFault > 0 && c.perFault < k.bound/faults {
		k.trial = min(k.bound, floor+c.perFault*faults)
	}
	if k.known = c.greedy(k.s, excess.openers > excess.closers, k.trial, effort.maxFaults()); k.known.Cost == floor || floor > k.bound {
		return k
	}
	k.settled, k.trial, k.bound = false, min(k.trial, k.known.Cost), min(k.bound, k.known.Cost)
	if k.hopeless() {
		return k
	}
	if k.profile = newProfile(k.s); len(plan) > 0 {
		k.trialShape = shapeOf(k.s, plan)
	} else {
		k.trialShape = c.shape(k.s, k.profile, k.trial, effort)
	}
	return k
}

// hopeless reports whether the table would run out of steps. Its time grows with
// the square of the peaks.
func (k *Kernel) hopeless() bool {
	return float64(k.peaks()) > maxPeaks*math.Sqrt(max(k.effort.WorkLimit, 1))
}

// peaks counts the mismatched neighbours of a cancelled string.
func (k *Kernel) peaks() int {
	if !k.c.Cancels {
		return 0
	}
	return k.slopes / 2
}

// trimEnds settles the closers at the start and the openers at the end.
func (k *Kernel) trimEnds() {
	from, to := 0, len(k.s)
	leave := func(i int) {
		cost := k.c.single(k.s[i]).cost
		k.endsCost += cost
		k.bound -= cost
	}
	for ; from < to && k.s[from].Closes() && k.bound >= 0; from++ {
		leave(from)
	}
	for ; from < to && !k.s[to-1].Closes() && k.bound >= 0; to-- {
		leave(to - 1)
	}
	k.s, k.offset = k.s[from:to], int32(from)
}

// Size counts the brackets that stage one left for stage two.
func (k *Kernel) Size() int {
	if k.settled {
		return 0
	}
	return k.trialShape.size()
}

// Solve is stage two. It reports whether there is a solution within the bound.
func (k *Kernel) Solve() (solution Solution, within bool, err error) {
	solution = k.known
	if !k.settled {
		if solution, err = k.double(); err != nil {
			return Solution{}, false, err
		}
	}
	if solution.Cost > k.bound {
		return Solution{}, false, nil
	}
	if k.faults(solution) > k.effort.maxFaults() {
		return Solution{}, false, ErrManyFaults
	}
	faults := append(make([]fault, 0, k.faults(solution)), solution.faults...)
	move(faults, func(i int32) int32 { return i + k.offset })
	for i := range k.offset {
		faults = append(faults, fault{i: i})
	}
	for i := k.length - 1; i >= k.offset+int32(len(k.s)); i-- {
		faults = append(faults, fault{i: i})
	}
	return Solution{Cost: solution.Cost + k.endsCost, faults: faults}, true, nil
}

// faults counts those of a solution for k.s, and the ends.
func (k *Kernel) faults(solution Solution) int {
	return len(solution.faults) + solution.unlisted + int(k.length) - len(k.s)
}

// Outcome tells what stage one already knows of [Kernel.Solve]: that it finds
// nothing within the bound, or that it fails.
func (k *Kernel) Outcome() (beyond bool, err error) {
	switch {
	case !k.settled && k.hopeless():
		return false, ErrTooBroken
	case !k.settled:
		return false, nil
	case k.known.Cost > k.bound:
		return true, nil
	case k.faults(k.known) > k.effort.maxFaults():
		return false, ErrManyFaults
	}
	return false, nil
}

// double raises the trial bound until there is a solution within it.
func (k *Kernel) double() (Solution, error) {
	if k.hopeless() {
		return Solution{}, ErrTooBroken
	}
	solution, err := k.solveShape(&k.trialShape, k.trial)
	for trial := k.trial; err == nil && solution.Cost > trial && trial < k.bound; {
		if trial *= 2; trial+trial/2 > k.bound {
			trial = k.bound
		}
		// With many faults, wavefronts cross a trapezoid faster than windows cut it.
		sh := shape{pieces: []piece{{s: k.s}}}
		if !k.c.jumps() {
			sh = k.c.shape(k.s, k.profile, trial, k.effort)
		}
		solution, err = k.solveShape(&sh, trial)
	}
	return solution, err
}

// solveShape solves the pieces. The cost is infinite if it would be above bound.
func (k *Kernel) solveShape(sh *shape, bound int64) (Solution, error) {
	if sh.beyond {
		return Solution{Cost: inf}, nil
	}
	var all Solution
	for _, p := range sh.pieces {
		var part Solution
		var within bool
		var err error
		// A piece has fewer faults than the whole, so it may shrink again.
		switch left := bound - all.Cost; {
		case len(p.s) <= len(k.s)/2:
			part, within, err = k.c.Shrink(p.s, left, k.effort).Solve()
		case len(p.s) < len(k.s):
			part, within, err = newTable(k.c, p.s, newProfile(p.s), k.effort).fill(left)
		default:
			if k.whole == nil {
				k.whole = newTable(k.c, k.s, k.profile, k.effort)
			}
			part, within, err = k.whole.fill(left)
		}
		if !within {
			return Solution{Cost: inf}, err
		}
		if p.origin != nil {
			move(part.faults, func(i int32) int32 { return p.origin[i] })
		}
		all.Cost, all.faults = all.Cost+part.Cost, append(all.faults, part.faults...)
	}
	sh.unfold(all.faults)
	return all, nil
}
