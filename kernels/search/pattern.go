package search

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/sieve"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
	"github.com/editbeam/editbeam/kernels/internal/weights"
	"github.com/editbeam/editbeam/kernels/internal/work"
)

const (
	// maxPattern is the most symbols in a pattern.
	maxPattern = 1 << 23
	// maxBand limits a pattern's length times its edits. Verifying one match
	// takes a few nanoseconds for each, so about a minute at the limit.
	maxBand = 1e10

	// maxCells limits the columns that verifying one pattern holds to 200 MB. That is
	// enough for the longest pattern with transpositions.
	maxCells = 3 * maxPattern

	// unbounded is the reach of a pattern whose matches may have any length, or
	// more than maxGrowth symbols beyond its own.
	unbounded = math.MaxInt / 2
	maxGrowth = 1 << 20
)

// pattern is a compiled text pattern. There may be a million, so it is kept small.
type pattern struct {
	packed []byte // the number of each symbol's row in the rowbook, as a varint
	bound  int64  // in ticks
	length int32  // in symbols

	// What an alignment within the bound can do at most:
	shrink int32 // by how much a part of the match is shorter than its part of the pattern
	reach  int   // the length of the match, or unbounded

	// The longest sides of any jump, and at least 1.
	fall, depth int32
}

// preparer compiles patterns one after the other, and reuses its memory.
type preparer struct {
	*compiled

	symbols []uint32 // the codes of the pattern at hand
	packed  []byte
	jumps   []jump
	key     []byte

	// The next four look back no further than the longest rule, in a ring whose
	// size is a power of two.
	deleted               []int64 // the cost of deleting each prefix
	edits, shrink, growth knapsack
}

func (c *compiled) newRow(code uint32) *row {
	class := c.codes.class[code]
	return &row{code: code, class: class, delete: toCell(c.prices.Del[class])}
}

// prepare compiles a pattern, and returns what the sieve needs to know of it.
func (s *preparer) prepare(p *pattern, names iter.Seq[string], bounds weights.Bounds) (sieve.Pattern, error) {
	var scale ticks.Sum
	m := 0
	s.symbols = s.symbols[:0]
	for name := range names {
		if m++; m <= maxPattern && len(s.codes.class) <= maxRows+len(s.prices.Del)+s.codes.plain {
			code := s.codes.add(name)
			s.symbols = append(s.symbols, code)
			scale.Add(1, s.prices.Del[s.codes.class[code]])
		}
	}
	p.bound = bounds.Of(scale)
	switch {
	case m == 0:
		return sieve.Pattern{}, errEmpty
	case m > maxPattern:
		return sieve.Pattern{}, pastLimit("it has %d symbols, and the limit is %d", m, maxPattern)
	case m > len(s.symbols):
		return sieve.Pattern{}, errManyRows
	case p.bound == bounds.Limit:
		return sieve.Pattern{}, errBoundless
	}

	empty, err := s.addRows(p)
	if err != nil {
		return sieve.Pattern{}, err
	}
	edits, allowed := s.edits.most(p.bound), work.Allowance(s.opts.WorkLimit, maxBand)
	switch {
	case empty <= p.bound:
		return sieve.Pattern{}, fmt.Errorf("deleting all of it costs %v, which is within the bound of %v, so everything matches",
			s.weights.Float(empty), s.weights.Float(p.bound))
	case p.bound >= maxTicks:
		return sieve.Pattern{}, pastLimit("with costs this fine, the bound must be below %v", s.weights.Float(maxTicks))
	case int64(m*min(edits, m)) > allowed:
		return sieve.Pattern{}, pastLimit("it has %d symbols and the bound allows %d edits; their product can be at most %.3g; set a lower bound, or raise --work-limit",
			m, min(edits, m), float64(allowed))
	case m*int(p.depth+1) > maxCells:
		return sieve.Pattern{}, pastLimit("it has %d symbols, and with a rule that gives %d the limit is %d", m, p.depth, maxCells/(p.depth+1))
	}

	p.length, p.shrink, p.reach = int32(m), int32(min(m, s.shrink.most(p.bound))), unbounded
	if grow := s.growth.most(p.bound); grow <= maxGrowth {
		p.reach = m + grow
	}
	// For ASCII without jumps, the keys are the numbers of the rows too.
	keys := keysOf(s.symbols)
	if p.packed = keys; !bytes.Equal(keys, s.packed) {
		p.packed = bytes.Clone(s.packed)
	}
	return sieve.Pattern{Keys: keys, Edits: edits}, nil
}

// addRows finds the rules that apply within the bound, packs the rows, and offers
// every edit to the knapsacks. It returns the distance to the empty text.
func (s *preparer) addRows(p *pattern) (empty int64, err error) {
	codes, class, prices, newRow := s.symbols, s.codes.class, s.prices, s.newRow
	ring := 1 << bits.Len(uint(min(len(codes), prices.longestFrom)))
	s.edits.reset(ring)
	s.shrink.reset(ring)
	s.growth.reset(ring)
	s.deleted = append(s.deleted[:0], make([]int64, ring)...)
	deleted := func(prefix int) *int64 { return &s.deleted[prefix&(ring-1)] }

	p.fall, p.depth, s.packed, s.jumps = 1, 1, s.packed[:0], s.jumps[:0]
	addJump := func(r rule) {
		p.fall, p.depth = max(p.fall, int32(len(r.from))), max(p.depth, int32(len(r.to)))
		s.jumps = append(s.jumps, jump{len(r.from), r.to, toCell(r.cost) + cell(len(r.to))*prices.longer})
	}
	for i, r := range prices.insertions {
		if r.cost <= p.bound {
			s.edits.offerAnywhere(len(r.to), r.cost)
			s.growth.offerAnywhere(len(r.to), r.cost)
			if i > 0 {
				addJump(r)
			}
		}
	}
	anywhere := len(s.jumps) // every row starts with these

	// apply adds a rule that ends with symbol i. Among the rules that end with
	// that symbol's code, id tells which it is.
	apply := func(i int, r rule, id uint32) {
		n := len(r.from)
		addJump(r)
		s.key = binary.LittleEndian.AppendUint32(s.key, id)
		s.edits.offer(i, n, r.unitEdits(), r.cost)
		s.shrink.offer(i, n, n-len(r.to), r.cost)
		s.growth.offer(i, n, len(r.to)-n, r.cost)
		if len(r.to) == 0 {
			*deleted(i) = min(*deleted(i), *deleted(i - n)+r.cost)
		}
	}
	for i := 1; i <= len(codes); i++ {
		code := codes[i-1]
		del := prices.Del[class[code]]
		s.edits.enter(i)
		s.shrink.enter(i)
		s.growth.enter(i)
		s.edits.offer(i, 1, 1, min(del, prices.cheapestSub[class[code]]))
		s.shrink.offer(i, 1, 1, del)
		*deleted(i) = min(weights.Inf, *deleted(i - 1)+del)

		s.jumps, s.key = s.jumps[:anywhere], binary.LittleEndian.AppendUint64(s.key[:0], uint64(anywhere)<<32|uint64(code))
		rules := prices.rulesEnding[code]
		for k, r := range rules {
			if n := len(r.from); r.cost <= p.bound && n <= i && slices.Equal(r.from, codes[i-n:i]) {
				apply(i, r, uint32(k))
			}
		}
		if i > 1 && prices.Transpose <= p.bound && codes[i-2] != code && !prices.OwnSwap[[2]int32{class[codes[i-2]], class[code]}] {
			apply(i, rule{codes[i-2 : i], []uint32{code, codes[i-2]}, prices.Transpose}, uint32(len(rules))+codes[i-2])
		}
		s.packed = binary.AppendUvarint(s.packed, uint64(s.book.number(code, s.jumps, s.key, newRow)))
		if s.book.size > maxRows {
			return 0, errManyRows
		}
	}
	return *deleted(len(codes)), nil
}
