package sketch

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/editbeam/editbeam/internal/varint"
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
	dst = binary.AppendUvarint(varint.Append(append(append(dst, magic...), version, byte(flags)), s.MaxEdits), s.Seed)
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

func (d *digest) append(dst []byte) []byte {
	dst = binary.LittleEndian.AppendUint64(varint.Append(dst, d.size), d.root)
	dst = varint.Append(append(append(dst, d.profile.counts...), d.profile.checkpoints...), len(d.tallies))
	for _, t := range d.tallies {
		dst = varint.Append(binary.AppendUvarint(dst, t.code), t.count)
	}
	dst = varint.Append(d.spellings.append(dst), len(d.levels))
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
	dst = varint.Append(dst, len(b.list)+1)
	for _, e := range b.list {
		dst = append(varint.Append(binary.LittleEndian.AppendUint64(dst, e.weight), len(e.item)), e.item...)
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
	r := varint.NewReader(data[len(magic)+1 : end])
	flags := r.Byte()
	unit, form := int(flags&7), int(flags>>3&3)
	maxEdits, seed := r.Int(maxMaxEdits), r.Uint64()
	if !r.OK() || unit >= len(storedUnits) || form >= len(storedForms) {
		return nil, corrupt("its header is malformed")
	}
	s := &stored{shape: newShape(settings{
		Options: Options{maxEdits, seed, storedUnits[unit], storedForms[form], flags&flagIgnoreCase != 0},
		tokens:  flags&flagTokens != 0,
	})}
	if flags&flagWhole == 0 {
		s.digest = readDigest(&r, s.shape)
	} else if s.whole = r.Bytes(r.Len()); s.tokens {
		_, ok := splitTokens(s.whole)
		r.Check(ok)
	} else {
		r.Check(s.split.Check(symbols.View(s.whole)) == nil)
	}
	if !r.Done() {
		return nil, corrupt("its body is malformed")
	}
	return s, nil
}

// splitTokens decodes a whole list of tokens.
func splitTokens(whole []byte) (tokens []string, ok bool) {
	r := varint.NewReader(whole)
	for r.Len() > 0 {
		tokens = append(tokens, symbols.View(r.Bytes(r.Count())))
	}
	return tokens, r.OK()
}

func readDigest(r *varint.Reader, sh *shape) *digest {
	d := &digest{size: r.Int(maxSize), root: r.Fixed64()}
	d.profile.counts = r.Bytes(1 << sh.gramBits)
	checkpoints := 0
	for at := sh.checkpointStep(); at <= d.size; at = nextCheckpoint(at, sh.checkpointStep()) {
		checkpoints++
	}
	d.profile.checkpoints = r.Bytes(checkpoints << (sh.gramBits - foldBits))
	uncounted := d.size
	for range r.Int(directCodes + maxOthers) {
		t := tally{r.Uint64(), r.Int(uncounted)}
		d.tallies, uncounted = append(d.tallies, t), uncounted-t.count
	}
	d.spellings = readBag(r, newBag(sh.key(forSpellings), sh.spellingCells))
	for height := range r.Between(min(d.size, 1), min(d.size, maxLevels)) {
		d.levels = append(d.levels, readBag(r, sh.levelBag(height)))
	}
	return d
}

// readBag fills an empty bag.
func readBag(r *varint.Reader, b *bag) *bag {
	n := r.Int(r.Len() + 1)
	for ; n > 1 && r.OK(); n-- {
		e := entry{weight: r.Fixed64(), item: r.Bytes(r.Count())}
		b.list = append(b.list, e)
		r.Check(e.weight < prime)
	}
	// A unit without long symbols has no cells for their spellings.
	r.Check(b.cells > 0 || n > 0 && len(b.list) == 0)
	if n == 0 && r.Check(r.Len() >= b.cells*cellBytes) {
		b.table = b.asTable()
		data, largest := r.Bytes(b.cells*cellBytes), uint64(0)
		for i := range b.table.cells {
			cell, words := &b.table.cells[i], data[i*cellBytes:][:cellBytes]
			for w := range cell {
				cell[w] = binary.LittleEndian.Uint64(words[8*w:])
				largest = max(largest, cell[w])
			}
		}
		r.Check(largest < prime)
	}
	return b
}
