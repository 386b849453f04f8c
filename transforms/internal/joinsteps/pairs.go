package joinsteps

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

// pairWriter makes the results of a join, or sends them on to be put in order.
type pairWriter struct {
	setup   *setup
	fetcher *shelf.Fetcher
	sender  *shuffle.Sender
	out     *stage.Output
	record  []byte
}

func newPairWriter(s *setup) pairWriter {
	return pairWriter{setup: s, fetcher: &shelf.Fetcher{Folder: s.Folder}, sender: new(shuffle.Sender)}
}

func (w *pairWriter) start(out *stage.Output) {
	w.out = out
	w.sender.Start(out)
}

func (w *pairWriter) write(left, right *holder, s *score) {
	if !w.setup.InOrder {
		addPair(w.out.Add(w.setup.Leaves), left, right, s)
		return
	}
	w.record = s.appendTo(w.record[:0])
	for _, h := range [2]*holder{left, right} {
		w.record = shuffle.AppendField(shuffle.AppendField(binary.AppendUvarint(w.record, h.position), h.id), h.kept)
	}
	bucket, _ := slices.BinarySearch(w.setup.Cuts, left.position)
	w.sender.Send(mainOutlet, bucket, w.record)
}

// addPair fills the columns of [schemas.Pairs].
func addPair(c []schemas.Column, left, right *holder, s *score) {
	c[0].Data, c[1].Data = append(c[0].Data, left.id...), append(c[1].Data, right.id...)
	c[0].End()
	c[1].End()
	c[2].AppendDouble(s.distance)
	c[3].AppendDouble(s.similarity)
	if len(c) > 4 {
		shuffle.AddCells(shuffle.AddCells(shuffle.AddCells(c[4:], s.edits), left.kept), right.kept)
	}
}

// pairOrderReduction sorts pairs by their left rows and then by their right rows, or
// with Best by rank before that.
type pairOrderReduction struct{ Setup setup }

func (o pairOrderReduction) NewReducer() (stage.Reducer, error) {
	type pair struct {
		left, right uint64
		rank        float64
		record      shuffle.Record
	}
	read := func(r shuffle.Record) (s score, left, right holder) {
		return takeScore(&r), takeHolder(&r, 0), takeHolder(&r, 0)
	}
	return func(ctx context.Context, _ int, sent []*schemas.Batch, out *stage.Output) error {
		fetcher := shelf.Fetcher{Folder: o.Setup.Folder}
		defer fetcher.Close()
		var pairs []pair
		err := shuffle.Parcels(ctx, &fetcher, sent, func(r shuffle.Record) {
			s, left, right := read(r)
			pairs = append(pairs, pair{left.position, right.position, o.Setup.rank(&s, 0).far * float64(min(o.Setup.Best, 1)), r})
		})
		if err != nil {
			return err
		}
		slices.SortFunc(pairs, func(p, q pair) int {
			if p.left != q.left {
				return cmp.Compare(p.left, q.left)
			}
			return cmp.Or(cmp.Compare(p.rank, q.rank), cmp.Compare(p.right, q.right))
		})
		for _, p := range pairs {
			s, left, right := read(p.record)
			addPair(out.Add(o.Setup.Leaves), &left, &right, &s)
		}
		return nil
	}, nil
}
