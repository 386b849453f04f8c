package near

import "math/bits"

// printer makes fingerprints, which differ in no more bits than their strings
// do in grams. Each occurrence of a gram flips one bit, so whatever two strings
// share cancels, however long it is.
type printer struct {
	q, words int
	perEdit  int // the most grams of one string that an edit changes
	cellBits int

	counts []uint32 // by the hash of a gram; all zero between strings
	hashes []uint64
	a, b   []uint64
}

// tinyString is the length up to which a fingerprint is one word of symbols.
const tinyString = 32

// tinyPrint gives each symbol the first free bit from its own on. The result
// does not depend on their order.
func tinyPrint(s []uint32) (print uint64) {
	for _, symbol := range s {
		own := int(symbol * 0x9E3779B1 >> 26)
		free := bits.RotateLeft64(^print, -own)
		print |= bits.RotateLeft64(free&-free, own)
	}
	return print
}

func (p *printer) configure(e metric, q, k, longest int) {
	if p.q, p.perEdit = q, q; e.swaps && q > 1 {
		p.perEdit++
	}
	// A fingerprint gets eight bits for each gram that may differ, so that two such
	// grams seldom flip the same bit.
	size := min(16*p.perEdit*k, 4*longest)
	if k > checkedEdits && longest > laneLength {
		// A pair that passes takes a hundred times as long as its fingerprints, so they get more.
		size = min(32*p.perEdit*k, 16*longest)
	}
	p.words = 1 + size/64
	p.cellBits = min(bits.Len(uint(longest))+4, 20)
	if len(p.counts) < 1<<p.cellBits {
		p.counts = make([]uint32, 1<<p.cellBits)
	}
}

// prepare makes the fingerprints of two lists, for pairs within k edits. The
// last string of a is the longest of all.
func (p *printer) prepare(e metric, a, b [][]uint32, k int) {
	longest := len(a[len(a)-1])
	if longest <= tinyString {
		p.q, p.words, p.perEdit = 0, 1, 1
	} else {
		p.configure(e, p.bestGram(e, a, b, k), k, longest)
	}
	if p.a = p.print(p.a, a); len(a) == len(b) && &a[0] == &b[0] {
		p.b = append(p.b[:0], p.a...)
	} else {
		p.b = p.print(p.b, b)
	}
}

// bestGram returns the length of gram that tells a few pairs apart best.
func (p *printer) bestGram(e metric, a, b [][]uint32, k int) int {
	if len(a)*len(b) < 16*(len(a)+len(b)) && k < 32 {
		return 1
	}
	some := func(list [][]uint32, salt uint64) (out [][]uint32) {
		for i := range uint64(min(4, len(list))) {
			out = append(out, list[mix(salt+i)%uint64(len(list))])
		}
		return out
	}
	someA, someB, best, most := some(a, 1), some(b, 101), 1, 0.0
	for _, q := range []int{1, 2, 3, 4, 6, 8} {
		p.configure(e, q, k, len(a[len(a)-1]))
		p.a, p.b = p.print(p.a, someA), p.print(p.b, someB)
		edits := 0.0
		for x := range someA {
			for y := range someB {
				edits += float64(p.differing(x, y, MaxLength)) / float64(p.perEdit)
			}
		}
		if edits > 1.1*most {
			best, most = q, edits
		}
	}
	return best
}

func (p *printer) print(prints []uint64, list [][]uint32) []uint64 {
	prints = resize(prints, len(list)*p.words)
	if p.q == 0 {
		for i, s := range list {
			prints[i] = tinyPrint(s)
		}
		return prints
	}
	clear(prints)
	for i, s := range list {
		print, shift := prints[i*p.words:], 64-p.cellBits
		p.hashes = appendGrams(p.hashes[:0], s, p.q)
		for _, hash := range p.hashes {
			cell := hash >> shift
			p.counts[cell]++
			bit, _ := bits.Mul64(mix(cell<<32|uint64(p.counts[cell])), uint64(64*p.words))
			print[bit/64] ^= 1 << (bit % 64)
		}
		for _, hash := range p.hashes {
			p.counts[hash>>shift] = 0
		}
	}
	return prints
}

// differing counts the bits in which two fingerprints differ, until it passes limit.
func (p *printer) differing(x, y, limit int) (n int) {
	a, b := p.a[x*p.words:][:p.words], p.b[y*p.words:][:p.words]
	for i := 0; i < len(a) && n <= limit; i++ {
		n += bits.OnesCount64(a[i] ^ b[i])
	}
	return n
}

// scan reports the rows of b, from first to end, that may be within k edits of
// row x of a, which is longer than each by delta.
func (p *printer) scan(x, first, end, k, delta int, found func(x, y int)) {
	limit := 2*p.perEdit*k - delta
	if p.words == 1 {
		print := p.a[x]
		for y, other := range p.b[first:end] {
			if bits.OnesCount64(print^other) <= limit {
				found(x, first+y)
			}
		}
		return
	}
	for y := first; y < end; y++ {
		if p.differing(x, y, limit) <= limit {
			found(x, y)
		}
	}
}

// compare looks at the fingerprints of all pairs.
func (j *Joiner) compare(l *lists) {
	j.Taken.Compare++
	j.printer.prepare(l.metric, l.a, l.b, l.k)
	for x := 0; x < len(l.a) && !j.stopped(len(l.b)); x++ {
		j.printer.scan(x, l.firstPartner(x), len(l.b), l.k, len(l.a[0])-len(l.b[0]), l.found)
	}
}
