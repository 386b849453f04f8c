package transforms_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/mtime"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/window"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/ptest"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/teststream"

	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

func init() {
	register.Function1x1(toPair)
	register.Function1x1(toDocument)
	register.Function1x1(toRightDocument)
	register.Function1x2(toBlockedDocument)
	register.Function1x2(parseRecord)
	beam.RegisterType(reflect.TypeFor[spellStructFn]())
	beam.RegisterType(reflect.TypeFor[spellBatchFn]())
	register.Emitter1[string]()
}

func (r record) time() mtime.Time { return mtime.Time(1000 * must(strconv.Atoi(r.ID))) }

func (r record) json() string {
	return string(must(json.Marshal(object{"id": r.ID, "left": r.Left, "right": r.Right})))
}

func parseRecord(line string) (beam.EventTime, record) {
	var r record
	must(0, json.Unmarshal([]byte(line), &r))
	return r.time(), r
}

func (j job) lines() (lines []string) {
	for _, r := range j.records {
		lines = append(lines, r.json())
	}
	return lines
}

// spellStructFn spells a result with its window, and its timestamp unless a
// GroupByKey has set that.
type spellStructFn struct {
	Label  string
	IsJoin bool
}

func (fn *spellStructFn) ProcessElement(w beam.Window, at beam.EventTime, result beam.T) string {
	if fn.IsJoin {
		at = 0
	}
	return fmt.Sprintln(fn.Label, w, at, structRow(result))
}

type spellBatchFn struct{ Label, Schema string }

func (fn *spellBatchFn) ProcessElement(b *schemas.Batch, emit func(string)) {
	var schema []schemas.Field
	must(0, json.Unmarshal([]byte(fn.Schema), &schema))
	for _, row := range batchRows(schema, b) {
		emit(fn.Label + row)
	}
}

// read writes some of a job's records to a file, and returns each side's batches.
func (j job) read(t *testing.T, s beam.Scope, records []record) (plans []*tables.Plan, in []beam.PCollection) {
	path := filepath.Join(t.TempDir(), "records.jsonl")
	must(0, os.WriteFile(path, []byte(strings.Join(job{records: records}.lines(), "\n")), 0o666))
	sides := [][]string{j.columns}
	if j.against {
		sides = append(sides, []string{"right"})
	}
	for side, columns := range sides {
		files := must(storage.Find(t.Context(), []string{path}, ""))
		plan := must(tables.NewPlan(t.Context(), files, tables.Columns{Values: columns}, tables.Options{}))
		plans, in = append(plans, plan), append(in, transforms.Read(s, plan, transforms.ReadOptions{Workers: 2, Input: side}))
	}
	return plans, in
}

// visitFn calls a function of the test, which only the direct runner can do.
type visitFn struct{ visit func(*schemas.Batch) }

func (fn *visitFn) ProcessElement(b *schemas.Batch) *schemas.Batch {
	fn.visit(b)
	return b
}

func runDirect(t *testing.T, p *beam.Pipeline) {
	t.Helper()
	if _, err := beam.Run(t.Context(), "direct", p); err != nil {
		t.Fatal(err)
	}
}

// batchResult returns the rows that the transforms of batches make of some records.
func (j job) batchResult(t *testing.T, records []record) (rows []string) {
	p, s := beam.NewPipelineWithRoot()
	plans, in := j.read(t, s, records)
	results, schema := j.batches(t, s, plans, in)
	beam.ParDo(s, &visitFn{func(b *schemas.Batch) { rows = append(rows, batchRows(schema, b)...) }}, results)
	runDirect(t, p)
	return rows
}

const windowSize = 10 * time.Second

// expect adds the transforms of structs to a pipeline, after windows that start
// every period. It returns their spelt results, and what the transforms of batches
// give for the records of each window.
func (j job) expect(t *testing.T, s beam.Scope, lines beam.PCollection, period time.Duration) (got []beam.PCollection, want []string) {
	windows := window.NewFixedWindows(windowSize)
	if period != windowSize {
		windows = window.NewSlidingWindows(period, windowSize)
	}
	var labels []string
	for way, results := range j.structs(s, beam.WindowInto(s, windows, beam.ParDo(s, parseRecord, lines))) {
		labels = append(labels, fmt.Sprint(j.name, " ", period, " way ", way))
		spelt := beam.ParDo(s, &spellStructFn{Label: labels[way], IsJoin: j.isJoin}, results)
		got = append(got, beam.WindowInto(s, window.NewGlobalWindows(), spelt))
	}
	for start := period - windowSize; start < recordCount*time.Second; start += period {
		w := window.IntervalWindow{Start: mtime.FromDuration(start), End: mtime.FromDuration(start + windowSize)}
		inside := slices.DeleteFunc(slices.Clone(j.records), func(r record) bool { return r.time() < w.Start || r.time() >= w.End })
		for _, row := range j.batchResult(t, inside) {
			var at mtime.Time
			if !j.isJoin {
				at = record{ID: toObject(json.RawMessage(row))["id"].(string)}.time()
			}
			for _, label := range labels {
				want = append(want, fmt.Sprintln(label, w, at, row))
			}
		}
	}
	for _, part := range j.wanted {
		if !strings.Contains(strings.Join(want, ""), part) {
			t.Errorf("%s: no row has %s", j.name, part)
		}
	}
	return got, want
}

// Each result has the window and the timestamp of its element, and the values that
// the transforms of batches give. The source, the pairs, the kernels and the
// documents of a join each have two consumers. It is all one pipeline, since each
// takes a cluster seconds to start.
func TestPortableStructsGiveTheRowsOfBatches(t *testing.T) {
	p, s := beam.NewPipelineWithRoot()
	var got []beam.PCollection
	var want []string
	for _, j := range jobs() {
		s := s.Scope(j.name)
		lines := beam.CreateList(s, j.lines())
		for _, period := range []time.Duration{windowSize, windowSize / 2} {
			results, rows := j.expect(t, s, lines, period)
			got, want = append(got, results...), append(want, rows...)
		}
	}
	passert.EqualsList(s, beam.Flatten(s, got...), want)
	ptest.RunAndValidate(t, p)
}

// The watermark passes each window while later elements are still to come.
func TestPortableUnboundedSource(t *testing.T) {
	if flag.Lookup("runner").Value.String() != "prism" {
		t.Skip("needs a test stream; TestOnPrism runs it")
	}
	for _, j := range jobs() {
		stream := teststream.NewConfig()
		for _, r := range j.records {
			must(0, stream.AdvanceWatermark(int64(r.time())))
			must(0, stream.AddElements(int64(r.time()), r.json()))
		}
		must(0, stream.AdvanceWatermarkToInfinity())
		p, s := beam.NewPipelineWithRoot()
		got, want := j.expect(t, s, teststream.Create(s, stream), windowSize)
		passert.EqualsList(s, beam.Flatten(s, got...), want)
		ptest.RunAndValidate(t, p)
	}
}

// Two copies of each transform read the same batches, and two steps read each result.
func TestPortableBatchesServeTwoConsumers(t *testing.T) {
	for _, j := range jobs() {
		p, s := beam.NewPipelineWithRoot()
		plans, in := j.read(t, s, j.records)
		rows := j.batchResult(t, j.records)
		var got []beam.PCollection
		var want []string
		for range 2 {
			results, schema := j.batches(t, s, plans, in)
			for range 2 {
				label := fmt.Sprint(j.name, " ", len(got))
				got = append(got, beam.ParDo(s, &spellBatchFn{Label: label, Schema: string(must(json.Marshal(schema)))}, results))
				for _, row := range rows {
					want = append(want, label+row)
				}
			}
		}
		passert.EqualsList(s, beam.Flatten(s, got...), want)
		ptest.RunAndValidate(t, p)
	}
}

// Without ReadOptions.Reuse, no batch that a user can see is changed or recycled.
func TestBatchesAreNotChanged(t *testing.T) {
	for _, j := range jobs() {
		seen := map[*schemas.Batch][]byte{}
		note := &visitFn{func(b *schemas.Batch) { seen[b] = must(b.MarshalBinary()) }}
		p, s := beam.NewPipelineWithRoot()
		plans, in := j.read(t, s, j.records)
		for side := range in {
			in[side] = beam.ParDo(s, note, in[side])
		}
		results, _ := j.batches(t, s, plans, in)
		beam.ParDo(s, note, results)
		runDirect(t, p)
		if len(seen) < 2 {
			t.Errorf("%s: only %d batches were seen", j.name, len(seen))
		}
		for b, before := range seen {
			if changed := !bytes.Equal(before, must(b.MarshalBinary())); changed || b.Pooled() {
				t.Errorf("%s: a batch of %d rows: changed %v, recycled %v", j.name, b.Rows, changed, b.Pooled())
			}
		}
	}
}
