// Package stagetest has toy transforms on the batch engine, for this module's
// tests of running and committing jobs. It lies in testdata, so that it can
// use the engine, and package pipelines can import it, and yet it is no public package.
package stagetest

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	stage.Register[fakeStage]()
	stage.Register[countReduction]()
}

// Words gives a row for each word of each text. In the modes "panic" and "fail"
// it does that instead, and in the mode "slow" it takes uneven time.
func Words(s beam.Scope, mode string, texts beam.PCollection) beam.PCollection {
	return stage.Apply(s, "Words", fakeStage{mode}, texts)
}

// CountByLength shuffles the words of two inputs, of one split each, by their
// length. It gives a row for each bucket, with how many each input sent there.
func CountByLength(s beam.Scope, buckets int, a, b beam.PCollection) beam.PCollection {
	return stage.Group(s, "Count", countReduction{}, stage.Buckets{Count: buckets},
		stage.Source{Batches: stage.Apply(s, "A", fakeStage{"send"}, a), Splits: 1},
		stage.Source{Batches: stage.Apply(s, "B", fakeStage{"send"}, b), Splits: 1})
}

type fakeStage struct{ Mode string }

var busy atomic.Int32

// MostBusy becomes 2 once two workers have been in the mode "slow" at once.
var MostBusy atomic.Int32

func (f fakeStage) NewWorker() (stage.Worker, error) {
	return func(_ context.Context, in *schemas.Batch, out *stage.Output) error {
		if f.Mode == "slow" {
			if busy.Add(1) > 1 {
				MostBusy.Store(2)
			}
			time.Sleep(time.Duration(in.Seq%3) * time.Millisecond)
			busy.Add(-1)
		}
		for row := range in.Rows {
			if fault := in.Fault(row); fault != nil {
				out.Reject(*fault)
				continue
			}
			out.Counts.AddStatus("read", 1)
			for word := range strings.FieldsSeq(string(in.Values[0].Bytes(row))) {
				switch f.Mode {
				case "panic":
					panic(word)
				case "fail":
					return errors.New("no " + word)
				case "send":
					out.Send(len(word), &schemas.Batch{Rows: 1})
				default:
					out.Row(row, 1)[0].AppendString(word)
				}
			}
		}
		return nil
	}, nil
}

type countReduction struct{}

func (countReduction) NewReducer() (stage.Reducer, error) {
	return func(_ context.Context, bucket int, sent []*schemas.Batch, out *stage.Output) error {
		var inputs [2]int
		for _, b := range sent {
			inputs[b.Input] += b.Rows
		}
		if len(sent) > 0 {
			out.Add(1)[0].AppendString(fmt.Sprint(bucket, inputs))
		}
		return nil
	}, nil
}
