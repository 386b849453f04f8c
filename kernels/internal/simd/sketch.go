package simd

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// Prime is the modulus of [AddMod], [MulMod] and [Scatter].
const Prime = 1<<61 - 1

// AddMod adds two numbers whose sum is below twice the prime.
func AddMod(a, b uint64) uint64 {
	s := a + b - Prime
	return s + Prime&uint64(int64(s)>>63)
}

// MulMod multiplies two numbers below the prime.
func MulMod(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a<<3, b)
	return AddMod(hi, lo>>3)
}

// Scatter adds weight × (1, head, six words) to four cells. The words are the
// first 42 bytes of data, 7 each and little-endian, and head is below 2⁵⁶ too.
func Scatter(cells *[4]*[8]uint64, weight, head uint64, data *[44]byte) {
	if level >= AVX2 && weight < 1<<32 {
		scatterAVX2(cells, weight, head, data)
		return
	}
	product := [8]uint64{weight, MulMod(weight, head)}
	for i := range 6 {
		product[2+i] = MulMod(weight, binary.LittleEndian.Uint64(data[7*i:])%(1<<56))
	}
	for i := range product {
		for _, c := range cells {
			c[i] = AddMod(c[i], product[i])
		}
	}
}

// Dips finds local minima, and holds the memory for it.
type Dips struct {
	found []int
	least []uint32
	marks []byte
}

// Find returns each index whose value is below the r values before it and not
// above the r after it, where there are that many and r is at least 1. The result
// is valid until the next call.
func (d *Dips) Find(s []uint32, r int) []int {
	d.found = d.found[:0]
	done := 0
	// The vector loops round their lengths up, and so read up to 7 more values.
	if n := (len(s) - 2*r - 8) &^ 63; level >= AVX2 && n > 0 {
		d.least, d.marks = slices.Grow(d.least[:0], len(s))[:len(s)], slices.Grow(d.marks[:0], n/8)[:n/8]
		least := s // least[i] is the least of so many values from s[i] on
		for width := 1; width < r; least = d.least {
			// Four stretches, which may overlap, make one up to four times as long.
			last := min(3*width, r-width)
			b, c := min(width, last), min(2*width, last)
			width += last
			leastOfFourAVX2(&d.least[0], &least[0], &least[b], &least[c], &least[last], n+2*r+1-width)
		}
		markDipsAVX2(&d.marks[0], &least[0], &s[r], &least[r+1], n)
		for ; done < n; done += 64 {
			for marks := binary.LittleEndian.Uint64(d.marks[done/8:]); marks != 0; marks &= marks - 1 {
				d.found = append(d.found, r+done+bits.TrailingZeros64(marks))
			}
		}
	}
	// No index after the candidate and up to i is a dip.
	for candidate, i := r+done, r+done+1; i < len(s); i++ {
		if s[i] < s[candidate] {
			candidate = i
		} else if i == candidate+r {
			if slices.Min(s[candidate-r:candidate]) > s[candidate] {
				d.found = append(d.found, candidate)
			}
			i++
			candidate = i
		}
	}
	return d.found
}
