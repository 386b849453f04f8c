package joinsteps

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

// distinctReduction fails if an id is repeated. It makes one entry of all rows
// with the same value, so that duplicates are filtered and verified once, and
// sends it to the bucket of each of its keys.
type distinctReduction struct {
	Setup setup
	Files []string
}

func (d distinctReduction) NewReducer() (stage.Reducer, error) {
	w := &collapser{imager: newImager(&d.Setup), shelver: shelf.Shelver{Folder: d.Setup.Folder}}
	fetcher := shelf.Fetcher{Folder: d.Setup.Folder}
	var records shuffle.Groups
	return func(ctx context.Context, _ int, sent []*schemas.Batch, out *stage.Output) error {
		defer fetcher.Forget()
		defer w.shelver.Abort()
		w.sender.Start(out)
		if err := shuffle.Parcels(ctx, &fetcher, sent, func(r shuffle.Record) { records.Add(xxh3.Hash(identityOf(r)), r) }); err != nil {
			return err
		}
		values := int64(0)
		for rows := range records.Drain(func(a, b shuffle.Record) int { return bytes.Compare(identityOf(a), identityOf(b)) }) {
			slices.SortFunc(rows, func(a, b shuffle.Record) int { return cmp.Compare(positionOf(a), positionOf(b)) })
			if identity := identityOf(rows[0]); identity[0] != idIdentity {
				if err := w.collapse(ctx, rows); err != nil {
					return err
				}
				values++
			} else if len(rows) > 1 {
				return cause.Errorf("the id %.100q is repeated, in %s and in %s; a join needs ids that differ",
					identity[2:], d.place(positionOf(rows[0])), d.place(positionOf(rows[1])))
			}
		}
		w.sender.Flush()
		out.Counts.AddCounter("distinct_values", values)
		return w.shelver.Close()
	}, nil
}

func identityOf(r shuffle.Record) []byte { return r.Field() }

func positionOf(r shuffle.Record) uint64 {
	r.Field()
	return r.Uint()
}

func (d distinctReduction) place(position uint64) string {
	return fmt.Sprintf("%s: row %d", d.Files[position>>rowBits], position&(1<<rowBits-1)+1)
}

// collapser makes entries. It is for one goroutine.
type collapser struct {
	*imager
	sender  shuffle.Sender
	shelver shelf.Shelver

	list, entry, record []byte
	handle              shelf.Handle
	row                 near.Row
	keys                []near.Key
}

// collapse makes one entry of the records of [signStage] that have one value, given
// in input order, and sends it under each of its keys.
func (w *collapser) collapse(ctx context.Context, rows []shuffle.Record) (err error) {
	first := positionOf(rows[0])
	var end, grams shuffle.Record
	w.list = w.list[:0]
	for i, r := range rows {
		r.Field()
		w.list = binary.AppendUvarint(w.list, r.Uint()-first)
		w.list = shuffle.AppendField(w.list, r.Field())
		w.list = shuffle.AppendField(w.list, r.Field())
		if i == 0 {
			end = r.Field()
			grams = r
		}
	}
	if len(w.list) <= heldBytes {
		w.handle = shelf.Hold(w.handle[:0], w.list)
	} else if w.handle, err = w.shelver.Put(ctx, w.handle[:0], w.list); err != nil {
		return err
	}
	identity := shuffle.Record(identityOf(rows[0]))
	f, side, block := identity.Byte(), identity.Byte(), identity.Field()
	w.entry = binary.AppendUvarint(shuffle.AppendField(append(w.entry[:0], f), block), first)
	w.entry = append(shuffle.AppendField(w.entry, w.handle), end...)

	var e entry
	e.read(w.entry)
	if w.setup.needsLinks() {
		w.sender.Send(clusterOutlet, 0, []byte{clusterHolders}, e.encoded)
	}
	if identity.Byte() == skippedValue {
		return nil
	}
	if len(rows) > 1 && !w.setup.Against {
		w.handle = shelf.Hold(w.handle[:0], w.entry)
		w.record = appendPair(w.record[:0], first, first, w.handle, w.handle)
		w.sender.Send(mainOutlet, w.setup.bucket(first), w.record)
	}

	row := &w.row
	*row = near.Row{Length: e.length, String: row.String[:0], Grams: row.Grams[:0], Block: xxh3.Hash(block), Side: int(side), Order: first}
	if e.length <= near.ShortString {
		// A short image is in the entry, or its value is: nothing is fetched.
		if row.String, err = w.appendEntry(ctx, row.String, &e, nil); err != nil {
			return err
		}
	}
	for len(grams) > 0 {
		row.Grams = append(row.Grams, grams.Word())
	}
	if len(row.Grams) > 0 {
		if w.handle, err = w.shelver.Put(ctx, w.handle[:0], w.entry); err != nil {
			return err
		}
	}
	w.keys = w.tools(e.form).router.Keys(w.keys[:0], row)
	for _, key := range w.keys {
		w.record = append(binary.LittleEndian.AppendUint64(w.record[:0], key.Group), key.Role)
		if !key.Repeats() {
			w.sender.Send(mainOutlet, key.Bucket(w.setup.Buckets), w.record, w.entry)
			continue
		}
		w.record = binary.LittleEndian.AppendUint64(append(w.record, f), key.Previous)
		w.record = binary.AppendUvarint(binary.AppendUvarint(w.record, uint64(e.length)), first)
		w.sender.Send(gramOutlet, key.Bucket(w.setup.Buckets), w.record, w.handle)
	}
	return nil
}
