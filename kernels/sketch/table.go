package sketch

import (
	"encoding/binary"
	"math/bits"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

const (
	// prime is the modulus of all sums.
	prime = simd.Prime

	// A word of a fragment holds 7 bytes. Its 5 spare bits are zero, which tells
	// a cell with one fragment from a cell with several.
	wordBytes     = 7
	wordLimit     = 1 << (8 * wordBytes)
	fragmentBytes = 6 * wordBytes
	cellBytes     = 64

	// A fragment's head is the low idBits of its item's id, below its index.
	idBits = 40
)

// cell is a sum of weight × (1, head, six words) over fragments.
type cell = [8]uint64

// table is an invertible Bloom lookup table of items of any length. An item is
// cut into fragments, and each is added to four cells.
type table struct {
	cells  []cell
	key    uint64
	padded []byte
}

// invMod is a to the power prime-2.
func invMod(a uint64) uint64 {
	power := uint64(1)
	for e := uint64(prime - 2); e > 0; e, a = e>>1, simd.MulMod(a, a) {
		if e&1 == 1 {
			power = simd.MulMod(power, a)
		}
	}
	return power
}

func subtract(c, d *cell) {
	for i := range c {
		c[i] = simd.AddMod(c[i], prime-d[i])
	}
}

// places returns the four different cells of a fragment.
func (t *table) places(head uint64) (a, b, c, d int) {
	for h, n := head^t.key, uint64(len(t.cells)); ; h += golden {
		// Each product takes the next digit, in base n, of a fraction.
		u := mix(h)
		a, u := bits.Mul64(u, n)
		b, u := bits.Mul64(u, n)
		c, u := bits.Mul64(mix(u), n)
		d, _ := bits.Mul64(u, n)
		if a != b && a != c && a != d && b != c && b != d && c != d {
			return int(a), int(b), int(c), int(d)
		}
	}
}

// add adds weight times the item, which is framed by its length and zeros.
func (t *table) add(id uint64, item []byte, weight uint64) {
	var zeros [fragmentBytes + 2]byte
	t.padded = append(binary.AppendUvarint(t.padded[:0], uint64(len(item))), item...)
	n := len(t.padded)
	t.padded = append(t.padded, zeros[:]...)
	for at, head := 0, id%(1<<idBits); at < n; at, head = at+fragmentBytes, head+1<<idBits {
		a, b, c, d := t.places(head)
		simd.Scatter(&[4]*cell{&t.cells[a], &t.cells[b], &t.cells[c], &t.cells[d]}, weight, head, (*[len(zeros)]byte)(t.padded[at:]))
	}
}

// peel empties the table as far as it can, and passes each item that it has
// read in full to found.
func (t *table) peel(found func(item []byte)) {
	fragments := map[uint64][]byte{}
	var firsts []uint64
	queue := make([]int, len(t.cells))
	for i := range queue {
		queue[i] = i
	}
	// Each fragment empties a cell for good, unless the table is corrupt.
	for peeled := 0; len(queue) > 0 && peeled < len(t.cells); {
		at := queue[len(queue)-1]
		queue = queue[:len(queue)-1]
		head, fragment := t.alone(at)
		if fragment == nil {
			continue
		}
		if peeled, fragments[head] = peeled+1, fragment; head>>idBits == 0 {
			firsts = append(firsts, head)
		}
		alone := t.cells[at]
		a, b, c, d := t.places(head)
		for _, p := range [4]int{a, b, c, d} {
			subtract(&t.cells[p], &alone)
			queue = append(queue, p)
		}
	}
	for _, head := range firsts {
		length, n := binary.Uvarint(fragments[head])
		if n <= 0 {
			continue
		}
		item := fragments[head][n:]
		for head += 1 << idBits; uint64(len(item)) < length && fragments[head] != nil; head += 1 << idBits {
			item = append(item, fragments[head]...)
		}
		if uint64(len(item)) >= length {
			found(item[:length])
		}
	}
}

// alone returns the fragment in a cell that holds exactly one, or else nil.
func (t *table) alone(at int) (head uint64, fragment []byte) {
	if t.cells[at][0] == 0 {
		return 0, nil
	}
	words, inverse := t.cells[at], invMod(t.cells[at][0])
	for i := range words {
		if words[i] = simd.MulMod(words[i], inverse); words[i] >= wordLimit {
			return 0, nil
		}
	}
	if a, b, c, d := t.places(words[1]); at != a && at != b && at != c && at != d {
		return 0, nil
	}
	for _, word := range words[2:] {
		fragment = binary.LittleEndian.AppendUint64(fragment, word)[:len(fragment)+wordBytes]
	}
	return words[1], fragment
}
