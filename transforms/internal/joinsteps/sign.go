package joinsteps

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	beam.RegisterType(reflect.TypeFor[shelveFn]())
}

// shelveFn puts the long values of each batch on the shelf, and inserts as its
// second value their handles, which are empty for the others.
type shelveFn struct {
	Folder string

	bundle  stage.Bundle
	shelver shelf.Shelver
}

func (fn *shelveFn) StartBundle(ctx context.Context, _ func(*schemas.Batch)) {
	fn.Teardown()
	fn.bundle.Start(ctx)
	fn.shelver.Folder = fn.Folder
}

func (fn *shelveFn) ProcessElement(_ context.Context, b *schemas.Batch, emit func(*schemas.Batch)) error {
	return fn.bundle.Do(func(ctx context.Context) error { return fn.shelve(ctx, b, emit) })
}

func (fn *shelveFn) shelve(ctx context.Context, b *schemas.Batch, emit func(*schemas.Batch)) (err error) {
	var handles schemas.Values
	for row := range b.Rows {
		if value := b.Values[0].Bytes(row); len(value) > heldBytes && b.Fault(row) == nil {
			if handles.Data, err = fn.shelver.Put(ctx, handles.Data, value); err != nil {
				return err
			}
		}
		handles.End()
	}
	withHandles := *b // another transform may be reading b
	withHandles.Values = slices.Concat(b.Values[:1], []schemas.Values{handles}, b.Values[1:])
	emit(&withHandles)
	return nil
}

func (fn *shelveFn) FinishBundle(_ context.Context, _ func(*schemas.Batch)) error {
	defer fn.Teardown()
	return fn.bundle.Do(func(context.Context) error { return fn.shelver.Close() })
}

func (fn *shelveFn) Teardown() {
	fn.shelver.Abort()
	fn.bundle.End()
}

// signStage sends each good row to the bucket of its value, and its id to the
// bucket of its id. Both records start with an identity, which is equal for two
// rows if they are to be brought together, and then have the row's position.
//
// The identity of an id is idIdentity, the side and the id. That of a value is
// its form, the side, the block, and the value or else its SHA-256. The record
// goes on with the id, the kept cells, the end of an entry, and the grams.
type signStage struct{ Setup setup }

const idIdentity = 0xFF

// skippedValue and the row's position take the place of the value in the identity
// of a row that is joined with nothing.
const skippedValue = 0xFF

// statusRead is the status of a row that takes part in a join.
const statusRead = "read"

func (s signStage) NewWorker() (stage.Worker, error) {
	w := &signer{imager: newImager(&s.Setup)}
	if s.Setup.SkipEmpty && s.Setup.Scoring.Value.MayBeTexts() {
		var err error
		if w.cleaner, err = text.NewScorer(s.Setup.Scoring.Value.Options()); err != nil {
			return nil, err
		}
	}
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		w.sender.Start(out)
		w.cells.Start()
		good := int64(0)
		for row := range in.Rows {
			if f := in.Fault(row); f != nil {
				out.Reject(*f)
			} else if err := w.sign(in, row); err != nil {
				out.Reject(schemas.Fault{Row: row, Cause: s.Setup.Scoring.Value.Explain(err)})
			} else {
				good++
			}
		}
		w.sender.Flush()
		out.Counts.AddStatus(statusRead, good)
		return ctx.Err()
	}, nil
}

type signer struct {
	*imager
	sender shuffle.Sender
	cells  shuffle.Cells

	cleaner *text.Scorer // for SkipEmpty

	image                   []uint32
	grams                   []uint64
	identity, record, field []byte
}

// isEmpty reports whether a value is a list of nothing, or else nothing but white
// space once it is cleaned.
func (w *signer) isEmpty(f form, value []byte) bool {
	switch {
	case f == listForm:
		return len(value) == 0
	case f == textForm && utf8.Valid(value):
		cleaned, _ := w.cleaner.Symbols(view(value))
		return strings.TrimSpace(cleaned) == ""
	}
	return isBlank(value)
}

func (w *signer) sign(in *schemas.Batch, row int) error {
	f, err := w.setup.formOf(in, row)
	if err != nil {
		return err
	}
	value, shelved := in.Values[0].Bytes(row), in.Values[1].Bytes(row)
	skipped := w.setup.SkipEmpty && w.isEmpty(f, value)
	if skipped {
		value, shelved, w.image = nil, nil, w.image[:0]
	} else if w.image, err = w.appendImage(w.image[:0], f, value); err != nil {
		return err
	}
	position := uint64(in.Split+in.Input*w.setup.RightSplit)<<rowBits | uint64(in.FirstRow+int64(row))
	start := func() []byte { return binary.AppendUvarint(shuffle.AppendField(w.record[:0], w.identity), position) }
	send := func(record []byte) {
		w.record = record
		w.sender.Send(mainOutlet, w.setup.bucket(xxh3.Hash(w.identity)), record)
	}
	w.identity = append(append(w.identity[:0], idIdentity, byte(in.Input)), in.ID(row)...)
	send(start())

	var block []byte
	if w.setup.Blocks {
		block = in.Values[2].Bytes(row)
	}
	w.identity = shuffle.AppendField(append(w.identity[:0], byte(f), byte(in.Input)), block)
	if skipped {
		w.identity = binary.AppendUvarint(append(w.identity, skippedValue), position)
	} else if len(shelved) > 0 {
		digest := sha256.Sum256(value)
		w.identity = append(append(w.identity, 1), digest[:]...)
	} else {
		w.identity = shelf.Hold(w.identity, value)
	}
	w.field = w.cells.Append(w.field[:0], in.Columns[1:], in.Kept, row)
	r := shuffle.AppendField(shuffle.AppendField(start(), in.ID(row)), w.field)

	if w.field = w.field[:0]; len(shelved) > 0 {
		w.field = shuffle.AppendField(w.field, shelved)
	} else {
		w.field = shelf.Hold(binary.AppendUvarint(w.field, uint64(1+len(value))), value)
	}
	w.field = binary.AppendUvarint(w.field, uint64(len(w.image)))
	if len(w.image) <= near.ShortString && (len(shelved) > 0 || f > listForm) {
		for _, symbol := range w.image {
			w.field = binary.AppendUvarint(w.field, uint64(symbol))
		}
	}
	r = shuffle.AppendField(r, w.field)
	if w.grams = w.grams[:0]; !skipped {
		w.grams = w.tools(f).router.Grams(w.grams, w.image)
	}
	for _, rank := range w.grams {
		r = binary.LittleEndian.AppendUint64(r, rank)
	}
	send(r)
	return nil
}
