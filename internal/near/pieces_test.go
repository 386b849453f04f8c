package near

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Each pair is tried at exactly its distance, with the edits in runs that move the
// rest as far as they can.
func TestPiecesLoseNoPair(t *testing.T) {
	var p pieces
	dismissed := 0
	for seed := range uint64(6000) {
		r := rand.New(rand.NewPCG(seed, 7))
		letters, swaps := []int{2, 4, 1000, 1 << 30}[r.IntN(4)], r.IntN(2) == 0
		x := random(r, 3+r.IntN([]int{20, 60, 300}[seed%3]), letters)
		y := slices.Clone(x)
		for range r.IntN(6) {
			at, run := r.IntN(len(y)+1), 1+r.IntN(2)*r.IntN(6)
			switch end := min(at+run, len(y)); r.IntN(4) {
			case 0:
				y = slices.Insert(y, at, random(r, run, letters)...)
			case 1:
				y = slices.Delete(y, at, end)
			case 2:
				copy(y[at:], random(r, run, letters))
			default:
				slices.Reverse(y[at:min(at+2, len(y))])
			}
		}
		if len(x) < len(y) {
			x, y = y, x
		}
		k := distance(x, y, swaps, false)
		if !p.mayBeWithin(x, y, k, swaps) {
			t.Fatalf("seed %d: %v and %v are lost at %d edits", seed, x, y, k)
		}
		if k > len(x)-len(y) && !p.mayBeWithin(x, y, k-1, swaps) {
			dismissed++
		}
	}
	if dismissed < 100 {
		t.Errorf("only %d pairs were dismissed one edit short of their distance", dismissed)
	}
}

// The counts must equal those of a plain tally, but for a rare meeting of two hashes.
func TestCountingKeepsEveryPairThatSharesEnough(t *testing.T) {
	kept, needless := 0, 0
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 8))
		l := limits{fixed: MaxLength, share: []float64{0.05, 0.1, 0.2, 0.3, 0.6}[r.IntN(5)], swaps: r.IntN(3) == 0}
		b := corpus(r, []int{20, 150}[oneIf(seed%10 == 0)], 60, int(60*l.share))
		slices.SortFunc(b, func(x, y []uint32) int { return len(x) - len(y) })
		a := b[r.IntN(len(b)):]
		if r.IntN(2) == 0 {
			a = cloneAll(a)
		}
		j, found := NewJoiner(nil, l), map[[2]int]int{}
		j.ctx = t.Context()
		j.joinCounted(a, b, func(x, y int) { found[[2]int{x, y}]++ })
		q := j.countedGram(len(a[len(a)-1]), l.Edits(len(a[len(a)-1])))
		for x, s := range a {
			for y, other := range b {
				k, times := l.Edits(len(s)), found[[2]int{x, y}]
				fits := len(other) <= len(s) && len(s)-len(other) <= k
				if times > 1 || times == 1 && !fits || times == 0 && fits && Within(s, other, k, l.swaps) {
					t.Fatalf("seed %d, %+v: %v and %v were found %d times", seed, l, s, other, times)
				}
				if kept += times; times == 1 && unshared(s, other, q) > k*gramSpan(l, q) {
					needless++
				}
			}
		}
	}
	if kept < 1000 || needless > kept/100 {
		t.Errorf("%d of %d pairs share too few grams", needless, kept)
	}
}

func unshared(x, y []uint32, q int) (n int) {
	supply := map[uint64]int{}
	for _, hash := range appendGrams(nil, y, q) {
		supply[hash]++
	}
	for _, hash := range appendGrams(nil, x, q) {
		if supply[hash]--; supply[hash] < 0 {
			n++
		}
	}
	return n
}

func TestCountColumns(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	for range 300 {
		var got, want [64]int
		words := make([]uint64, 1300)
		for i := range words {
			words[i] = r.Uint64()&r.Uint64() | 1
		}
		words = words[:r.IntN(len(words)-7)>>r.IntN(8)]
		for _, word := range words {
			for bit := range want {
				want[bit] += int(word >> bit & 1)
			}
		}
		if countColumns(&got, words); got != want {
			t.Fatalf("%d words: %v, want %v", len(words), got, want)
		}
	}
}
