package simd

import "encoding/binary"

// JSONMarks has a bit for each of 64 bytes, the first being the lowest.
type JSONMarks struct {
	Quotes, Backslashes uint64
	Brackets            uint64 // []{}
}

// MarkJSON fills each of marks, which must not be empty, from the next 64 bytes of s.
func MarkJSON(marks []JSONMarks, s []byte) {
	_ = s[64*len(marks)-1]
	if level == Go {
		markJSONGo(marks, s)
	} else {
		markJSONAVX2(&marks[0], &s[0], len(marks))
	}
}

func markJSONGo(marks []JSONMarks, s []byte) {
	const ones, low7 = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f
	equal := func(w uint64, c byte) uint64 { // the top bit of each byte that is c
		w ^= ones * uint64(c)
		return ^(w&low7 + low7 | w | low7)
	}
	gather := func(tops uint64) uint64 { return tops * 0x0002040810204081 >> 56 }
	for n := range marks {
		var m JSONMarks
		for i := 0; i < 64; i += 8 {
			w := binary.LittleEndian.Uint64(s[64*n+i:])
			braces := w | ones*0x20 // [ becomes {, and ] becomes }
			m.Quotes |= gather(equal(w, '"')) << i
			m.Backslashes |= gather(equal(w, '\\')) << i
			m.Brackets |= gather(equal(braces, '{')|equal(braces, '}')) << i
		}
		marks[n] = m
	}
}
