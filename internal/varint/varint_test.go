package varint

import (
	"encoding/binary"
	"math"
	"testing"
)

func TestWhatIsWrittenIsRead(t *testing.T) {
	data := append(Append(nil, 0, 300, math.MaxInt, 2), "abc"...)
	r := NewReader(binary.LittleEndian.AppendUint64(binary.AppendUvarint(data, math.MaxUint64), 7))
	if r.Int(0) != 0 || r.Between(300, 300) != 300 || r.Int(math.MaxInt) != math.MaxInt || string(r.Bytes(r.Count())) != "ab" ||
		r.Byte() != 'c' || r.Uint64() != math.MaxUint64 || r.Done() || r.Fixed64() != 7 || !r.Done() {
		t.Errorf("a value differs, with %d bytes to go", r.Len())
	}
}

func TestAFaultIsFinal(t *testing.T) {
	huge := binary.AppendUvarint(nil, 1<<63)
	for name, c := range map[string]struct {
		data []byte
		read func(*Reader)
	}{
		"cut short":      {[]byte{0x80}, func(r *Reader) { r.Uint64() }},
		"too large":      {[]byte{5, 1}, func(r *Reader) { r.Int(4) }},
		"too small":      {[]byte{5, 1}, func(r *Reader) { r.Between(6, 9) }},
		"empty range":    {[]byte{0, 1}, func(r *Reader) { r.Int(-1) }},
		"past an int":    {huge, func(r *Reader) { r.Int(math.MaxInt) }},
		"large count":    {[]byte{9, 1}, func(r *Reader) { r.Count() }},
		"negative bytes": {[]byte{1}, func(r *Reader) { r.Bytes(-1) }},
		"short word":     {[]byte{1}, func(r *Reader) { r.Fixed64() }},
	} {
		r := NewReader(c.data)
		c.read(&r)
		if r.OK() || r.Done() || r.Check(true) || r.Len() > 0 || r.Between(3, 9) != 3 || r.Byte() != 0 || r.Bytes(0) != nil {
			t.Errorf("%s: the reader went on", name)
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add([]byte{2, 'a', 'b', 0x80, 1}, 3, 200)
	f.Fuzz(func(t *testing.T, data []byte, least, most int) {
		least = max(least, 0)
		for r := NewReader(data); r.Len() > 0; {
			r.Bytes(r.Count())
			if v := r.Between(least, most); v < least || v > most && r.OK() {
				t.Fatalf("%d is not from %d to %d", v, least, most)
			}
		}
	})
}
