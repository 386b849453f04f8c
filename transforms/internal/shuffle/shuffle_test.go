package shuffle

import (
	"context"
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct" //nolint:staticcheck // the only runner that opens no port

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

const testBuckets, testRecordBytes = 4, 4 << 10

func init() {
	stage.Register[numberStage]()
	stage.Register[collectReduction]()
}

// numberStage sends the numbers below Count, each to the outlet and the bucket of
// its remainders.
type numberStage struct{ Count int }

func (n numberStage) NewWorker() (stage.Worker, error) {
	return func(_ context.Context, _ *schemas.Batch, out *stage.Output) error {
		var s Sender
		s.Start(out)
		padding := make([]byte, testRecordBytes)
		for i := range n.Count {
			s.Send(i%Outlets, i%testBuckets, binary.AppendUvarint(nil, uint64(i)), padding)
		}
		s.Flush()
		return nil
	}, nil
}

// collected has the numbers that each outlet and bucket got, in order.
var collected sync.Map

type collectReduction struct {
	Outlet int
	Folder string
}

func (c collectReduction) NewReducer() (stage.Reducer, error) {
	return func(ctx context.Context, bucket int, sent []*schemas.Batch, _ *stage.Output) error {
		fetcher := shelf.Fetcher{Folder: c.Folder}
		defer fetcher.Close()
		var numbers []int
		err := Parcels(ctx, &fetcher, sent, func(r Record) {
			if n := r.Uint(); len(r) == testRecordBytes {
				numbers = append(numbers, int(n))
			}
		})
		slices.Sort(numbers)
		collected.Store([2]int{c.Outlet, bucket}, numbers)
		return err
	}, nil
}

func oneSplit([]byte) *schemas.Batch {
	return &schemas.Batch{Origin: schemas.Origin{Workers: 2, Last: true}}
}

func TestEachRecordReachesItsBucketOnce(t *testing.T) {
	const many = sorterBytes/testRecordBytes + 100
	for _, c := range []struct {
		count          int
		spill, shelved bool
	}{{0, true, false}, {100, true, false}, {many, true, true}, {many, false, false}} {
		t.Run(fmt.Sprint(c.count, c.spill), func(t *testing.T) {
			collected.Clear()
			folder := t.TempDir()
			p, s := beam.NewPipelineWithRoot()
			sent := stage.Apply(s, "Numbers", numberStage{c.count}, beam.ParDo(s, oneSplit, beam.Impulse(s)))
			for outlet, parcels := range Sort(s, folder, [Outlets]bool{0: c.spill, 2: c.spill}, sent) {
				// Group fails unless the end of the split has come through this outlet.
				stage.Group(s, "Collect", collectReduction{outlet, folder}, stage.Buckets{Count: testBuckets}, stage.Source{Batches: parcels, Splits: 1})
			}
			if _, err := direct.Execute(t.Context(), p); err != nil {
				t.Fatal(err)
			}
			want := map[[2]int][]int{}
			for i := range c.count {
				address := [2]int{i % Outlets, i % testBuckets}
				want[address] = append(want[address], i)
			}
			for i := range Outlets * testBuckets {
				address := [2]int{i / testBuckets, i % testBuckets}
				if got, ok := collected.Load(address); !ok || !slices.Equal(got.([]int), want[address]) {
					t.Errorf("outlet and bucket %v did not get their %d records", address, len(want[address]))
				}
			}
			if files, err := os.ReadDir(folder); err != nil || (len(files) > 0) != c.shelved {
				t.Errorf("%d files are on the shelf, %v", len(files), err)
			}
		})
	}
}
