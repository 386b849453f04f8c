package schemas

import (
	"encoding/binary"
	"errors"
	"maps"
	"slices"
)

// coderVersion is the first byte of an encoded batch. Batches only travel
// between workers of one job, so there is no need to read other versions.
const coderVersion = 1

var errCoded = errors.New("schemas: not an encoded batch")

// MarshalBinary encodes the batch for another worker.
func (b *Batch) MarshalBinary() ([]byte, error) {
	c := coder{buf: []byte{coderVersion}}
	c.batch(b)
	return c.buf, nil
}

// UnmarshalBinary decodes what [Batch.MarshalBinary] wrote.
func (b *Batch) UnmarshalBinary(data []byte) error {
	if len(data) == 0 || data[0] != coderVersion {
		return errCoded
	}
	*b = Batch{}
	c := coder{buf: data[1:], decoding: true}
	c.batch(b)
	if c.failed || len(c.buf) > 0 {
		return errCoded
	}
	return nil
}

// coder walks a batch in either direction, so the two cannot drift apart.
type coder struct {
	buf              []byte
	decoding, failed bool
}

func (c *coder) batch(b *Batch) {
	c.origin(&b.Origin)
	codeInt(c, &b.Rows)
	codeSlice(c, &b.Values, func(v *Values) {
		c.column(&v.Column)
		codeSlice(c, &v.Lists, c.flag)
	})
	codeSlice(c, &b.Columns, c.column)
	codeSlice(c, &b.Kept, func(s *Shape) {
		codeInt(c, &s.Width)
		codeInt(c, &s.MaxDef)
		codeInt(c, &s.MaxRep)
	})
	codeSlice(c, &b.Faults, func(f *Fault) {
		codeInt(c, &f.Row)
		c.text(&f.Cause)
		c.flag(&f.Placed)
		codeInt(c, &f.Side)
		c.flag(&f.Missing)
	})
	c.column(&b.Rejects[0])
	c.column(&b.Rejects[1])
	c.counts(&b.Counts)
}

func (c *coder) origin(o *Origin) {
	c.text(&o.Run)
	codeInt(c, &o.Workers)
	codeInt(c, &o.Input)
	c.text(&o.File)
	codeInt(c, &o.FirstRow)
	codeSlice(c, &o.Lines, func(v *int64) { codeInt(c, v) })
	codeSlice(c, &o.Places, func(places *[2]Place) {
		for i := range places {
			c.text(&places[i].File)
			codeInt(c, &places[i].Row)
		}
	})
	codeInt(c, &o.Split)
	codeInt(c, &o.Seq)
	c.flag(&o.Last)
	c.flag(&o.More)
	codeInt(c, &o.Bucket)
	codeInt(c, &o.ReadRows)
	codeInt(c, &o.ValueBytes)
	codeInt(c, &o.FileBytes)
}

func (c *coder) counts(n *Counts) {
	codeInt(c, &n.Rows)
	c.tally(&n.Status)
	codeInt(c, &n.Symbols)
	codeInt(c, &n.KernelSymbols)
	c.tally(&n.Counters)
	codeSlice(c, &n.Notes, c.text)
	c.text(&n.FirstError)
}

func (c *coder) tally(m *map[string]int64) {
	keys := slices.Sorted(maps.Keys(*m))
	codeSlice(c, &keys, c.text)
	for _, key := range keys {
		n := (*m)[key]
		if codeInt(c, &n); c.decoding {
			count(m, key, n)
		}
	}
}

func (c *coder) column(col *Column) {
	c.bytes(&col.Data)
	codeSlice(c, &col.Ends, func(v *uint32) { codeInt(c, v) })
	c.bytes(&col.Def)
	c.bytes(&col.Rep)
}

func codeInt[T int | int64 | ~uint8 | uint32](c *coder, v *T) {
	if !c.decoding {
		c.buf = binary.AppendUvarint(c.buf, uint64(*v))
		return
	}
	u, n := binary.Uvarint(c.buf)
	if n <= 0 {
		c.failed = true
		return
	}
	*v, c.buf = T(u), c.buf[n:]
}

// length codes the length of something whose items take a byte or more each.
func (c *coder) length(n int) int {
	codeInt(c, &n)
	if c.decoding && (n < 0 || n > len(c.buf)) {
		c.failed = true
		return 0
	}
	return n
}

func codeSlice[T any](c *coder, s *[]T, item func(*T)) {
	if n := c.length(len(*s)); c.decoding && n > 0 && !c.failed {
		*s = make([]T, n)
	}
	for i := range *s {
		item(&(*s)[i])
	}
}

func (c *coder) bytes(b *[]byte) {
	if n := c.length(len(*b)); c.decoding {
		*b, c.buf = append([]byte(nil), c.buf[:n]...), c.buf[n:]
	} else {
		c.buf = append(c.buf, *b...)
	}
}

func (c *coder) text(s *string) {
	b := []byte(*s)
	if c.bytes(&b); c.decoding {
		*s = string(b)
	}
}

func (c *coder) flag(b *bool) {
	n := 0
	if *b {
		n = 1
	}
	if codeInt(c, &n); c.decoding {
		*b = n != 0
	}
}
