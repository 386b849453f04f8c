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
	ends   []int // of each string's hashes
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
			if !l.self {
				j.eachDeleted(l.a[first:end], l.k, each, d.insert)
			}
		}
		if !l.self {
			start = 0
		}
		j.eachDeleted(l.b[start:], l.k-(len(l.a[0])-len(l.b[0])), each, func(y int, hashes []uint64) {
			y += start
			d.lookUp(hashes, func(row int) { l.found(first+row, y) })
			if l.self && y < end {
				d.insert(y-first, hashes)
			}
		})
		if block >= len(l.a) && !j.canceled {
			d.owner, d.first = l.index, l.a[0]
		}
	}
}

// eachDeleted calls use with the hashes of each string without k of its symbols, of
// which there are at most each.
func (j *Joiner) eachDeleted(list [][]uint32, k, each int, use func(row int, hashes []uint64)) {
	// Nearly all the time goes in waiting for the index, unless the processor is asked
	// for this many places together.
	const together = 256
	d := &j.deletions
	for first := 0; first < len(list) && !j.stopped(max(each, together)); first += len(d.ends) {
		d.hashes, d.ends = d.hashes[:0], d.ends[:0]
		for next := first; next < len(list) && len(d.hashes) < together; next++ {
			d.enumerate(list[next], k)
			d.ends = append(d.ends, len(d.hashes))
		}
		d.warm()
		from := 0
		for i, end := range d.ends {
			use(first+i, d.hashes[from:end])
			from = end
		}
	}
}

// warm brings into the cache the heads of d.hashes, and the first two entries of the
// chains that may have them. No branch depends on what is read.
func (d *deletions) warm() {
	const cached = 32 << 10 // entries, which a processor's own cache holds
	if len(d.entries) < cached {
		return
	}
	d.chains = resize(d.chains, len(d.hashes))
	chains, n := d.chains, 0
	for i, hash := range d.hashes {
		chains[i] = d.heads[hash>>d.shift]
	}
	for i, hash := range d.hashes {
		head := chains[i]
		chains[n] = head & (1<<entryBits - 1)
		n += oneIf(head&mark(hash) != 0)
	}
	for range 2 {
		for i, at := range chains[:n] {
			chains[i] = d.entries[at].next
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

// lookUp reports each row that has one of some hashes, once.
func (d *deletions) lookUp(hashes []uint64, found func(row int)) {
	d.turn++
	for _, hash := range hashes {
		head := d.heads[hash>>d.shift]
		if head&mark(hash) == 0 {
			continue
		}
		for at := head & (1<<entryBits - 1); at != 0; {
			e := &d.entries[at]
			if at = e.next; e.check == uint32(hash>>8) && d.seen[e.row] != d.turn {
				d.seen[e.row] = d.turn
				found(int(e.row))
			}
		}
	}
}

func (d *deletions) insert(row int, hashes []uint64) {
	for _, hash := range hashes {
		head := &d.heads[hash>>d.shift]
		d.entries = append(d.entries, deletion{uint32(hash >> 8), uint32(row), *head & (1<<entryBits - 1)})
		*head = *head&^(1<<entryBits-1) | mark(hash) | uint32(len(d.entries)-1)
	}
}

// enumerate adds to d.hashes those of s without k of its symbols.
func (d *deletions) enumerate(s []uint32, k int) {
	d.tails = resize(d.tails, len(s)+1)
	t := tail{0, 1}
	for i := len(s); i > 0; i-- {
		d.tails[i], t = t, tail{t.hash + t.power*uint64(s[i-1]), t.power * base}
	}
	if k == 0 {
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
