package joinsteps

import (
	"cmp"
	"context"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() { register.DoFn1x1[*schemas.Batch, *schemas.Batch](&renumberFn{}) }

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

// clusterReduction finds the connected components. It keeps every id in memory,
// but no link.
type clusterReduction struct{ Folder string }

// components is a union-find over values, in which a root is the earliest.
type components struct {
	byFirst map[uint64]int32
	values  []component
}

type component struct {
	holders
	parent int32
	size   int64  // of a root
	id     []byte // of the first row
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
	x, y := c.root(c.value(r.Uint())), c.root(c.value(r.Uint()))
	if c.values[x].first > c.values[y].first {
		x, y = y, x
	}
	c.values[y].parent = x
}

func (r clusterReduction) NewReducer() (stage.Reducer, error) {
	return func(ctx context.Context, _ int, sent []*schemas.Batch, out *stage.Output) error {
		fetcher := &shelf.Fetcher{Folder: r.Folder}
		defer fetcher.Close()
		c := components{byFirst: make(map[uint64]int32)}
		if err := shuffle.Parcels(ctx, fetcher, sent, c.add); err != nil {
			return err
		}
		c.byFirst = nil

		type member struct {
			position uint64
			id       []byte
			root     int32
		}
		members, clusters := make([]member, 0, len(c.values)), int64(0)
		for v := range int32(len(c.values)) {
			rows, err := c.values[v].rows(ctx, fetcher)
			if err != nil {
				return err
			}
			root := c.root(v)
			for row := range rows {
				c.values[root].size++
				if row.position == c.values[root].first {
					c.values[root].id = row.id
					clusters++
				}
				members = append(members, member{row.position, row.id, root})
			}
		}
		slices.SortFunc(members, func(p, q member) int { return cmp.Compare(p.position, q.position) })
		for _, m := range members {
			columns := out.Add(3)
			columns[0].AppendString(string(m.id))
			columns[1].AppendString(string(c.values[m.root].id))
			columns[2].AppendInt64(c.values[m.root].size)
		}
		out.Counts.AddCounter("clusters", clusters)
		return nil
	}, nil
}
