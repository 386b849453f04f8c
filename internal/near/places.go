package near

// places dismisses pairs of long strings by where their grams are. It takes some
// nanoseconds a symbol, which is far less than verifying a pair at a loose bound.
type places struct {
	first, next []int32 // the first unused place in y of each gram's hash, and the one after each place
}

// Grams of three symbols tell unrelated texts apart best at a similarity near 0.8:
// shorter ones match by chance, and one edit may spoil too many longer ones.
const placedGram, placeBits = 3, 14

// worthPlacing reports whether a pair would take longer to verify. The lanes are
// quick for short pairs, and a narrow band is for few edits.
func worthPlacing(m, k int) bool { return m > laneLength && 16*k > m }

func placeHash(s []uint32) uint32 {
	return (s[0]*0x9E3779B1 + s[1]*0x85EBCA77 + s[2]*0xC2B2AE3D) >> (32 - placeBits)
}

// mayBeWithin reports false only if more than k edits are needed to turn x into y,
// which is no longer.
//
// An edit spoils at most a span of the grams of x. Each other gram has a place of
// its own in y, no further off than the insertions and deletions can move it. Giving
// each gram the first unused place in that window matches as many as can be.
func (p *places) mayBeWithin(x, y []uint32, k, span int) bool {
	spoilt, delta := span*k, len(x)-len(y)
	if spoilt >= len(x) || len(y) < placedGram {
		return true
	}
	p.first, p.next = resize(p.first, 1<<placeBits), resize(p.next, len(y))
	first, next := (*[1 << placeBits]int32)(p.first), p.next
	for hash := range first {
		first[hash] = MaxLength
	}
	for at := len(y) - placedGram; at >= 0; at-- {
		hash := placeHash(y[at:])
		first[hash], next[at] = int32(at), first[hash]
	}
	back, ahead := (k+delta)/2, (k-delta)/2
	for i := 0; i+placedGram <= len(x) && spoilt >= 0; i++ {
		hash := placeHash(x[i:])
		at := first[hash]
		for int(at) < i-back {
			at = next[at]
		}
		if int(at) <= i+ahead && at != MaxLength {
			at = next[at]
		} else {
			spoilt--
		}
		first[hash] = at
	}
	return spoilt >= 0
}
