package near

import (
	"cmp"
	"slices"
)

// segmentIndex is a list of strings, grouped by each of their segments.
type segmentIndex struct {
	first      []uint32 // of the strings, as they were trimmed
	bounds     []int
	partitions []partition
}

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
	index := cmp.Or(l.index, new(segmentIndex))
	if !sameSymbols(index.first, l.a[0]) {
		*index = segmentIndex{first: l.a[0], bounds: informedBounds(l.a, l.k)}
	}
	c := newCut(l.metric, index.bounds, len(l.b[0]))
	for len(index.partitions) <= l.k {
		index.partitions = append(index.partitions, newPartition(c, l.a, len(index.partitions)))
	}
	partitions := index.partitions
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
	inner := lists{metric: l.metric, k: l.k, slack: l.slack / max(1.25, share)}
	for first, end := 0, 0; first < len(c.probes) && !j.stopped(len(l.b)); first = end {
		segment := c.probes[first].segment
		for end < len(c.probes) && c.probes[end].segment == segment {
			end++
		}
		in := partitions[segment]
		var rows []int32
		for i, hits := range in.lookUp(l, c, c.probes[first:end]) {
			if inner.self = l.self && c.probes[first+i].inPlace(); inner.self {
				for _, rows := range in.rows {
					j.joinRests(l, inner, c, first+i, rows, rows)
				}
			}
			slices.Sort(hits)
			for at, hit := range hits {
				if rows = append(rows, int32(hit)); at+1 == len(hits) || hits[at+1]>>32 != hit>>32 {
					j.joinRests(l, inner, c, first+i, in.rows[hit>>32], rows)
					rows = rows[:0]
				}
			}
		}
	}
	return true
}

// lookUp returns for each probe of one segment the rows of b in which it finds a
// part, each as part<<32 | row. A self-join needs none for the probe in place.
func (p partition) lookUp(l *lists, c *cut, probes []probe) [][]uint64 {
	hits := make([][]uint64, len(probes))
	start, end := c.bounds[probes[0].segment], c.bounds[probes[0].segment+1]
	weight := power(end - start - 1)
	for row, y := range l.b {
		shift, rolling := probes[0].shift, c.hash(y, probes[0])
		for i, at := range probes {
			for ; shift < at.shift; shift++ {
				rolling = (rolling-weight*uint64(y[start+shift]))*base + uint64(y[end+shift])
			}
			hash := rolling
			if at.swap {
				hash += uint64(y[end+shift]) - uint64(y[end+shift-1])
			} else if l.self && shift == 0 {
				continue
			}
			if part, ok := p.parts[hash]; ok {
				hits[i] = append(hits[i], uint64(part)<<32|uint64(row))
			}
		}
	}
	return hits
}

// joinRests finds the pairs that a probe owns among some rows of each list.
func (j *Joiner) joinRests(l *lists, inner lists, c *cut, number int, rowsA, rowsB []int32) {
	if inner.self && len(rowsA) < 2 {
		return
	}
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
