package simd

import (
	"encoding/binary"
	"math/bits"
)

// Wave advances a wavefront on len(out) diagonals from d, a multiple of 8 up to
// 64. before is the wave before, from diagonal d-1. Each row is moved past up to
// three matches. Where there are more, or a text ends within four bytes, the row
// is left before its matches, and its bit is set in the result.
func Wave(out, before []int32, x, y []byte, d int) (unfinished uint64) {
	_ = before[len(out)+1]
	if level == Go || len(x) < 4 || len(y) < 4 {
		return waveGo(out, before, x, y, d)
	}
	return waveAVX2(&out[0], &before[0], len(out), &x[0], &y[0], len(x)-4, len(y)-4, d)
}

func waveGo(out, before []int32, x, y []byte, d int) (unfinished uint64) {
	for t := range out {
		i, diff := int(max(before[t], max(before[t+1], before[t+2])+1)), uint32(0)
		if j := i + d + t; i >= 0 && j >= 0 && i+4 <= len(x) && j+4 <= len(y) {
			diff = binary.LittleEndian.Uint32(x[i:]) ^ binary.LittleEndian.Uint32(y[j:])
		}
		if diff == 0 {
			unfinished |= 1 << t
		} else {
			i += bits.TrailingZeros32(diff) / 8
		}
		out[t] = int32(i)
	}
	return unfinished
}

// Outlast is [Survive] with all diagonals alive, for that many groups of 64 in a
// row. It stops before the first group in which some diagonal matches all of x.
// It returns the groups done, and the most steps that one took, or least, which
// must be from 1 to len(x), if that is more.
func Outlast(x, y []byte, groups int, backward bool, least int) (done, steps int) {
	_, _ = x[least-1], y[len(x)+64*groups-2]
	switch last := len(x) - 1; {
	case level == Go:
		return outlastGo(x, y, groups, backward, least)
	case backward:
		return outlastAVX2(&x[last], &y[last], len(x), -1, groups, least)
	default:
		return outlastAVX2(&x[0], &y[0], len(x), 1, groups, least)
	}
}

func outlastGo(x, y []byte, groups int, backward bool, least int) (done, steps int) {
	for ; done < groups; done++ {
		n, alive := surviveGo(x, y[64*done:], backward, ^uint64(0))
		if alive != 0 {
			break
		}
		least = max(least, n)
	}
	return done, least
}
