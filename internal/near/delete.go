package near

import "math/bits"

// indexKeys is the most keys in one index of deletions: about 40 MB.
const indexKeys = 2 << 20

// deletions is an index of what is left of strings once some symbols are deleted.
// Strings of lengths m >= n within k edits have a common subsequence of m-k symbols.
type deletions struct {
	// The head of a chain is found by the high bits of a hash. Its own low entryBits
	// are the first entry, or 0. Each of the others is set if the chain has a hash with
	// that mark, which saves most trips to memory.
	heads   []uint32
	shift   int
	entries []deletion
	seen    []uint32 // by row of a: the last turn in which it was reported
	turn    uint32   // counts the strings that were looked up

	// If owner is set, the index holds all of its strings, trimmed as first is.
	owner *segmentIndex
	first []uint32

	hashes []uint64
	chains []uint32
	tails  []tail
}

const entryBits = 22 // enough for indexKeys

func mark(hash uint64) uint32 {
	return 1 << entryBits << (uint32(uint16(hash>>24)) * (32 - entryBits) >> 16)
}

type deletion struct {
	check     uint32
	row, next uint32
}

// tail is the hash of a suffix, and the base to the power of its length.
type tail struct{ hash, power uint64 }

// oneIndex reports whether the deletions of a fit in one index.
func (l *lists) oneIndex() bool { return float64(len(l.a))*choose(len(l.a[0]), l.k) <= indexKeys }

func (j *Joiner) delete(l *lists) {
	j.Taken.Delete++
	d := &j.deletions
	each := int(choose(len(l.a[0]), l.k))
	block := indexKeys / each
	for first := 0; first < len(l.a); first += block {
		end, start := min(first+block, len(l.a)), first
		if l.self || l.index == nil || d.owner != l.index || !sameSymbols(d.first, l.a[0]) {
			d.reset(end-first, each)
			for x := first; x < end && !l.self; x++ {
				d.enumerate(l.a[x], l.k)
				d.insert(x - first)
			}
		}
		if !l.self {
			start = 0
		}
		for y := start; y < len(l.b) && !j.stopped(each); y++ {
			d.enumerate(l.b[y], l.k-(len(l.a[0])-len(l.b[0])))
			d.lookUp(func(row int) { l.found(first+row, y) })
			if l.self && y < end {
				d.insert(y - first)
			}
		}
		if block >= len(l.a) && !j.canceled {
			d.owner, d.first = l.index, l.a[0]
		}
	}
}

// sameSymbols reports whether two strings are the same memory.
func sameSymbols(x, y []uint32) bool { return len(x) == len(y) && &x[0] == &y[0] }

func (d *deletions) reset(rows, each int) {
	d.shift = 64 - bits.Len(uint(rows*each/2))
	d.heads, d.seen, d.entries = resize(d.heads, 1<<(64-d.shift)), resize(d.seen, rows), resize(d.entries, 1+rows*each)[:1]
	clear(d.heads)
	clear(d.seen)
	d.owner, d.turn = nil, 0
}

// lookUp reports each row that has one of d.hashes, once.
func (d *deletions) lookUp(found func(row int)) {
	// No branch depends on a head, so the processor waits for all of them together.
	chains, n := resize(d.chains, 2*len(d.hashes)+2), 0
	for _, hash := range d.hashes {
		head := d.heads[hash>>d.shift]
		chains[n], chains[n+1] = head&(1<<entryBits-1), uint32(hash>>8)
		if head&mark(hash) != 0 {
			n += 2
		}
	}
	d.chains = chains
	d.turn++
	for i := 0; i < n; i += 2 {
		for at, check := chains[i], chains[i+1]; at != 0; {
			e := &d.entries[at]
			if at = e.next; e.check == check && d.seen[e.row] != d.turn {
				d.seen[e.row] = d.turn
				found(int(e.row))
			}
		}
	}
}

func (d *deletions) insert(row int) {
	for _, hash := range d.hashes {
		head := &d.heads[hash>>d.shift]
		d.entries = append(d.entries, deletion{uint32(hash >> 8), uint32(row), *head & (1<<entryBits - 1)})
		*head = *head&^(1<<entryBits-1) | mark(hash) | uint32(len(d.entries)-1)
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
