package sketch

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/text"
)

// docs/sketches.md describes the format, which must never change within a version.
const (
	magic   = "EBS"
	version = 1

	// maxSize is the most symbols in a text, more than any disk holds.
	maxSize = 1 << 50
	// maxLevels is enough for that, since a level has at most half as many
	// nodes as the one below.
	maxLevels = 52
)

// The byte of flags holds the unit in its low three bits, then the normal form
// in two, then these.
const (
	flagIgnoreCase = 1 << (5 + iota)
	flagTokens
	flagWhole
)

var (
	storedUnits = []text.Unit{text.CodePoint, text.Byte, text.Grapheme, text.Word, text.Line}
	storedForms = []text.Form{"", text.NFC, text.NFKC}
	castagnoli  = crc32.MakeTable(crc32.Castagnoli)
)

// stored is a sketch: a digest, or if that is nil, the whole text as it was written.
type stored struct {
	*shape
	digest *digest
	whole  []byte
}

// Inspect checks that a sketch is intact, and returns the options that it was
// made with.
func Inspect(sketch []byte) (Options, error) {
	s, err := parse(sketch)
	if err != nil {
		return Options{}, err
	}
	return s.Options, nil
}

func (s *stored) append(dst []byte) []byte {
	start := len(dst)
	flags := slices.Index(storedUnits, s.Unit) | slices.Index(storedForms, s.Normalize)<<3
	if s.IgnoreCase {
		flags |= flagIgnoreCase
	}
	if s.tokens {
		flags |= flagTokens
	}
	if s.digest == nil {
		flags |= flagWhole
	}
	dst = binary.AppendUvarint(appendInt(append(append(dst, magic...), version, byte(flags)), s.MaxEdits), s.Seed)
	if dst = append(dst, s.whole...); s.digest != nil {
		dst = s.vouched().append(dst)
	}
	return binary.LittleEndian.AppendUint32(dst, crc32.Checksum(dst[start:], castagnoli))
}

// miscleaned returns the index of a tally whose symbol may have been cleaned
// wrongly, or -1.
func (s *stored) miscleaned() int {
	if s.digest == nil || !s.split.Cleans() {
		return -1
	}
	return slices.IndexFunc(s.digest.tallies, func(t tally) bool { return t.code < hashed && s.split.Miscleaned(s.codebook().spell(t.code)) })
}

// vouched returns the digest to be stored. If a symbol only seems to have been
// cleaned wrongly, a last tally of it with a count of 0 says so.
func (s *stored) vouched() *digest {
	d := *s.digest
	if i := s.miscleaned(); i >= 0 {
		// A census that is full gives up its last symbol, which is then not counted.
		kept := min(len(d.tallies), directCodes+maxOthers-1)
		d.tallies = append(d.tallies[:kept:kept], tally{d.tallies[i].code, 0})
	}
	return &d
}

// checkCleaning refuses a digest that shows wrong cleaning, and is not vouched for.
func (s *stored) checkCleaning() error {
	if s.miscleaned() >= 0 && s.digest.tallies[len(s.digest.tallies)-1].count > 0 {
		return undecided("a sketch cannot be trusted: " + symbols.ErrMiscleaned.Error())
	}
	return nil
}

func appendInt(dst []byte, n int) []byte { return binary.AppendUvarint(dst, uint64(n)) }

func (d *digest) append(dst []byte) []byte {
	dst = binary.LittleEndian.AppendUint64(appendInt(dst, d.size), d.root)
	dst = appendInt(append(append(dst, d.profile.counts...), d.profile.checkpoints...), len(d.tallies))
	for _, t := range d.tallies {
		dst = appendInt(binary.AppendUvarint(dst, t.code), t.count)
	}
	dst = appendInt(d.spellings.append(dst), len(d.levels))
	for _, b := range d.levels {
		dst = b.append(dst)
	}
	return dst
}

func (b *bag) append(dst []byte) []byte {
	if b.table != nil {
		dst = append(dst, 0)
		for _, c := range b.table.cells {
			for _, word := range c {
				dst = binary.LittleEndian.AppendUint64(dst, word)
			}
		}
		return dst
	}
	dst = appendInt(dst, len(b.list)+1)
	for _, e := range b.list {
		dst = append(appendInt(binary.LittleEndian.AppendUint64(dst, e.weight), len(e.item)), e.item...)
	}
	return dst
}

func corrupt(why string) error { return fmt.Errorf("%w: %s", ErrCorrupt, why) }

// parse checks a sketch and decodes it. The result keeps data's memory.
func parse(data []byte) (*stored, error) {
	end := len(data) - crc32.Size
	switch {
	case !bytes.HasPrefix(data, []byte(magic)):
		return nil, corrupt("it does not start as a sketch does")
	case end <= len(magic):
		return nil, corrupt("it is cut short")
	case data[len(magic)] != version:
		return nil, fmt.Errorf("%w: the sketch has format version %d, and this release reads version %d", ErrMismatch, data[len(magic)], version)
	case crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]):
		return nil, corrupt("its checksum is wrong, so it was changed or cut short")
	}
	r := reader{data: data[len(magic)+1 : end]}
	flags := r.bytes(1)[0]
	unit, form := int(flags&7), int(flags>>3&3)
	maxEdits, seed := r.int(0, maxMaxEdits), r.uint64()
	if r.failed || unit >= len(storedUnits) || form >= len(storedForms) {
		return nil, corrupt("its header is malformed")
	}
	s := &stored{shape: newShape(settings{
		Options: Options{maxEdits, seed, storedUnits[unit], storedForms[form], flags&flagIgnoreCase != 0},
		tokens:  flags&flagTokens != 0,
	})}
	if flags&flagWhole == 0 {
		s.digest = r.digest(s.shape)
	} else if s.whole = r.bytes(len(r.data)); s.tokens {
		_, r.failed = splitTokens(s.whole)
	} else {
		r.failed = s.split.Check(symbols.View(s.whole)) != nil
	}
	if r.failed || len(r.data) > 0 {
		return nil, corrupt("its body is malformed")
	}
	return s, nil
}

// splitTokens decodes a whole list of tokens.
func splitTokens(whole []byte) (tokens []string, failed bool) {
	r := reader{data: whole}
	for len(r.data) > 0 {
		tokens = append(tokens, symbols.View(r.bytes(r.count())))
	}
	return tokens, r.failed
}

// reader decodes numbers. After a fault it has no data, and returns the least
// value that was asked for.
type reader struct {
	data   []byte
	failed bool
}

func (r *reader) fail() { r.data, r.failed = nil, true }

func (r *reader) uint64() uint64 {
	v, n := binary.Uvarint(r.data)
	if n <= 0 {
		r.fail()
		return 0
	}
	r.data = r.data[n:]
	return v
}

func (r *reader) int(least, most int) int {
	if v := r.uint64(); uint64(least) <= v && v <= uint64(most) {
		return int(v)
	}
	r.fail()
	return least
}

// count reads a number of things that each take a byte or more.
func (r *reader) count() int { return r.int(0, len(r.data)) }

func (r *reader) bytes(n int) []byte {
	if n > len(r.data) {
		r.fail()
		return make([]byte, n)
	}
	b := r.data[:n:n]
	r.data = r.data[n:]
	return b
}

func (r *reader) word() uint64 { return binary.LittleEndian.Uint64(r.bytes(8)) }

func (r *reader) residue() uint64 {
	v := r.word()
	if v >= prime {
		r.fail()
	}
	return v
}

func (r *reader) digest(sh *shape) *digest {
	d := &digest{size: r.int(0, maxSize), root: r.word()}
	d.profile.counts = r.bytes(1 << sh.gramBits)
	checkpoints := 0
	for at := sh.checkpointStep(); at <= d.size; at = nextCheckpoint(at, sh.checkpointStep()) {
		checkpoints++
	}
	d.profile.checkpoints = r.bytes(checkpoints << (sh.gramBits - foldBits))
	uncounted := d.size
	for range r.int(0, directCodes+maxOthers) {
		t := tally{r.uint64(), r.int(0, uncounted)}
		d.tallies, uncounted = append(d.tallies, t), uncounted-t.count
	}
	d.spellings = r.bag(newBag(sh.key(forSpellings), sh.spellingCells))
	for height := range r.int(min(d.size, 1), min(d.size, maxLevels)) {
		d.levels = append(d.levels, r.bag(sh.levelBag(height)))
	}
	return d
}

// bag fills an empty bag.
func (r *reader) bag(b *bag) *bag {
	n := r.int(0, len(r.data)+1)
	for ; n > 1 && !r.failed; n-- {
		b.list = append(b.list, entry{weight: r.residue(), item: r.bytes(r.count())})
	}
	// A unit without long symbols has no cells for their spellings.
	if b.cells == 0 && (n == 0 || len(b.list) > 0) || n == 0 && len(r.data) < b.cells*cellBytes {
		r.fail()
	}
	if n == 0 && !r.failed {
		b.table = b.asTable()
		for i := range b.table.cells {
			for w := range b.table.cells[i] {
				b.table.cells[i][w] = r.residue()
			}
		}
	}
	return b
}
