package stage

import (
	"context"
	"encoding/binary"
	"errors"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
)

func init() {
	beam.RegisterCoder(reflect.TypeFor[*envelope](), encodeEnvelope, decodeEnvelope)
	register.Function1x2(encodeEnvelope)
	register.Function1x2(decodeEnvelope)
}

// envelope is the element that the runner shuffles for a [Group]. It holds a
// batch, or a handle, or a count of ended splits. That of [seedFn] is empty.
type envelope struct {
	batch *schemas.Batch

	// shelved points to batches in the overflow folder, as [appendEncoded] wrote them.
	shelved shelf.Handle

	// ended is how many splits of a source one bundle has sent in full.
	source, ended int
}

// The first byte of an encoded envelope says what it holds.
const (
	holdsBatch = iota
	holdsShelved
	holdsEnded
)

var errEnvelope = errors.New("the shuffle has delivered damaged data")

func encodeEnvelope(e *envelope) ([]byte, error) {
	switch {
	case e.batch != nil:
		data, err := e.batch.MarshalBinary()
		return append([]byte{holdsBatch}, data...), err
	case len(e.shelved) > 0:
		return append([]byte{holdsShelved}, e.shelved...), nil
	}
	return binary.LittleEndian.AppendUint64([]byte{holdsEnded, byte(e.source)}, uint64(e.ended)), nil
}

func decodeEnvelope(data []byte) (*envelope, error) {
	switch {
	case len(data) < 2:
	case data[0] == holdsBatch:
		b, err := decodeBatch(data[1:])
		return &envelope{batch: b}, err
	case data[0] == holdsShelved:
		return &envelope{shelved: append(shelf.Handle(nil), data[1:]...)}, nil
	case data[0] == holdsEnded && len(data) == 2+8:
		return &envelope{source: int(data[1]), ended: int(binary.LittleEndian.Uint64(data[2:]))}, nil
	}
	return nil, errEnvelope
}

// appendEncoded appends a batch, after its length.
func appendEncoded(dst []byte, b *schemas.Batch) ([]byte, error) {
	data, err := b.MarshalBinary()
	return append(binary.AppendUvarint(dst, uint64(len(data))), data...), err
}

// appendShelved reads the batches that some handles point to, and appends them.
func appendShelved(ctx context.Context, batches []*schemas.Batch, folder string, handles []shelf.Handle) ([]*schemas.Batch, error) {
	fetcher := shelf.Fetcher{Folder: folder}
	defer fetcher.Close()
	for len(handles) > 0 {
		n := 0
		for size := 0; n < len(handles) && size < shelf.FetchBytes; n++ {
			size += handles[n].Size()
		}
		if err := fetcher.Fetch(ctx, handles[:n]); err != nil {
			return nil, err
		}
		for _, h := range handles[:n] {
			data, err := fetcher.Get(ctx, h)
			if err == nil {
				batches, err = appendDecoded(batches, data)
			}
			if err != nil {
				return nil, err
			}
		}
		handles = handles[n:]
	}
	return batches, nil
}

func appendDecoded(batches []*schemas.Batch, data []byte) ([]*schemas.Batch, error) {
	for r := varint.NewReader(data); r.Len() > 0; {
		encoded := r.Bytes(r.Count())
		if !r.OK() {
			return nil, errEnvelope
		}
		b, err := decodeBatch(encoded)
		if err != nil {
			return nil, err
		}
		batches = append(batches, b)
	}
	return batches, nil
}
