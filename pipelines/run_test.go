package pipelines

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"

	"github.com/editbeam/editbeam/internal/stage"
	"github.com/editbeam/editbeam/schemas"
)

type silence struct{}

func (silence) Log(context.Context, log.Severity, int, string) {}

func init() {
	stage.Register[fakeStage]()
	stage.Register[countReduction]()
}

func TestMain(m *testing.M) {
	beam.Init()
	log.SetLogger(silence{})
	os.Exit(m.Run())
}

// fakeStage treats each word of a text as Mode says.
type fakeStage struct{ Mode string }

var busy, mostBusy atomic.Int32

func (f fakeStage) NewWorker() (stage.Worker, error) {
	return func(_ context.Context, in *schemas.Batch, out *stage.Output) error {
		if f.Mode == "slow" {
			if busy.Add(1) > 1 {
				mostBusy.Store(2)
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

func write(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func runFake(t *testing.T, c Config, mode string) (string, *Summary, error) {
	var out bytes.Buffer
	c.Display = Display{Writer: &out, Format: "csv", Reject: func(id, _ string) { fmt.Fprintf(&out, "rejected %s\n", id) }}
	in, err := c.input(t.Context(), "text")
	if err != nil {
		t.Fatal(err)
	}
	j := job{
		name: "words", inputs: []input{in},
		schema: []schemas.Field{schemas.TextField("id", schemas.Required), schemas.TextField("word", schemas.Required)},
		build: func(s beam.Scope, in ...beam.PCollection) beam.PCollection {
			return stage.Apply(s, "Words", fakeStage{mode}, in[0])
		},
	}
	if mode == "send" {
		j.inputs, j.schema, j.buckets = []input{in, in}, j.schema[1:], 5
		j.build = func(s beam.Scope, in ...beam.PCollection) beam.PCollection {
			return stage.Group(s, "Count", countReduction{}, stage.Buckets{Count: 5},
				stage.Source{Batches: stage.Apply(s, "A", fakeStage{mode}, in[0]), Splits: 1},
				stage.Source{Batches: stage.Apply(s, "B", fakeStage{mode}, in[1]), Splits: 1})
		}
	}
	summary, err := run(t.Context(), &c, j)
	if err == nil && c.Output != "" {
		err = Show(t.Context(), c.Output, ShowOptions{Display: c.Display})
	}
	return out.String(), summary, err
}

const words = `{"id":"a","text":"one two","n":1}
{"id":"b","text":null,"n":2}
{"id":"c","text":"","n":3}
{"id":"d","text":"four"}
`

func TestManyRowsOutWithKeptColumnsAndRejects(t *testing.T) {
	c := Config{Inputs: []string{write(t, "w.jsonl", words)}, Keep: []string{"n"}, Output: t.TempDir()}
	got, summary, err := runFake(t, c, "rows")
	if want := "id,word,n\na,one,1\na,two,1\nd,four,\nrejected b\n"; got != want || err != nil {
		t.Fatalf("got %q, %v; want %q", got, err, want)
	}
	if summary.Rows != 3 || summary.Status["read"] != 3 || summary.Status["error"] != 1 || !summary.Rejected {
		t.Errorf("summary %+v", summary)
	}
}

func TestGroupOfTwoInputs(t *testing.T) {
	got, summary, err := runFake(t, Config{Inputs: []string{write(t, "w.jsonl", words)}}, "send")
	if want := "word\n3 [2 2]\n4 [1 1]\nrejected b\nrejected b\n"; got != want || err != nil {
		t.Fatalf("got %q, %v; want %q", got, err, want)
	}
	if summary.Rows != 2 || summary.Status["read"] != 6 || summary.Status["error"] != 2 {
		t.Errorf("summary %+v", summary)
	}
}

func TestRowsStayInOrderOnSeveralWorkers(t *testing.T) {
	var inputs []string
	want := bytes.NewBufferString("id,word\n")
	for file := range 3 {
		text := bytes.NewBufferString("id,text\n")
		for row := range 5000 {
			id, repeats := fmt.Sprint(file, "-", row), 1
			if row == 1234 {
				repeats = 100_000 // many batches of output
			}
			fmt.Fprintf(text, "%s,%s\n", id, strings.Repeat("w ", repeats))
			want.WriteString(strings.Repeat(id+",w\n", repeats))
		}
		inputs = append(inputs, write(t, "w.csv", text.String()))
	}
	for _, output := range []string{"", t.TempDir()} {
		mostBusy.Store(0)
		got, _, err := runFake(t, Config{Inputs: inputs, Workers: 4, Output: output}, "slow")
		if got != want.String() || err != nil {
			t.Errorf("output %q: %d bytes, %v; want %d", output, len(got), err, want.Len())
		}
		if mostBusy.Load() < 2 {
			t.Error("no two workers ran at once")
		}
	}
}

func TestFailuresShowTheCauseAlone(t *testing.T) {
	c := Config{Inputs: []string{write(t, "w.jsonl", words)}, Output: filepath.Join(t.TempDir(), "out")}
	if _, _, err := runFake(t, c, "fail"); err == nil || err.Error() != "no one" {
		t.Errorf("got %v", err)
	}
	if _, _, err := runFake(t, c, "panic"); err == nil || !strings.Contains(err.Error(), "w.jsonl: one (in github.com/editbeam/editbeam/pipelines.") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(c.Output); err == nil {
		t.Error("a job that wrote nothing left its folder")
	}
}
