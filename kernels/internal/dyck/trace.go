package dyck

import (
	"cmp"
	"slices"
)

// interval is s[from:end], known to be no worse than value.
type interval struct {
	from int
	cell
}

// trace returns the faults behind a cell of row 0.
func (t *table) trace(whole cell) []fault {
	var faults []fault
	for todo := []interval{{0, whole}}; len(todo) > 0; {
		in := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if in.from == int(in.end) {
			continue
		}
		b, ok := t.blockAt(in.from, in.end)
		switch {
		case !ok || b.value > in.value:
			todo, faults = t.takeApart(in, todo, faults)
		case b.point != 0:
			var seed interval
			seed, faults = t.traceWavefront(b.point-1, faults)
			todo = append(todo, seed)
		default:
			x, y := t.s[in.from], t.s[in.end-1]
			if x.Closes() || y != x.Partner() {
				faults = append(faults, fault{int32(in.from), in.end - 1})
			}
			todo = append(todo, interval{in.from + 1, cell{in.end - 1, b.value - t.value(t.c.pair(x, y))}})
		}
	}
	return faults
}

func (t *table) blockAt(from int, end int32) (block, bool) {
	blocks := t.blocksAt(from)
	n, ok := slices.BinarySearchFunc(blocks, end, func(b block, end int32) int { return cmp.Compare(b.end, end) })
	if !ok {
		return block{}, false
	}
	return blocks[n], true
}

// takeApart finds the singles and blocks that make up an interval, as a
// shortest path. Of equal paths it takes the one whose last block starts last,
// so that closers go with the innermost openers.
func (t *table) takeApart(in interval, todo []interval, faults []fault) ([]interval, []fault) {
	offer := func(from, end int, value int64) {
		if value <= in.value && end <= int(in.end) {
			if o := t.offer(end); value <= o.late {
				o.late, o.point = value, int32(from)
			}
		}
	}
	offer(in.from, in.from, 0)
	for at := in.from; t.todo.count > 0; {
		if at = t.todo.take(at); at == int(in.end) {
			break
		}
		value := t.slot(at).late
		offer(at, at+1, value+t.value(t.c.single(t.s[at])))
		for _, b := range t.blocksAt(at) {
			offer(at, int(b.end), value+b.value)
		}
	}
	for end := in.end; int(end) > in.from; {
		from := t.slot(int(end)).point
		if end == from+1 {
			faults = append(faults, fault{i: from})
		} else {
			todo = append(todo, interval{int(from), cell{end, t.slot(int(end)).late - t.slot(int(from)).late}})
		}
		end = from
	}
	return todo, faults
}
