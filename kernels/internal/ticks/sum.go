// Package ticks adds up costs without rounding. A cost may be 10¹⁵ ticks, so
// ten of them are already more than a float64 holds exactly, and ten thousand
// more than an int64 does.
package ticks

import (
	"encoding/binary"
	"math/big"
	"math/bits"

	"github.com/editbeam/editbeam/kernels/internal/micro"
)

// forbidden is the least cost that stands for a forbidden edit.
const forbidden = 1 << 60

// infinite is the bit of Sum.hi that a forbidden edit sets. No sum of the costs
// of a pair comes near it.
const infinite = 1 << 63

// Sum is a sum of costs, in 128 bits. Its zero value is 0.
type Sum struct{ hi, lo uint64 }

// Of returns the cost of n edits at one price.
func Of(n int, cost int64) Sum {
	if n > 0 && cost >= forbidden {
		return Sum{hi: infinite}
	}
	hi, lo := bits.Mul64(uint64(n), uint64(cost))
	return Sum{hi, lo}
}

// Add adds n edits at one price.
func (s *Sum) Add(n int, cost int64) {
	more := Of(n, cost)
	lo, carry := bits.Add64(s.lo, more.lo, 0)
	s.hi, s.lo = (s.hi+more.hi+carry)|(s.hi|more.hi)&infinite, lo
}

// Total returns the sum of cost[class[symbol]] over some symbols.
func Total[S uint8 | uint32](class []int32, cost []int64, symbols []S) Sum {
	var hi, lo, seen uint64
	for _, symbol := range symbols {
		c := uint64(cost[class[symbol]])
		sum, carry := bits.Add64(lo, c, 0)
		hi, lo, seen = hi+carry, sum, seen|c
	}
	if seen >= forbidden {
		return Sum{hi: infinite}
	}
	return Sum{hi, lo}
}

// Less reports whether s is less than other. An infinite sum is less than none.
func (s Sum) Less(other Sum) bool {
	return !s.Infinite() && (s.hi < other.hi || s.hi == other.hi && s.lo < other.lo)
}

// Max returns the greater of two sums.
func Max(a, b Sum) Sum {
	if a.Less(b) {
		return b
	}
	return a
}

// Infinite reports whether one of the edits is forbidden.
func (s Sum) Infinite() bool { return s.hi >= infinite }

// Capped returns the sum, or most if that is less.
func (s Sum) Capped(most int64) int64 {
	if s.hi > 0 || s.lo > uint64(most) {
		return most
	}
	return int64(s.lo)
}

// Share returns so many millionths of the sum, rounded down, or most if that is
// less. Any share of an infinite sum is most.
func (s Sum) Share(millionths, most int64) int64 {
	hi, lo := bits.Mul64(s.lo, uint64(millionths))
	over, more := bits.Mul64(s.hi, uint64(millionths))
	if s.Infinite() || over > 0 || more >= micro.One || hi+more >= micro.One {
		return most
	}
	share, _ := bits.Div64(hi+more, lo, micro.One)
	return Sum{lo: share}.Capped(most)
}

// Similarity is max(0, 1 - distance/s), rounded once.
func (s Sum) Similarity(distance int64) float64 {
	switch {
	case distance == 0 || s.Infinite():
		return 1
	case s.hi == 0 && s.lo <= uint64(distance):
		return 0
	case s.hi == 0 && s.lo <= 1<<53: // a float64 holds both numbers
		return float64(int64(s.lo)-distance) / float64(int64(s.lo))
	}
	whole := new(big.Int).SetUint64(s.hi)
	whole.Lsh(whole, 64).Or(whole, new(big.Int).SetUint64(s.lo))
	similarity, _ := new(big.Rat).SetFrac(new(big.Int).Sub(whole, big.NewInt(distance)), whole).Float64()
	return similarity
}

// Size is the number of bytes that [Sum.Append] adds.
const Size = 16

// Append appends the sum in the form that [Read] takes.
func (s Sum) Append(dst []byte) []byte {
	return binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(dst, s.lo), s.hi)
}

// Read returns the sum in the first [Size] bytes of data.
func Read(data []byte) Sum {
	return Sum{lo: binary.LittleEndian.Uint64(data), hi: binary.LittleEndian.Uint64(data[8:])}
}
