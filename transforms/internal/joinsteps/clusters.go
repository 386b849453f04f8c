package joinsteps

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() { beam.RegisterType(reflect.TypeFor[renumberFn]()) }

// renumberFn moves batches to another split.
type renumberFn struct{ Split int }

func (fn *renumberFn) ProcessElement(b *schemas.Batch) *schemas.Batch {
	moved := *b
	moved.Split = fn.Split
	return &moved
}

// The first byte of a record for [clusterReduction].
const (
	clusterHolders = iota // the holders of a value
	clusterLink           // the first positions of two values that are within the bound
)

// clusterReduction finds the connected components and the duplicates. It keeps
// every id and every link in memory.
type clusterReduction struct {
	Folder string

	// SurvivorLeaves, if positive, asks for the rows that are no duplicates in place
	// of the clusters. It is the number of their Parquet leaf columns.
	SurvivorLeaves int
}

// components is a union-find over values, in which a root is the earliest.
type components struct {
	byFirst map[uint64]int32
	values  []component

	// links has a list for each value, of the earlier values that are near it. It is
	// in pages, so that it grows without being copied.
	links [][]link
	count int64
}

// link is a node of such a list. next is 1 more than the number of a link, or 0.
type link struct {
	earlier int32
	next    uint32
}

const (
	linkPage  = 1 << 12
	mostLinks = math.MaxUint32
	noValue   = -1
)

type component struct {
	holders
	parent int32
	size   int64  // of a root
	id     string // of the first row

	links    uint32 // the start of its list, as in link.next
	original int32  // the value whose duplicate the first row is, or noValue
}

func (c *components) value(first uint64) int32 {
	v, ok := c.byFirst[first]
	if !ok {
		v = int32(len(c.values))
		c.byFirst[first], c.values = v, append(c.values, component{holders: holders{first: first}, parent: v})
	}
	return v
}

func (c *components) root(v int32) int32 {
	for c.values[v].parent != v {
		c.values[v].parent = c.values[c.values[v].parent].parent
		v = c.values[v].parent
	}
	return v
}

func (c *components) add(r shuffle.Record) {
	if r.Byte() == clusterHolders {
		h := takeHolders(&r)
		v := c.value(h.first)
		c.values[v].holders = h
		return
	}
	x, y := c.inOrder(c.value(r.Uint()), c.value(r.Uint()))
	if c.count++; c.count <= mostLinks {
		if c.count%linkPage == 1 {
			c.links = append(c.links, make([]link, 0, linkPage))
		}
		page := &c.links[len(c.links)-1]
		*page, c.values[y].links = append(*page, link{x, c.values[y].links}), uint32(c.count)
	}
	x, y = c.inOrder(c.root(x), c.root(y))
	c.values[y].parent = x
}

func (c *components) inOrder(x, y int32) (earlier, later int32) {
	if c.values[x].first > c.values[y].first {
		return y, x
	}
	return x, y
}

// findOriginals goes through the values in input order, and makes each a duplicate
// of the first earlier one that is near it and is no duplicate. It returns the others.
//
// The later rows of a value need no turn of their own: they are near the same rows as
// its first, so they are duplicates of that row or else of its original.
func (c *components) findOriginals() (survivors []int32) {
	order := make([]int32, len(c.values))
	for v := range order {
		order[v] = int32(v)
	}
	slices.SortFunc(order, func(x, y int32) int { return cmp.Compare(c.values[x].first, c.values[y].first) })
	for _, v := range order {
		original := int32(noValue)
		for next := c.values[v].links; next != 0; {
			l := c.links[(next-1)/linkPage][(next-1)%linkPage]
			if other := &c.values[l.earlier]; other.original == noValue && (original == noValue || other.first < c.values[original].first) {
				original = l.earlier
			}
			next = l.next
		}
		if c.values[v].original = original; original == noValue {
			survivors = append(survivors, v)
		}
	}
	c.links = nil
	return survivors
}

func (r clusterReduction) NewReducer() (stage.Reducer, error) {
	return func(ctx context.Context, _ int, sent []*schemas.Batch, out *stage.Output) error {
		fetcher := &shelf.Fetcher{Folder: r.Folder}
		defer fetcher.Close()
		c := components{byFirst: make(map[uint64]int32)}
		if err := shuffle.Parcels(ctx, fetcher, sent, c.add); err != nil {
			return err
		}
		if c.byFirst = nil; c.count > mostLinks {
			return fmt.Errorf("%d pairs are within the bound, and clusters can be made of %d at most; tighten the bound", c.count, int64(mostLinks))
		}
		survivors := c.findOriginals()
		if r.SurvivorLeaves > 0 {
			return c.writeSurvivors(ctx, fetcher, survivors, r.SurvivorLeaves, out)
		}
		return c.writeClusters(ctx, fetcher, out)
	}, nil
}

// writeSurvivors writes the id and the kept columns of the first row of some values.
func (c *components) writeSurvivors(ctx context.Context, f *shelf.Fetcher, values []int32, leaves int, out *stage.Output) error {
	needs := func(i int, handles []shelf.Handle) []shelf.Handle {
		if list := c.values[values[i]].list; list.Shelved() {
			return append(handles, list)
		}
		return handles
	}
	return fetchInTurn(ctx, f, len(values), needs, func(i int) error {
		list, err := f.Get(ctx, c.values[values[i]].list)
		if err == nil {
			row, columns := takeHolder((*shuffle.Record)(&list), 0), out.Add(leaves)
			columns[0].AppendString(view(row.id))
			shuffle.AddCells(columns[1:], row.kept)
		}
		return err
	})
}

// writeClusters writes the columns of [schemas.Clusters].
func (c *components) writeClusters(ctx context.Context, f *shelf.Fetcher, out *stage.Output) error {
	type member struct {
		position uint64
		id       string
		value    int32
	}
	members, clusters := make([]member, 0, len(c.values)), int64(0)
	for v := range int32(len(c.values)) {
		rows, err := c.values[v].rows(ctx, f)
		if err != nil {
			return err
		}
		root := c.root(v)
		if root == v {
			clusters++
		}
		for row := range rows {
			c.values[root].size++
			members = append(members, member{row.position, string(row.id), v})
			if row.position == c.values[v].first {
				c.values[v].id = members[len(members)-1].id
			}
		}
	}
	slices.SortFunc(members, func(p, q member) int { return cmp.Compare(p.position, q.position) })
	for _, m := range members {
		value, root, columns := &c.values[m.value], &c.values[c.root(m.value)], out.Add(4)
		columns[0].AppendString(m.id)
		columns[1].AppendString(root.id)
		columns[2].AppendInt64(root.size)
		switch {
		case value.original != noValue:
			columns[3].Put().AppendString(c.values[value.original].id)
		case m.position != value.first:
			columns[3].Put().AppendString(value.id)
		default:
			columns[3].PutNull()
		}
	}
	out.Counts.AddCounter("clusters", clusters)
	return nil
}
