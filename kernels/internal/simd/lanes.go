package simd

import "math/bits"

// The loops of this file fill the tables of 64 pairs at once, one pair in each
// lane. Package lanes explains the method.

const (
	// Lanes is the number of pairs in a vector.
	Lanes = 64
	// SweepRows is the number of rows that [Sweep] takes in one step.
	SweepRows = 4
	// TransposeStep is the number of symbols that [Transpose] takes in one step.
	TransposeStep = 16
	// ByteColumns is the number of columns in one byte of [SweepBits]. The eighth bit is the carry.
	ByteColumns = 7
	// Pad is the code that fills a lane past the end of its value.
	Pad = 0xFF
)

// Vector holds one byte for each lane.
type Vector [Lanes]uint8

// halves has the first lane of each of the two AVX2 registers that hold a vector.
var halves = [2]int{0, Lanes / 2}

// Transpose puts codes[start[l]:end[l]] into lane l of out, whose length must be
// a positive multiple of [TransposeStep]. That many Pad must follow each end.
func Transpose(out []Vector, codes []byte, start, end *[Lanes]uint32) {
	_ = out[TransposeStep-1]
	switch level {
	case AVX512:
		transposeAVX512(&out[0], len(out)/TransposeStep, &codes[0], start, end)
		return
	case AVX2:
		for _, h := range halves {
			transposeAVX2(&out[0][h], len(out)/TransposeStep, &codes[0], &start[h], &end[h])
		}
		return
	}
	for l := range Lanes {
		for j := range out {
			out[j][l] = codes[min(start[l]+uint32(j), end[l])]
		}
	}
}

// Translate looks each code of in up in table. Bit k of blocks stands for the
// codes from 16k to 16k+15; a code whose bit is clear gives 0.
func Translate(out, in []Vector, table *[256]uint8, blocks uint16) {
	out = out[:len(in)]
	switch level {
	case AVX512:
		translateAVX512(&out[0], &in[0], len(in), table, blocks)
		return
	case AVX2:
		clear(out)
		for ; blocks != 0; blocks &= blocks - 1 {
			first := 16 * bits.TrailingZeros16(blocks)
			translateAVX2(&out[0], &in[0], len(in), &table[first], uint8(first))
		}
		return
	}
	for j := range in {
		for l, code := range &in[j] {
			out[j][l] = table[code] * uint8(blocks>>(code>>4)&1)
		}
	}
}

// FlatGains sets gains[r*stride+j] to match where x[r] and y[j] are equal, to 0
// where either is Pad, and else to other, which must be at most match.
func FlatGains(gains []Vector, stride int, x *[SweepRows]Vector, y []Vector, match, other uint8) {
	_ = gains[(SweepRows-1)*stride+len(y)-1]
	switch level {
	case AVX512:
		flatGainsAVX512(&gains[0], stride, x, &y[0], len(y), match, other)
		return
	case AVX2:
		for _, h := range halves {
			flatGainsAVX2(&gains[0][h], stride, &x[0][h], &y[0][h], len(y), match, other)
		}
		return
	}
	for r := range x {
		for j := range y {
			for l, to := range &y[j] {
				gain := other
				if from := x[r][l]; from == Pad || to == Pad {
					gain = 0
				} else if from == to {
					gain = match
				}
				gains[r*stride+j][l] = gain
			}
		}
	}
}

// TableGains sets gains[r*stride+j] to the entry of table at the low four bits of
// x[r]|y[j], or to 0 where its top bit is set.
func TableGains(gains []Vector, stride int, x *[SweepRows]Vector, y []Vector, table *[16]uint8) {
	_ = gains[(SweepRows-1)*stride+len(y)-1]
	switch level {
	case AVX512:
		tableGainsAVX512(&gains[0], stride, x, &y[0], len(y), table)
		return
	case AVX2:
		for _, h := range halves {
			tableGainsAVX2(&gains[0][h], stride, &x[0][h], &y[0][h], len(y), table)
		}
		return
	}
	for r := range x {
		for j := range y {
			for l, to := range &y[j] {
				both := x[r][l] | to
				gains[r*stride+j][l] = table[both&15] * (^both >> 7)
			}
		}
	}
}

// Sweep takes tables of savings down some rows. rises holds by how much each cell
// of the latest row exceeds the cell to its left. The gains of row i start at
// gains[rows[i]*stride], and there must be a positive multiple of [SweepRows] rows.
// Each step fills the columns j in which one of its rows has lo <= j-i <= hi.
func Sweep(rises, gains []Vector, stride int, rows []uint8, lo, hi int) {
	_ = rows[SweepRows-1]
	switch level {
	case AVX512:
		sweepAVX512(&rises[0], len(rises), &gains[0], stride, &rows[0], len(rows)/SweepRows, lo, hi)
		return
	case AVX2:
		sweepAVX2(&rises[0], len(rises), &gains[0], stride, &rows[0], len(rows)/SweepRows, lo, hi)
		return
	}
	for i, row := range rows {
		top := i - i%SweepRows
		var drops Vector // by how much the latest cell exceeds the one above it
		for j := max(0, top+lo); j < min(len(rises), top+SweepRows+hi); j++ {
			cell(&rises[j], &drops, &gains[int(row)*stride+j])
		}
	}
}

func cell(rises, drops, gains *Vector) {
	for l := range Lanes {
		best := max(gains[l], rises[l], drops[l])
		rises[l], drops[l] = best-drops[l], best-rises[l]
	}
}

// MatchBits sets bit j%ByteColumns of out[j/ByteColumns] in the lanes where y[j] is
// code, and clears the others. y must not be empty.
func MatchBits(out, y []Vector, code uint8) {
	out = out[:(len(y)-1)/ByteColumns+1]
	switch level {
	case AVX512:
		matchBitsAVX512(&out[0], &y[0], len(y), code)
		return
	case AVX2:
		for _, h := range halves {
			matchBitsAVX2(&out[0][h], &y[0][h], len(y), code)
		}
		return
	}
	clear(out)
	for j := range y {
		for l, to := range &y[j] {
			if to == code {
				out[j/ByteColumns][l] |= 1 << (j % ByteColumns)
			}
		}
	}
}

// SweepBits is [Sweep] for tables in which only a match gains. A rise is then that
// gain or nothing, so one bit holds it, and an addition takes a row through a whole
// byte of columns. matches has the rows of [MatchBits], rises must be all zero, and
// lo <= 0 <= hi.
//
// In the end each byte of rises holds the sum of its columns, given sums: the gain
// times the number of bits in each index.
func SweepBits(rises, matches []Vector, stride int, rows []uint8, lo, hi int, sums *[16]uint8) {
	_ = rows[SweepRows-1]
	switch level {
	case AVX512:
		sweepBitsAVX512(&rises[0], len(rises), &matches[0], stride, &rows[0], len(rows)/SweepRows, lo, hi, sums)
		return
	case AVX2:
		sweepBitsAVX2(&rises[0], len(rises), &matches[0], stride, &rows[0], len(rows)/SweepRows, lo, hi, sums)
		return
	}
	const columns = 1<<ByteColumns - 1
	for i, row := range rows {
		top := i - i%SweepRows
		var carry Vector
		for j := max(0, top+lo) / ByteColumns; j < len(rises) && j*ByteColumns < top+SweepRows+hi; j++ {
			for l, match := range &matches[int(row)*stride+j] {
				even := rises[j][l] ^ columns
				sum := even + even&match + carry[l]
				rises[j][l], carry[l] = ^(sum|even&^match)&columns, sum>>ByteColumns
			}
		}
	}
	for j := range rises {
		for l, rise := range &rises[j] {
			rises[j][l] = sums[rise&15] + sums[rise>>4]
		}
	}
}

// SweepRow is [Sweep] for one whole row. It also sets row to the cells
// themselves, modulo 256, given those of the row above.
func SweepRow(rises, gains, row, above []Vector) {
	gains, row, above = gains[:len(rises)], row[:len(rises)], above[:len(rises)]
	switch level {
	case AVX512:
		sweepRowAVX512(&rises[0], &gains[0], &row[0], &above[0], len(rises))
		return
	case AVX2:
		for _, h := range halves {
			sweepRowAVX2(&rises[0][h], &gains[0][h], &row[0][h], &above[0][h], len(rises))
		}
		return
	}
	var drops Vector
	for j := range rises {
		cell(&rises[j], &drops, &gains[j])
		for l := range Lanes {
			row[j][l] = above[j][l] + drops[l]
		}
	}
}

// RaiseGains applies one rule to a row. In each lane where x equals from and does
// not end in Pad, and y[j:] starts with to, it raises gains[j] to gain less
// near[j]-far[j]. That difference is taken modulo 256.
func RaiseGains(gains, near, far, x, from, y, to []Vector, gain uint8) {
	n := len(gains)
	_, _, _, _ = near[n-1], far[n-1], from[len(x)-1], y[n+len(to)-2]
	switch level {
	case AVX512:
		raiseGainsAVX512(&gains[0], &near[0], &far[0], n, &x[0], &from[0], len(x), &y[0], &to[0], len(to), gain)
		return
	case AVX2:
		for _, h := range halves {
			raiseGainsAVX2(&gains[0][h], &near[0][h], &far[0][h], n, &x[0][h], &from[0][h], len(x), &y[0][h], &to[0][h], len(to), gain)
		}
		return
	}
	equal := func(a, b []Vector, l int) bool {
		for k := range a {
			if a[k][l] != b[k][l] {
				return false
			}
		}
		return true
	}
	for l := range Lanes {
		if x[len(x)-1][l] == Pad || !equal(x, from, l) {
			continue
		}
		for j := range gains {
			if equal(to, y[j:], l) {
				gains[j][l] = max(gains[j][l], gain-min(gain, near[j][l]-far[j][l]))
			}
		}
	}
}

// Drain sets sums to the sum of rises in each lane, and clears rises.
func Drain(sums *[Lanes]uint16, rises []Vector) {
	switch level {
	case AVX512:
		drainAVX512(sums, &rises[0], len(rises))
		return
	case AVX2:
		for _, h := range halves {
			drainAVX2(&sums[h], &rises[0][h], len(rises))
		}
		return
	}
	clear(sums[:])
	for j := range rises {
		for l, rise := range &rises[j] {
			sums[l] += uint16(rise)
		}
	}
	clear(rises)
}
