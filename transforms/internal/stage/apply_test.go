package stage

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/window"

	"github.com/editbeam/editbeam/schemas"
)

func init() { Register[repeatStage]() }

// repeatStage gives each row Times results, of a kilobyte each. The ids "bad",
// "fail" and "panic" make it reject the row, fail or panic.
type repeatStage struct{ Times int }

func (r repeatStage) NewWorker() (Worker, error) {
	return func(_ context.Context, in *schemas.Batch, out *Output) error {
		for row := range in.Rows {
			switch string(in.ID(row)) {
			case "bad":
				out.Reject(schemas.Fault{Row: row, Cause: "it is bad"})
			case "fail":
				return errors.New("a planned failure")
			case "panic":
				panic("a planned panic")
			default:
				for range r.Times {
					out.Row(row, 1)[0].AppendString(strings.Repeat("x", 1<<10))
				}
			}
		}
		return nil
	}, nil
}

// batchesOf returns one split, with a batch for each id.
func batchesOf(ids ...string) (batches []*schemas.Batch) {
	for i, id := range ids {
		b := &schemas.Batch{Origin: schemas.Origin{Workers: 3, File: "in.csv", FirstRow: int64(i), Seq: i, Last: i == len(ids)-1}, Rows: 1}
		b.Resize(0, 1)
		b.Columns[0].AppendString(id)
		batches = append(batches, b)
	}
	return batches
}

// runBundle calls the DoFn as a worker would, which gets its settings as JSON.
func runBundle(t *testing.T, stage Stage, in []*schemas.Batch) (out []*schemas.Batch, err error) {
	encoded, err := json.Marshal(applyFn{Spec: SpecOf(stage)})
	check(t, err)
	fn, emit := new(applyFn), func(b *schemas.Batch) { out = append(out, b) }
	check(t, json.Unmarshal(encoded, fn))
	check(t, fn.Setup())
	defer fn.Teardown()
	fn.StartBundle(t.Context(), emit)
	for _, b := range in {
		if err := fn.ProcessElement(t.Context(), b, emit); err != nil {
			return nil, err
		}
	}
	err = fn.FinishBundle(t.Context(), emit)
	return out, err
}

func TestLargeOutputIsCutAndStaysInOrder(t *testing.T) {
	const times = 600
	in := batchesOf("a", "bad", "b", "c")
	before, err := json.Marshal(in)
	check(t, err)
	out, err := runBundle(t, repeatStage{times}, in)
	check(t, err)
	var ids, ends []string
	var totals schemas.Batch
	for i, b := range out {
		for row := range b.Rows {
			ids = append(ids, string(b.ID(row)))
		}
		if !b.More {
			ends = append(ends, fmt.Sprint(b.Seq))
		}
		if b.Size() > fullBatch+2<<10 || b.Last != (i == len(out)-1) {
			t.Errorf("batch %d has %d bytes, and Last is %v", i, b.Size(), b.Last)
		}
		addTotals(&totals, b)
	}
	if got := fmt.Sprint(slices.Compact(ids), ends, totals.Counts.Rows); got != fmt.Sprint("[a b c] [0 1 2 3] ", 3*times) {
		t.Errorf("ids, ended batches and rows are %s", got)
	}
	if got := string(totals.Rejects[1].Data); got != "in.csv: row 2: it is bad" {
		t.Errorf("the bad row is %q", got)
	}
	if after, _ := json.Marshal(in); !bytes.Equal(before, after) {
		t.Error("the input was changed")
	}
}

func TestAFailedWorkerFailsTheBundle(t *testing.T) {
	for id, want := range map[string]string{"fail": "a planned failure", "panic": "after row 1 of in.csv: a planned panic"} {
		if _, err := runBundle(t, repeatStage{1}, batchesOf("a", id, "b")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", id, err)
		}
	}
}

func TestUnknownSettingsNameTheVersion(t *testing.T) {
	if _, err := Decode[Stage](Spec{Type: "stage.later"}); err == nil || !strings.Contains(err.Error(), "another version") {
		t.Errorf("got %v", err)
	}
}

func TestWindowsAreRefused(t *testing.T) {
	_, s := beam.NewPipelineWithRoot()
	windowed := beam.WindowInto(s, window.NewFixedWindows(time.Minute), beam.CreateList(s, batchesOf("a")))
	for name, build := range map[string]func(){
		"Repeat": func() { Apply(s, "Repeat", repeatStage{1}, windowed) },
		"Gather": func() { Group(s, "Gather", repeatStage{1}, Buckets{Count: 1}, Source{Batches: windowed}) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.HasPrefix(got, name+" takes batches in the global window") {
					t.Errorf("%s: the refusal is %q", name, got)
				}
			}()
			build()
		}()
	}
}

// NewReducer lets a repeatStage stand in as a [Reduction] that is never run.
func (repeatStage) NewReducer() (Reducer, error) { return nil, errors.ErrUnsupported }
