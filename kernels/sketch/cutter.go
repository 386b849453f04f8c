package sketch

import "github.com/editbeam/editbeam/kernels/internal/simd"

// cutter cuts a stream of codes into leaves. It hashes each shingle, a stretch of
// 2r symbols for r the radius, and cuts in the middle of a shingle whose hash is
// below the r before it and not above the r after it. A stretch with a period of
// at most r has no cuts, since each of its shingles ties with an earlier one.
type cutter struct {
	radius      int
	key         uint64 // of the grams
	base, power uint32 // of the shingles' hashes
	dips        simd.Dips
	leaf        *leafWriter

	// codes holds the last 2r symbols of the batch before, which for the first
	// are zeros, and then this batch. Beside each is its own hash, and those of
	// the gram and of the shingle that end with it.
	codes                []uint64
	mixed, grams, hashes []uint32
	sent                 int // the codes before this have gone to the leaf
}

// newCutter takes up to batch symbols at a time.
func newCutter(sh *shape, batch int, leaf *leafWriter) *cutter {
	r, base := sh.radius, sh.key(forCuts)&^7|5
	n := 2*r + batch
	return &cutter{
		radius: r, key: sh.key(forGrams) | 0x8000_0001_8000_0001, leaf: leaf,
		base: uint32(base), power: uint32(power(base, 2*r/gram)), sent: 2 * r,
		codes: make([]uint64, n), mixed: make([]uint32, n), grams: make([]uint32, n), hashes: make([]uint32, n),
	}
}

// batch is where to put the next symbols.
func (c *cutter) batch() []uint64 { return c.codes[2*c.radius:] }

// add takes the first n symbols of the batch, and shows their grams to p.
func (c *cutter) add(n int, p *profiler) {
	r, shingle := c.radius, 2*c.radius
	simd.Grams(c.grams[shingle:], c.mixed[shingle-gram:], c.codes[shingle:][:n], c.key)
	p.add(c.grams[shingle:][:n])
	simd.Roll(c.hashes[:shingle+n], c.grams, shingle, c.base, c.power)
	for _, dip := range c.dips.Find(c.hashes[:shingle+n], r) {
		c.leaf.end(c.upTo(dip + 1 - r))
	}
	c.leaf.add(c.upTo(max(c.sent, n)))
	copy(c.codes, c.codes[n:][:shingle])
	for _, s := range [...][]uint32{c.mixed, c.grams, c.hashes} {
		copy(s, s[n:][:shingle])
	}
	c.sent -= n
}

// upTo takes the codes before end that have not gone to the leaf yet.
func (c *cutter) upTo(end int) []uint64 {
	codes := c.codes[c.sent:end]
	c.sent = end
	return codes
}

func (c *cutter) finish() { c.leaf.end(c.upTo(2 * c.radius)) }
