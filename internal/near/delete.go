package near

import "math/bits"

// indexKeys is the most keys in one index of deletions: about 40 MB.
const indexKeys = 2 << 20

// deletions is an index of what is left of strings once some symbols are deleted.
// Strings of lengths m >= n within k edits have a common subsequence of m-k symbols.
type deletions struct {
	heads   []int32 // by hash; 0 ends a chain
	entries []deletion
	seen    []int32 // by row of a: the last row of b that it was reported with, plus 1

	hashes []uint64
	tails  []tail
}

type deletion struct {
	check     uint32
	row, next int32
}

// tail is the hash of a suffix, and the base to the power of its length.
type tail struct{ hash, power uint64 }

// oneIndex reports whether the deletions of a fit in one index.
func (l *lists) oneIndex() bool { return float64(len(l.a))*choose(len(l.a[0]), l.k) <= indexKeys }

func (j *Joiner) delete(l *lists) {
	j.Taken.Delete++
	d := &j.deletions
	each := int(choose(len(l.a[0]), l.k))
	block := max(1, indexKeys/each)
	for first := 0; first < len(l.a); first += block {
		end := min(first+block, len(l.a))
		shift := 64 - bits.Len(uint((end-first)*each))
		d.heads, d.seen, d.entries = resize(d.heads, 1<<(64-shift)), resize(d.seen, end-first), resize(d.entries, 1)
		clear(d.heads)
		clear(d.seen)
		start := first
		if !l.self {
			for x := first; x < end; x++ {
				d.enumerate(l.a[x], l.k)
				d.insert(x-first, shift)
			}
			start = 0
		}
		for y := start; y < len(l.b) && !j.stopped(each); y++ {
			d.enumerate(l.b[y], l.k-(len(l.a[0])-len(l.b[0])))
			for _, hash := range d.hashes {
				for at := d.heads[hash>>shift]; at != 0; {
					e := &d.entries[at]
					if at = e.next; e.check == uint32(hash>>8) && d.seen[e.row] != int32(y+1) {
						d.seen[e.row] = int32(y + 1)
						l.found(first+int(e.row), y)
					}
				}
			}
			if l.self && y < end {
				d.insert(y-first, shift)
			}
		}
	}
}

func (d *deletions) insert(row, shift int) {
	for _, hash := range d.hashes {
		head := &d.heads[hash>>shift]
		d.entries = append(d.entries, deletion{uint32(hash >> 8), int32(row), *head})
		*head = int32(len(d.entries) - 1)
	}
}

// enumerate sets d.hashes to those of s without k of its symbols.
func (d *deletions) enumerate(s []uint32, k int) {
	d.tails = resize(d.tails, len(s)+1)
	t := tail{0, 1}
	for i := len(s); i > 0; i-- {
		d.tails[i], t = t, tail{t.hash + t.power*uint64(s[i-1]), t.power * base}
	}
	if d.hashes = d.hashes[:0]; k == 0 {
		d.hashes = append(d.hashes, t.hash*base)
	} else {
		d.enumerateFrom(s, 0, k, 0)
	}
}

// enumerateFrom deletes k > 0 symbols of s[from:]. What came before has hash h.
func (d *deletions) enumerateFrom(s []uint32, from, k int, h uint64) {
	for i := from; i+k <= len(s); i++ {
		switch {
		case i > from && s[i] == s[i-1]: // the same as deleting the symbol before
		case k == 1:
			d.hashes = append(d.hashes, (h*d.tails[i+1].power+d.tails[i+1].hash)*base)
		default:
			d.enumerateFrom(s, i+1, k-1, h)
		}
		h = h*base + uint64(s[i])
	}
}
