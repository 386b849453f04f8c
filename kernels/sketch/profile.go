package sketch

import "github.com/editbeam/editbeam/kernels/internal/simd"

const (
	// gram is the number of symbols in a gram.
	gram = simd.GramLength

	// foldBits is the logarithm of how many counters share one in a checkpoint.
	foldBits = 3
)

// profile counts a text's grams by their hash, modulo 256. It proves two texts
// far apart when they differ too much for anything to be recovered.
type profile struct {
	counts []byte
	// checkpoints holds the folded counts of ever longer prefixes, end to end.
	checkpoints []byte
}

// profiler makes a profile.
type profiler struct {
	profile
	counters   *[1 << 16]byte // the memory of counts, which no index can overrun
	shift      uint
	size       int
	step, next int // of the checkpoints, in symbols
}

func newProfiler(sh *shape) *profiler {
	p := &profiler{counters: new([1 << 16]byte), shift: uint(32 - sh.gramBits), step: sh.checkpointStep(), next: sh.checkpointStep()}
	p.counts = p.counters[:1<<sh.gramBits]
	return p
}

func (sh *shape) checkpointStep() int { return 256 * sh.radius }

func nextCheckpoint(at, step int) int { return at + max(step, at/8) }

func (p *profiler) add(grams []uint32) {
	for len(grams) > 0 {
		n := min(len(grams), p.next-p.size)
		countGrams(p.counters, grams[:n], p.shift)
		if grams, p.size = grams[n:], p.size+n; p.size == p.next {
			p.checkpoints, p.next = append(p.checkpoints, fold(p.counts)...), nextCheckpoint(p.next, p.step)
		}
	}
}

func countGrams(counters *[1 << 16]byte, grams []uint32, shift uint) {
	_ = *counters
	for shift %= 32; len(grams) >= 8; grams = grams[8:] {
		counters[uint16(grams[0]>>shift)]++
		counters[uint16(grams[1]>>shift)]++
		counters[uint16(grams[2]>>shift)]++
		counters[uint16(grams[3]>>shift)]++
		counters[uint16(grams[4]>>shift)]++
		counters[uint16(grams[5]>>shift)]++
		counters[uint16(grams[6]>>shift)]++
		counters[uint16(grams[7]>>shift)]++
	}
	for _, g := range grams {
		counters[uint16(g>>shift)]++
	}
}

func fold(counts []byte) []byte {
	folded := make([]byte, len(counts)>>foldBits)
	for i, n := range counts {
		folded[i>>foldBits] += n
	}
	return folded
}

// refutes reports whether the profiles prove their texts more than k edits
// apart. An edit destroys at most 8 grams and creates as many; and at most k of
// the others cross any one checkpoint.
func (p *profile) refutes(q *profile, k int) bool {
	allowed, changed := 2*gram*k, 0
	for i, n := range p.counts {
		changed += abs(int(int8(n - q.counts[i])))
	}
	if changed > allowed {
		return true
	}

	shared := min(len(p.checkpoints), len(q.checkpoints))
	left := append(p.checkpoints[:shared:shared], fold(p.counts)...)
	right := append(q.checkpoints[:shared:shared], fold(q.counts)...)
	before := make([]byte, len(left)-shared)
	for at := 0; at < len(left); at += len(before) {
		changed = 0
		for i := range before {
			difference := left[at+i] - right[at+i]
			changed, before[i] = changed+abs(int(int8(difference-before[i]))), difference
		}
		allowed -= max(0, changed-2*k)
	}
	return allowed < 0
}

func abs(n int) int { return max(n, -n) }
