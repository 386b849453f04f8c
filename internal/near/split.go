package near

import "slices"

// partition groups strings by one segment.
type partition struct {
	parts map[uint64]int32
	rows  [][]int32 // by part
}

func newPartition(c *cut, strings [][]uint32, segment int) partition {
	p := partition{parts: make(map[uint64]int32, len(strings)/4)}
	of, sizes := make([]int32, len(strings)), []int32(nil)
	for i, s := range strings {
		hash := c.hash(s, probe{segment: segment})
		part, ok := p.parts[hash]
		if !ok {
			part, sizes = int32(len(sizes)), append(sizes, 0)
			p.parts[hash] = part
		}
		of[i] = part
		sizes[part]++
	}
	memory := make([]int32, len(strings))
	p.rows = make([][]int32, len(sizes))
	for part, size := range sizes {
		p.rows[part], memory = memory[:0], memory[size:]
	}
	for i, part := range of {
		p.rows[part] = append(p.rows[part], int32(i))
	}
	return p
}

// split joins, for each probe, the strings that agree there, by what is left of
// them. It does nothing and returns false if another method looks quicker.
func (j *Joiner) split(l *lists, compare, deleting, splitting float64) bool {
	c := newCut(l.metric, informedBounds(l.a, l.k), len(l.b[0]))
	partitions := make([]partition, l.k+1)
	for segment := range partitions {
		partitions[segment] = newPartition(c, l.a, segment)
	}
	const sample = 64
	met := 0
	for i := range uint64(sample) {
		y := l.b[mix(i+1)%uint64(len(l.b))]
		for _, p := range c.probes {
			if part, ok := partitions[p.segment].parts[c.hash(y, p)]; ok {
				met += len(partitions[p.segment].rows[part])
			}
		}
	}
	share := splitting/compare + float64(met)/float64(sample*len(l.a))
	if share > l.slack || l.oneIndex() && share*compare > deleting {
		return false
	}

	j.Taken.Split++
	var hits []uint64 // part<<32 | row of b
	var rows []int32
	for number, p := range c.probes {
		in := partitions[p.segment]
		inner := lists{metric: l.metric, k: l.k, slack: l.slack / max(1.25, share)}
		if inner.self = l.self && p.shift == 0 && !p.swap; inner.self {
			for _, rows := range in.rows {
				j.joinRests(l, inner, c, number, rows, rows)
			}
			continue
		}
		if hits = hits[:0]; j.stopped(len(l.b)) {
			break
		}
		for i, y := range l.b {
			if part, ok := in.parts[c.hash(y, p)]; ok {
				hits = append(hits, uint64(part)<<32|uint64(i))
			}
		}
		slices.Sort(hits)
		for i, hit := range hits {
			if rows = append(rows, int32(hit)); i+1 == len(hits) || hits[i+1]>>32 != hit>>32 {
				j.joinRests(l, inner, c, number, in.rows[hit>>32], rows)
				rows = rows[:0]
			}
		}
	}
	return true
}

// joinRests finds the pairs that a probe owns among some rows of each list.
func (j *Joiner) joinRests(l *lists, inner lists, c *cut, number int, rowsA, rowsB []int32) {
	inner.found = func(x, y int) {
		if x, y = int(rowsA[x]), int(rowsB[y]); (!l.self || x < y) && c.owns(l.a[x], l.b[y], number) {
			l.found(x, y)
		}
	}
	p := c.probes[number]
	rests := func(list [][]uint32, rows []int32, p probe) [][]uint32 {
		out := make([][]uint32, len(rows))
		if fewPairs(len(rowsA), len(rowsB)) {
			return out // they are not looked at
		}
		memory := make([]uint32, 0, len(rows)*len(list[0]))
		for i, row := range rows {
			out[i] = c.rest(memory[len(memory):], list[row], p)
			memory = memory[:len(memory)+len(out[i])]
		}
		return out
	}
	if inner.a = rests(l.a, rowsA, probe{segment: p.segment}); inner.self {
		inner.b = inner.a
	} else {
		inner.b = rests(l.b, rowsB, p)
	}
	j.join(inner)
}
