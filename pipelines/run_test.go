package pipelines

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/testdata/stagetest"
)

type silence struct{}

func (silence) Log(context.Context, log.Severity, int, string) {}

func TestMain(m *testing.M) {
	beam.Init()
	log.SetLogger(silence{})
	os.Exit(m.Run())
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
			return stagetest.Words(s, mode, in[0])
		},
	}
	if mode == "send" {
		j.inputs, j.schema = []input{in, in}, j.schema[1:]
		j.shuffle = &shuffle{shards: 5, build: func(s beam.Scope, in shuffleInput) []beam.PCollection {
			return []beam.PCollection{stagetest.CountByLength(s, 5, in.batches[0], in.batches[1])}
		}}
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
		stagetest.MostBusy.Store(0)
		got, _, err := runFake(t, Config{Inputs: inputs, Workers: 4, Output: output}, "slow")
		if got != want.String() || err != nil {
			t.Errorf("output %q: %d bytes, %v; want %d", output, len(got), err, want.Len())
		}
		if stagetest.MostBusy.Load() < 2 {
			t.Error("no two workers ran at once")
		}
	}
}

func TestFailuresShowTheCauseAlone(t *testing.T) {
	c := Config{Inputs: []string{write(t, "w.jsonl", words)}, Output: filepath.Join(t.TempDir(), "out")}
	if _, _, err := runFake(t, c, "fail"); err == nil || err.Error() != "no one" {
		t.Errorf("got %v", err)
	}
	if _, _, err := runFake(t, c, "panic"); err == nil || !strings.Contains(err.Error(), "w.jsonl: one (in github.com/editbeam/editbeam/transforms/testdata/stagetest.") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(c.Output); err == nil {
		t.Error("a job that wrote nothing left its folder")
	}
}
