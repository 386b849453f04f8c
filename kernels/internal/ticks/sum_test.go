package ticks

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestSumsAgreeWithBigNumbers(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	upTo := func(bits int) int64 { return r.Int64N(1 << r.IntN(bits+1)) }
	wide := 0
	for range 20000 {
		var sum Sum
		want := new(big.Int)
		for range 1 + r.IntN(4) {
			n, cost := upTo(31), upTo(53)
			sum.Add(int(n), cost)
			want.Add(want, new(big.Int).Mul(big.NewInt(n), big.NewInt(cost)))
		}
		wide += int(min(sum.hi, 1))
		millionths, distance := min(upTo(21), 1e6), 1+upTo(53)
		wantShare := int64(1 << 53)
		share := new(big.Int).Mul(want, big.NewInt(millionths))
		if share.Quo(share, big.NewInt(1e6)).Cmp(big.NewInt(wantShare)) < 0 {
			wantShare = share.Int64()
		}
		if got := Read(sum.Append(nil)).Share(millionths, 1<<53); got != wantShare {
			t.Fatalf("%d millionths of %v are %d, want %d", millionths, want, got, wantShare)
		}
		similarity := 0.0
		if rest := new(big.Int).Sub(want, big.NewInt(distance)); rest.Sign() > 0 {
			similarity, _ = new(big.Rat).SetFrac(rest, want).Float64()
		}
		if got := sum.Similarity(distance); got != similarity {
			t.Fatalf("the similarity at %d of %v is %v, want %v", distance, want, got, similarity)
		}
	}
	if wide < 1000 {
		t.Errorf("only %d sums needed more than 64 bits", wide)
	}
}

func TestAForbiddenEditMakesASumInfinite(t *testing.T) {
	var sum Sum
	if sum.Add(0, forbidden); sum.Infinite() {
		t.Error("no edits at all cost infinity")
	}
	for _, cost := range []int64{forbidden, forbidden, 5} {
		if sum.Add(1, cost); !sum.Infinite() || sum.Share(0, 7) != 7 || Max(Of(9, 9), sum) != sum {
			t.Errorf("after adding %d the sum is %v", cost, sum)
		}
	}
	class, cost := []int32{0, 1}, []int64{1 << 53, forbidden}
	if Total(class, cost, make([]uint8, 5000)) != Of(5000, 1<<53) || !Total(class, cost, []uint8{0, 1}).Infinite() {
		t.Error("Total disagrees with Of")
	}
}
