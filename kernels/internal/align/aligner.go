package align

import (
	"errors"
	"slices"
	"unsafe"

	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/kernels/internal/work"
)

// Symbol is the code of a symbol. Pairs with at most 256 distinct symbols use
// the narrow type.
type Symbol interface{ uint8 | uint32 }

// Work is counted in steps, each about a nanosecond of vector code. The count
// does not depend on the CPU, so neither does which pairs are refused.
const (
	// maxSteps is enough for the whole table of two unrelated texts of a
	// million symbols under unit costs.
	maxSteps = 30e9
	// trialShare is the part of the steps that a pass gets if it might not
	// finish within them all. A hopeless pair is thus refused in seconds, while
	// a pass that drops most of its cells still succeeds.
	trialShare = 30
	// windowSteps is what stage one may spend on windows, before it leaves the
	// rest of a pair uncut.
	windowSteps = 3e9
)

// ErrWork reports a pair that needs more work than one pair may have.
var ErrWork = errors.New("too much work")

// Aligner holds the costs and the working memory for one goroutine.
type Aligner struct {
	Costs *Costs
	// Class gives the cost class of each symbol, and must cover every symbol
	// of the pair at hand.
	Class []int32
	// Taken counts the uses of each path, for tests.
	Taken Paths

	// WorkLimit multiplies the work that one pair may have; 0 stands for 1.
	WorkLimit float64
	// Hasty says that the size of the kernel does not matter, so stage one may
	// leave a piece that is solved sooner than it is cut again.
	Hasty bool

	steps, allowed int64   // left for this pair, and at its start
	worst          float64 // the most steps that the latest pass could take
	named, namedOf *Costs  // the costs for pairs without class 0, and those that they came from
	traced         []Step
	pass           pass
	strip          strip

	waves     waves
	repeats   repeats
	runs      []run
	hops      hopBudget
	dense     [2]int // the lengths, shorter first, of the last piece that proved too noisy for waves
	cutter    cutter
	chain     chain
	appraiser appraiser
	excess    excessWaves
	stripes   stripes
	band16    band[uint16]
	band32    band[uint32]
	band64    band[uint64]
	small     smallMemory
	word      []uint64
	table     cellTable
	tables    *gainTables
	jumps     jumps
}

// Paths counts how often each algorithm ran or each reduction fired.
type Paths struct {
	Word, Few, Wavefront, Stripes                   int // unit costs
	Small, Band16, Band32, Band64, Excess, Block    int // any costs
	Rebase, Widen, Evict, Outgrow, Lookup, Coast    int // inside the band
	WaveScript, BitScript, Refill, Thin             int // scripts
	Chain, ChainCut, Hit, Strip, Anchor             int // noisy pairs
	Settled, Greedy, Resync, Bridge, Jump, Unguided int // the guide
	Cut, Recut, Periodic, Hashed, Wide              int // the kernel
	CellTable, Checkpoint, RuleBand, Heavy          int // rules of several symbols
}

// Begin gives the next pair a full allowance of work.
func (a *Aligner) Begin() {
	a.allowed = work.Allowance(a.WorkLimit, maxSteps)
	a.steps = a.allowed
}

// trailBytes is the most memory for the rows of a script, at each level.
func (a *Aligner) trailBytes() int {
	if eager {
		return 4096
	}
	return maxTrailBytes
}

// floor returns the value of a.steps at which to abandon a pass that can take
// up to worst steps.
func (a *Aligner) floor(worst float64) int64 {
	if a.worst = worst; worst <= float64(a.steps) {
		return 0
	}
	return max(0, a.steps-a.allowed/trialShare)
}

// resize returns s with length n and any contents.
func resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n, n+n/4)
}

// withRoom returns s with room for n more entries. It doubles the memory, where append
// would add a quarter, and so fill five times the final size with copies.
func withRoom[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make([]T, 0, 2*len(s)+n), s...)
}

// lengthen returns s with n more entries of any contents.
func lengthen[T any](s []T, n int) []T {
	return withRoom(s, n)[:len(s)+n]
}

// reversed returns s backwards, in memory if that has room.
func reversed[T any](memory, s []T) []T {
	memory = append(memory[:0], s...)
	slices.Reverse(memory)
	return memory
}

func width[S Symbol]() int {
	return int(unsafe.Sizeof(S(0)))
}

// raw returns the memory of s, so that one byte comparison serves both widths.
func raw[S Symbol](s []S) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*width[S]())
}

func commonPrefix[S Symbol](x, y []S) int {
	return simd.Prefix(raw(x), raw(y)) / width[S]()
}

func commonSuffix[S Symbol](x, y []S) int {
	return simd.Suffix(raw(x), raw(y)) / width[S]()
}

// trim removes the common prefix and suffix, and returns the prefix's length.
// That keeps the distance only when Costs.flatGaps.
func trim[S Symbol](x, y []S) (_, _ []S, prefix int) {
	prefix = commonPrefix(x, y)
	x, y = x[prefix:], y[prefix:]
	suffix := commonSuffix(x, y)
	return x[:len(x)-suffix], y[:len(y)-suffix], prefix
}

func abs(n int) int {
	return max(n, -n)
}
