package sketch

import (
	"math"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// batchSize keeps a batch in the first-level cache, and is 8 more than the vector
// loop of the cutter takes.
const batchSize = 1024 + 8

// digest is the content of a sketch that does not hold its whole text.
type digest struct {
	size      int // in symbols
	root      uint64
	levels    []*bag // from the leaves to the root
	spellings *bag
	profile   profile
	tallies   []tally
}

// digester makes a digest from symbols, which it takes in batches of codes.
type digester struct {
	speller  *speller
	profiler *profiler
	census   census
	cutter   *cutter
	tree     tree

	batch []uint64 // the cutter's
	used  int
}

// newDigester makes a digest to be stored, or if keepAll is set, one that lists
// everything and is only to be compared.
func newDigester(sh *shape, keepAll bool) *digester {
	d := &digester{speller: newSpeller(sh), profiler: newProfiler(sh), tree: tree{shape: sh, keepAll: keepAll}}
	d.cutter = newCutter(sh, max(batchSize, 8*sh.radius), newLeafWriter(sh.radius, d.tree.addLeaf))
	d.batch = d.cutter.batch()
	if keepAll {
		d.speller.bag.room = math.MaxInt
	}
	return d
}

func (d *digester) flush() {
	d.census.add(d.batch[:d.used])
	d.cutter.add(d.used, d.profiler)
	d.used = 0
}

func (d *digester) addSymbol(symbol string) {
	d.batch[d.used] = d.speller.add(symbol)
	if d.used++; d.used == len(d.batch) {
		d.flush()
	}
}

// addBytes takes each byte as a symbol.
func (d *digester) addBytes(text string) {
	for text != "" {
		free := d.batch[d.used:]
		free = free[:min(len(free), len(text))]
		simd.Widen(free, symbols.Bytes(text))
		if text, d.used = text[len(free):], d.used+len(free); d.used == len(d.batch) {
			d.flush()
		}
	}
}

// addRunes takes each code point of valid UTF-8 as a symbol.
func (d *digester) addRunes(text string) {
	for text != "" {
		ascii := simd.ASCII(symbols.Bytes(text))
		d.addBytes(text[:ascii])
		// Spaces and punctuation do not make a stretch worth a vector call.
		i, batch, n := ascii, d.batch, d.used
		for plain := 0; plain < 8 && n < len(batch) && i < len(text); n++ {
			switch c := uint64(text[i]); {
			case c < utf8.RuneSelf:
				batch[n], i, plain = c, i+1, plain+1
			case c < 0xE0:
				batch[n], i, plain = c&0x1F<<6|uint64(text[i+1]&0x3F), i+2, 0
			case c < 0xF0:
				batch[n], i, plain = c&0xF<<12|uint64(text[i+1]&0x3F)<<6|uint64(text[i+2]&0x3F), i+3, 0
			default:
				r, size := utf8.DecodeRuneInString(text[i:])
				batch[n], i, plain = uint64(r), i+size, 0
			}
		}
		if text, d.used = text[i:], n; n == len(batch) {
			d.flush()
		}
	}
}

func (d *digester) finish() *digest {
	d.flush()
	d.cutter.finish()
	root, levels := d.tree.finish()
	return &digest{
		size: d.profiler.size, root: root, levels: levels, spellings: d.speller.bag,
		profile: d.profiler.profile, tallies: d.census.tallies(),
	}
}
