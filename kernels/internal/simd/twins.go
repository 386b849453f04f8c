package simd

import (
	"encoding/binary"
	"math/bits"
)

func prefixGo(a, b []byte) int {
	n, i := min(len(a), len(b)), 0
	for ; i+8 <= n; i += 8 {
		if diff := binary.LittleEndian.Uint64(a[i:]) ^ binary.LittleEndian.Uint64(b[i:]); diff != 0 {
			return i + bits.TrailingZeros64(diff)/8
		}
	}
	for i < n && a[i] == b[i] {
		i++
	}
	return i
}

func suffixGo(a, b []byte) int {
	n := min(len(a), len(b))
	a, b = a[len(a)-n:], b[len(b)-n:]
	i := n
	for ; i >= 8; i -= 8 {
		if diff := binary.LittleEndian.Uint64(a[i-8:]) ^ binary.LittleEndian.Uint64(b[i-8:]); diff != 0 {
			return n - i + bits.LeadingZeros64(diff)/8
		}
	}
	for i > 0 && a[i-1] == b[i-1] {
		i--
	}
	return n - i
}

func asciiGo(s []byte) int {
	i := 0
	for ; i+8 <= len(s); i += 8 {
		if high := binary.LittleEndian.Uint64(s[i:]) & 0x8080808080808080; high != 0 {
			return i + bits.TrailingZeros64(high)/8
		}
	}
	for i < len(s) && s[i] < 0x80 {
		i++
	}
	return i
}

func sumGo(s []byte, table *[256]byte) int64 {
	var a, b int64
	for ; len(s) >= 4; s = s[4:] {
		a += int64(table[s[0]]) + int64(table[s[1]])
		b += int64(table[s[2]]) + int64(table[s[3]])
	}
	for _, c := range s {
		a += int64(table[c])
	}
	return a + b
}

func lookupGo(out []uint16, s []byte, table *[256]byte) {
	for i, c := range s {
		out[i] = uint16(table[c])
	}
}

func surviveGo(x, y []byte, backward bool, alive uint64) (int, uint64) {
	for step := range x {
		i := step
		if backward {
			i = len(x) - 1 - step
		}
		for rest := alive; rest != 0; rest &= rest - 1 {
			if d := bits.TrailingZeros64(rest); y[i+d] != x[i] {
				alive &^= 1 << d
			}
		}
		if alive == 0 {
			return step + 1, 0
		}
	}
	return len(x), alive
}

// Lane is the type of one cell of a weighted band.
type Lane interface{ uint16 | uint32 | uint64 }

func rowGo[L Lane](row, gain []L) {
	var best L
	for j, g := range gain[:len(row)] {
		above := row[j]
		row[j] = max(above, best)
		best = max(best, above+g)
	}
}

func stripeGo(eq []Match, y []uint32, deltas []Delta, rows int) {
	y, deltas = y[:len(y)-StripePad], deltas[StripePad:len(deltas)-StripePad]
	for word := 0; rows > 0; word, rows = word+1, rows-64 {
		last := uint(min(rows, 64)-1) & 63
		pv, mv := ^uint64(0), uint64(0)
		for j, symbol := range y {
			e := eq[symbol][word&7]
			up, down := uint64(deltas[j]&1), uint64(deltas[j]>>8)
			xv := e | mv
			e |= down
			xh := ((e&pv + pv) ^ pv) | e
			ph, mh := mv|^(xh|pv), pv&xh
			deltas[j] = Delta(ph>>last&1 | mh>>last&1<<8)
			ph, mh = ph<<1|up, mh<<1|down
			pv, mv = mh|^(xv|ph), ph&xv
		}
	}
}
