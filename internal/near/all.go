package near

import (
	"cmp"
	"context"
	"maps"
	"slices"
)

// JoinAll routes and joins strings that are all in memory. With two corpora, the
// first has that many strings. It reports each candidate once, with x < y.
func (j *Joiner) JoinAll(ctx context.Context, strings [][]uint32, first int, found func(x, y int)) error {
	return j.JoinTexts(ctx, strings, nil, first, found)
}

// JoinTexts is [Joiner.JoinAll] given also the texts, if any, whose images the
// strings are.
func (j *Joiner) JoinTexts(ctx context.Context, strings [][]uint32, texts []string, first int, found func(x, y int)) error {
	r := NewRouter(j.plan, j.limits)
	var members []Member
	// Cells are few and large, and so need no sorting. New memory takes longer than
	// finding their pairs, so each has only the rows and roles of its members.
	type seat struct {
		row  uint32
		role uint8
	}
	cells := map[uint64]*[]seat{}
	var keys []Key
	for i, s := range strings {
		row := Row{Length: len(s), String: s, Grams: r.Grams(nil, s), Order: uint64(i)}
		if j.plan.Against && i >= first {
			row.Side = 1
		}
		keys = r.Keys(keys[:0], &row)
		for _, key := range keys {
			if key.Group>>routeShift != byTile {
				members = appendDoubling(members, Member{key, row.Length, row.Order})
				continue
			}
			seats := cells[key.Group]
			if seats == nil {
				seats = new([]seat)
				cells[key.Group] = seats
			}
			*seats = appendDoubling(*seats, seat{uint32(i), key.Role})
		}
	}
	slices.SortFunc(members, func(a, b Member) int { return cmp.Compare(a.Group, b.Group) })

	var g Group
	g.Load = func(rows []int32) ([][]uint32, error) {
		out := make([][]uint32, len(rows))
		for i, row := range rows {
			out[i] = strings[g.Members[row].Order]
		}
		return out, nil
	}
	if texts != nil {
		g.Texts = func(rows []int32) ([]string, error) {
			out := make([]string, len(rows))
			for i, row := range rows {
				out[i] = texts[g.Members[row].Order]
			}
			return out, nil
		}
	}
	seen := map[[2]int]bool{}
	g.Found = func(x, y int) {
		p, q := &g.Members[x], &g.Members[y]
		pair := [2]int{int(min(p.Order, q.Order)), int(max(p.Order, q.Order))}
		if p.Repeats() {
			if seen[pair] {
				return
			}
			seen[pair] = true
		}
		found(pair[0], pair[1])
	}
	for _, cell := range slices.Sorted(maps.Keys(cells)) {
		g.Members = resize(g.Members, len(*cells[cell]))
		for i, s := range *cells[cell] {
			g.Members[i] = Member{Key{Group: cell, Role: s.role}, len(strings[s.row]), uint64(s.row)}
		}
		if err := j.Join(ctx, &g); err != nil {
			return err
		}
	}
	for len(members) > 0 {
		end := 1
		for end < len(members) && members[end].Group == members[0].Group {
			end++
		}
		g.Members, members = members[:end], members[end:]
		if err := j.Join(ctx, &g); err != nil {
			return err
		}
	}
	return nil
}

// appendDoubling is append, which would copy a long list five times.
func appendDoubling[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list))
	}
	return append(list, item)
}
