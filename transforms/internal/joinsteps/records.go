package joinsteps

import (
	"context"
	"encoding/binary"
	"iter"
	"math/bits"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
)

// heldBytes is the longest value, or list of rows, that travels in records. A
// longer one goes on the shelf.
const heldBytes = 256

// A row's position has the number of its split in the high bits, and the row's
// number within its file in the low rowBits.
// Positions are in input order, and those of the left side come first.
const rowBits = 36

func (s *setup) side(position uint64) int {
	if s.Against && int(position>>rowBits) >= s.RightSplit {
		return 1
	}
	return 0
}

// bucket spreads positions, or hashes, over the buckets.
func (s *setup) bucket(key uint64) int {
	bucket, _ := bits.Mul64(key*0x9E3779B97F4A7C15, uint64(s.Buckets))
	return int(bucket)
}

// holders is the rows that have one value.
type holders struct {
	first   uint64       // the least position, which also names the value
	list    shelf.Handle // for each row in order: its position minus first, its id, its kept cells
	encoded []byte       // the two fields above, as a record has them
}

func takeHolders(r *shuffle.Record) holders {
	start := *r
	h := holders{first: r.Uint(), list: r.Field()}
	h.encoded = start[:len(start)-len(*r)]
	return h
}

// holder is one of those rows.
type holder struct {
	position uint64
	id, kept []byte
}

func takeHolder(list *shuffle.Record, first uint64) holder {
	return holder{position: first + list.Uint(), id: list.Field(), kept: list.Field()}
}

// rows returns the rows in order.
func (h holders) rows(ctx context.Context, f *shelf.Fetcher) (iter.Seq[holder], error) {
	list, err := f.Get(ctx, h.list)
	return func(yield func(holder) bool) {
		for r := shuffle.Record(list); len(r) > 0 && yield(takeHolder(&r, h.first)); {
		}
	}, err
}

// entry is a distinct value. It is written in the order of its fields.
type entry struct {
	form  form
	block []byte
	holders
	value  shelf.Handle
	length int    // of the image
	image  []byte // empty if it is long, or quick to make again
}

func (e *entry) read(r shuffle.Record) {
	e.form, e.block = form(r.Byte()), r.Field()
	e.holders = takeHolders(&r)
	e.value, e.length = r.Field(), int(r.Uint())
	e.image = r
}

// A record for [matchReduction] starts with a word and a byte. For an entry under
// one of its keys they are the key's group and role, and the entry follows. For
// a pair the byte is pairRole, and the rest is as in pairRecord.
const (
	keyBytes = 8 + 1
	pairRole = 0xFF
)

func takeKey(r *shuffle.Record) near.Key { return near.Key{Group: r.Word(), Role: r.Byte()} }

// appendPair appends the record of a candidate, given the first position and
// the handle of each entry.
func appendPair(dst []byte, x, y uint64, entryX, entryY shelf.Handle) []byte {
	if x > y {
		x, y, entryX, entryY = y, x, entryY, entryX
	}
	dst = binary.AppendUvarint(append(binary.LittleEndian.AppendUint64(dst, x), pairRole), y)
	return shuffle.AppendField(shuffle.AppendField(dst, entryX), entryY)
}

type pairRecord struct {
	first   [2]uint64
	entries [2]shelf.Handle
}

func readPair(r shuffle.Record) (p pairRecord) {
	p.first[0] = r.Word()
	r.Byte()
	p.first[1], p.entries[0], p.entries[1] = r.Uint(), r.Field(), r.Field()
	return p
}
