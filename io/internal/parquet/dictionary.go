package parquet

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/editbeam/editbeam/schemas"
)

// maxHeldDictionary is the largest dictionary of strings that is kept in memory.
// Writers aim at 1 MiB, but pyarrow looks only after every 1,024 values, so the
// first thousand documents of a row group all land in its dictionary.
const maxHeldDictionary = 16 << 20

// dictionary gives the entries of a dictionary page.
//
// Writers number entries as they first meet them, so a large dictionary of
// distinct documents is asked for in order, and is streamed. At the first step
// backwards it is copied to a temporary file.
type dictionary struct {
	leaf   schemas.Leaf
	page   page
	exists bool
	loaded bool
	body   body

	held     schemas.Column
	streamed bool
	next     int // the entry at which the stream stands
	spill    *os.File
	ends     []uint32 // of the entries in spill
}

func (d *dictionary) load() error {
	if !d.exists {
		return corrupt("a page refers to a dictionary that is not there")
	}
	if d.loaded {
		return nil
	}
	d.body.open(d.page, nil)
	d.loaded, d.next = true, 0
	if d.streamed = d.leaf.Type == schemas.Bytes && d.page.size > maxHeldDictionary; d.streamed {
		return d.body.err
	}
	if d.held.Reset(); d.leaf.Type == schemas.Bytes {
		readPlainBytes(&d.body, &d.held, d.page.count, math.MaxInt)
		d.held.Data = slices.Grow(d.held.Data, 32) // for move32
	} else {
		d.held.Data = d.body.appendTo(d.held.Data, d.page.count*d.leaf.Width())
	}
	return d.body.finish()
}

// appendEntries appends entries to dst until its Data has reached limit, and
// returns how many: at least one.
func (d *dictionary) appendEntries(dst *schemas.Column, indexes []uint32, limit int) (int, error) {
	width := d.leaf.Width()
	for i, index := range indexes {
		at := len(dst.Data)
		switch {
		case at >= limit && i > 0:
			return i, nil
		case width > 0:
			dst.Data = append(dst.Data, d.held.Data[int(index)*width:][:width]...)
			continue
		case d.streamed:
			if err := d.appendLarge(dst, int(index)); err != nil {
				return i, err
			}
		default:
			if entry := d.held.Bytes(int(index)); len(entry) <= 32 && cap(dst.Data)-at >= 32 {
				move32(dst.Data[at:at+32], entry[:32])
				dst.Data = dst.Data[:at+len(entry)]
			} else {
				dst.Data = append(dst.Data, entry...)
			}
		}
		dst.End()
	}
	return len(indexes), nil
}

func (d *dictionary) appendLarge(dst *schemas.Column, index int) error {
	b := &d.body
	if d.spill == nil && index >= d.next {
		for ; d.next < index && b.err == nil; d.next++ {
			b.skip(b.length())
		}
		d.next++
		size := b.length()
		if size > MaxValue && size <= b.remaining() {
			return errValueLimit
		}
		dst.Data = b.appendTo(dst.Data, size)
		return b.err
	}
	if d.spill == nil {
		if err := d.copyToFile(); err != nil {
			return err
		}
	}
	start, at := uint32(0), len(dst.Data)
	if index > 0 {
		start = d.ends[index-1]
	}
	size := int(d.ends[index] - start)
	if size > MaxValue {
		return errValueLimit
	}
	dst.Data = slices.Grow(dst.Data, size)[:at+size]
	_, err := d.spill.ReadAt(dst.Data[at:], int64(start))
	return err
}

func (d *dictionary) copyToFile() (err error) {
	if d.spill, err = os.CreateTemp("", "editbeam-dictionary-"); err != nil {
		return fmt.Errorf("a large dictionary needs a temporary file: %w", err)
	}
	_ = os.Remove(d.spill.Name()) // where open files can be removed, a killed job leaves none
	w, b := bufio.NewWriterSize(d.spill, window), &d.body
	b.open(d.page, nil)
	d.ends = d.ends[:0]
	for end := 0; len(d.ends) < d.page.count && b.err == nil; {
		size := b.length()
		end += size
		d.ends = append(d.ends, uint32(end))
		for ; size > 0 && b.err == nil; size -= window {
			_, _ = w.Write(b.take(min(size, window))) // Flush reports the error
		}
	}
	return errors.Join(b.finish(), w.Flush())
}

// close forgets the dictionary, and checks the sum of one that was streamed.
func (d *dictionary) close() (err error) {
	if d.loaded {
		err = d.body.finish()
	}
	if d.spill != nil {
		_ = d.spill.Close() // nothing in it is needed any more
		_ = os.Remove(d.spill.Name())
	}
	d.exists, d.loaded, d.spill = false, false, nil
	return err
}
