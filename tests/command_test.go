package tests

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

var (
	exampleCorpus = filepath.Join(e2e.Root(), "examples/ocr.csv")
	exampleCosts  = filepath.Join(e2e.Root(), "examples/ocr-costs.yaml")
)

func TestTextCases(t *testing.T) {
	e2e.Cases(t, func(c e2e.Case) bool {
		return c.Command == "score" && !slices.Contains(c.Args, "--as") && !slices.Contains(c.Args, "--rules")
	})
}

func TestTextFlags(t *testing.T) {
	input := e2e.JSONL(t, e2e.Row{"left": "ﬁne Day\r\nn\u0303", "right": "fine day\nñ"})
	for flags, want := range map[string]any{
		"":                               6.0,
		"--no-kernel":                    6.0,
		"--unit byte":                    8.0,
		"--unit grapheme":                5.0,
		"--unit word":                    3.0,
		"--unit line":                    2.0,
		"--normalize nfc":                4.0,
		"--normalize nfkc":               2.0,
		"--normalize nfkc --ignore-case": 1.0,
		"--max-distance 6":               6.0,
		"--max-distance 5.9":             nil,
		"--min-similarity 0.4":           6.0,
		"--min-similarity 0.5":           nil,
	} {
		if got := e2e.OK(t, append([]string{"score", "-i", input}, strings.Fields(flags)...)...).Rows(t)[0]["distance"]; got != want {
			t.Errorf("%s: got %v, want %v", flags, got, want)
		}
	}
}

func TestKeptColumnCanBeRenamed(t *testing.T) {
	input := e2e.JSONL(t, e2e.Row{"left": "a", "right": "b", "distance": 7})
	e2e.Run(t, "score", "-i", input, "--keep", "distance").Expect(t, 2, "--keep input_distance=distance")
	if row := e2e.OK(t, "score", "-i", input, "--keep", "input_distance=distance").Rows(t)[0]; row["distance"] != 1.0 || row["input_distance"] != 7.0 {
		t.Errorf("got %v", row)
	}
}

func TestWrongUsageExitsBeforeAnyWork(t *testing.T) {
	badCosts := e2e.File(t, "costs.yaml", "insert: 1\ndelete: -1\n")
	for _, c := range [][]string{ // the message, then the arguments
		{`no column "old"; the columns are "id", "left", "right"`, "--left-column", "old"},
		{`no column "rigt" (did you mean "right"?)`, "--keep", "rigt"},
		{`no column "key"`, "--id-column", "key"},
		{"the result has a column of that name", "--keep", "id"},
		{"*.nothing matches no files", "-i", "*.nothing"},
		{"absent.csv: no such file", "-i", "absent.csv"},
		{"s3:// paths are not supported", "-i", "s3://bucket/a"},
		{"costs.yaml:2", "--costs", badCosts},
		{`did you mean "--max-distance"?`, "--max-distanse", "1"},
		{"cannot be negative", "--max-distance", "-1"},
		{"at most 1", "--min-similarity", "80"},
		{`did you mean "word"?`, "--unit", "words"},
		{"put a glob in quotes", "second.csv"},
		{"a file is in its place", "-o", badCosts},
	} {
		out := e2e.Folder(t)
		r := e2e.Run(t, append([]string{"score", "-i", exampleCorpus, "-o", out}, c[1:]...)...).Expect(t, 2, c[0])
		if _, err := os.Stat(out); err == nil || r.Stdout != "" {
			t.Errorf("%q wrote something", c[1:])
		}
	}
	e2e.Run(t, "score").Expect(t, 2, "--input")
	e2e.Run(t, "scor", "--input", "a").Expect(t, 2, `did you mean "score"?`)
	e2e.Run(t, "show").Expect(t, 2, "see editbeam show --help")
	e2e.Run(t, "show", t.TempDir()).Expect(t, 2, "it has no _SUCCESS")
}

func TestBadRowsAreCounted(t *testing.T) {
	input := e2e.File(t, "in.jsonl", "{\"left\":\"a\",\"right\":\"b\"}\n{\"left\":\"\xff\",\"right\":\"\"}\n{\"left\"\n")
	rows := e2e.Run(t, "score", "-i", input).Expect(t, 0, "3 rows (1 within, 2 error)").Rows(t)
	if text := fmt.Sprint(rows[1]["error"]); !strings.Contains(text, "in.jsonl: row 2: left") || !strings.Contains(text, "--unit byte") {
		t.Errorf("got %s", text)
	}
	rows = e2e.Run(t, "score", "-i", input, "--unit", "byte", "--edits", "-q").Expect(t, 0, "1 bad row").Rows(t)
	if got := rows[1]["edits"].([]any)[0].(e2e.Row)["from"]; got != `\xff` {
		t.Errorf("got %q", got)
	}
	out := e2e.Folder(t)
	e2e.Run(t, "score", "-i", input, "-o", out, "--max-errors", "1").Expect(t, 1, "more bad rows than the 1")
	e2e.Run(t, "score", "-i", e2e.JSONL(t, e2e.Row{"left": nil, "right": ""}), "-o", out).Expect(t, 1, "every row is bad")
	e2e.Run(t, "show", out).Expect(t, 2)
	e2e.OK(t, "score", "-i", input, "-o", out, "--max-errors", "2")
}

func TestHopelessPairIsABadRow(t *testing.T) {
	if testing.Short() {
		t.Skip("takes the whole limit of work")
	}
	texts := make([]byte, 200_000_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(texts)
	for i, c := range texts {
		texts[i] = 'a' + c%26
	}
	texts[len(texts)/2] = ','
	input := e2e.File(t, "in.csv", "left,right\n"+string(texts)+"\na,b\n")
	if rows := e2e.OK(t, "score", "-i", input).Rows(t); !strings.Contains(fmt.Sprint(rows[0]["error"]), "limit") || rows[1]["distance"] != 1.0 {
		t.Errorf("got %v", rows)
	}
}

func TestOutputIsNeverReplacedUnasked(t *testing.T) {
	out := e2e.Folder(t)
	job := []string{"score", "-i", exampleCorpus, "-o", out, "--keep", "left,right"}
	e2e.Run(t, append(job, "--format", "csv")...).Expect(t, 0, "--output writes Parquet")
	want := e2e.OK(t, "show", out).Stdout
	e2e.Run(t, job...).Expect(t, 2, "--overwrite")
	e2e.Run(t, append(job, "--skip-existing")...).Expect(t, 0, "already complete")
	e2e.Run(t, append(job, "--skip-existing", "--edits")...).Expect(t, 2, "other input or settings")
	e2e.Run(t, "score", "-i", out, "-o", out, "--overwrite").Expect(t, 2, "is in the output folder")
	e2e.Run(t, "score", "-i", e2e.JSONL(t, e2e.Row{"left": nil, "right": ""}), "-o", out, "--overwrite").Expect(t, 1)
	if got := e2e.OK(t, "show", out).Stdout; got != want {
		t.Fatalf("the result changed to\n%s", got)
	}
	e2e.OK(t, "score", "-i", e2e.File(t, "empty.csv", "left,right\n"), "-o", out, "--overwrite")
	if got := e2e.OK(t, "show", out, "--format", "csv").Stdout; got != "id,status,distance,similarity,left_size,right_size,kernel_size,error\n" {
		t.Errorf("got %q", got)
	}
}

// shardedCorpus writes a folder of files with some bad rows, and returns it.
func shardedCorpus(t *testing.T, files, rows int) string {
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	for file := range files {
		text := []byte("id,left,right\n")
		for row := range rows {
			word := strings.Repeat(fmt.Sprintf("%x", rng.Uint64()), 1+row%20)
			end := []string{"", "z"}[row%2]
			if row%100 == 99 {
				end = ",a field too many"
			}
			text = fmt.Appendf(text, "%d-%d,%s,%s%s\n", file, row, word, word[rng.IntN(9):], end)
		}
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("%02d.csv", file)), text, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestSameRowsOnEveryPath(t *testing.T) {
	job := []string{"score", "-i", shardedCorpus(t, 5, 2000), "--edits", "--keep", "left", "--costs", exampleCosts, "--max-distance", "6"}
	want := e2e.OK(t, append(job, "--workers", "1")...).Expect(t, 0, "10,000 rows", "beyond", "100 error").Stdout
	if e2e.OK(t, append(job, "--workers", "5")...).Stdout != want {
		t.Error("five workers print other rows than one")
	}
	out := e2e.Folder(t)
	if e2e.OK(t, append(job, "-o", out)...); e2e.OK(t, "show", out).Stdout != want {
		t.Error("the folder holds other rows")
	}
	if r := e2e.Prism(t, job...).Expect(t, 0); r.Stdout != want || strings.Count(r.Stderr, "\n") > 4 {
		t.Errorf("prism gives other rows, or noise:\n%s", r.Stderr)
	}
	failed := e2e.Prism(t, append(job, "--max-errors", "3")...).Expect(t, 1, "editbeam: more bad rows than the 3")
	if strings.Count(failed.Stderr, "\n") > 1 {
		t.Errorf("prism gives more than the cause:\n%s", failed.Stderr)
	}
}

func TestTerminalGetsATableAndABar(t *testing.T) {
	got := e2e.Python(t, "import pty, sys; pty.spawn(sys.argv[1:])", e2e.Binary(t), "score", "-i", exampleCorpus, "--costs", exampleCosts, "--edits").Stdout
	if !regexp.MustCompile(`\ninvoice +within +0.2 +0.987 .* 0→O 0→O\r\n`).MatchString(got) {
		t.Errorf("got\n%s", got)
	}
	// The job waits for a reader that is slow to start.
	slow := fmt.Sprintf("%q score -i %q | (sleep 1; cat >/dev/null)", e2e.Binary(t), shardedCorpus(t, 1, 5000))
	got = e2e.Python(t, "import os, pty, sys; os.environ['TERM'] = 'xterm'; pty.spawn(['sh', '-c', sys.argv[1]])", slow).Stdout
	if !regexp.MustCompile(`░ +\d+%  [\d,]+ rows  \d+ MB/s  \w+ left\x1b\[K\r\x1b\[Kscore: 5,000 rows`).MatchString(got) {
		t.Errorf("got %q", got)
	}
}

func TestJSONLog(t *testing.T) {
	last := func(r e2e.Result) (event e2e.Row) {
		for line := range strings.Lines(r.Stderr) {
			if event = nil; json.Unmarshal([]byte(line), &event) != nil {
				t.Fatalf("not JSON: %q", line)
			}
		}
		return event
	}
	event := last(e2e.OK(t, "score", "-i", exampleCorpus, "--log-format", "json"))
	if event["event"] != "finished" || !reflect.DeepEqual(event["status"], e2e.Row{"within": 8.0}) {
		t.Errorf("got %v", event)
	}
	for _, wrong := range [][]string{{"-i", "absent"}, {"--no-such-flag"}} {
		event = last(e2e.Run(t, slices.Concat([]string{"score"}, wrong, []string{"--log-format", "json"})...).Expect(t, 2))
		if event["event"] != "failed" || event["level"] != "ERROR" {
			t.Errorf("got %v", event)
		}
	}
}

// The golden folder is never written again: every later version must read it.
func TestGoldenResultFolder(t *testing.T) {
	golden := filepath.Join(e2e.Root(), "tests/golden/result-v1")
	want, err := os.ReadFile(golden + ".jsonl")
	if err != nil {
		t.Fatal(err)
	}
	if got := e2e.OK(t, "show", golden).Stdout; got != string(want) {
		t.Errorf("got\n%s", got)
	}
	// A new result has every column and every key that the golden one has.
	out := e2e.Folder(t)
	cmd := exec.Command(e2e.Binary(t), "score", "-i", "result-v1.csv", "--max-distance", "3", "--edits", "--keep", "left", "-o", out)
	cmd.Dir = filepath.Dir(golden)
	e2e.Finish(t, cmd).Expect(t, 0)
	got := e2e.OK(t, "show", out).Rows(t)
	for i, row := range (e2e.Result{Stdout: string(want)}).Rows(t) {
		for name, value := range row {
			if _, ok := got[i][name]; !ok || name != "kernel_size" && name != "error" && !reflect.DeepEqual(got[i][name], value) {
				t.Errorf("row %d: %s is %v, and was %v", i+1, name, got[i][name], value)
			}
		}
	}
	var manifests [2]e2e.Row
	for i, dir := range []string{golden, out} {
		data, _ := os.ReadFile(filepath.Join(dir, "_SUCCESS"))
		if err := json.Unmarshal(data, &manifests[i]); err != nil {
			t.Fatal(err)
		}
	}
	for key, value := range manifests[0] {
		if reflect.TypeOf(manifests[1][key]) != reflect.TypeOf(value) {
			t.Errorf("the manifest has %s = %v, and had %v", key, manifests[1][key], value)
		}
	}
	if err := os.WriteFile(filepath.Join(out, "_SUCCESS"), []byte(`{"format_version": 99}`), 0o666); err != nil {
		t.Fatal(err)
	}
	e2e.Run(t, "show", out).Expect(t, 2, "format version 99")
}

// The libraries allocate several megabytes as they are initialised. Collecting them
// there would add a tenth to the time of the shortest jobs.
func TestBallastComesBeforeTheLibraries(t *testing.T) {
	cmd := exec.Command(e2e.Binary(t), "--version")
	cmd.Env = append(os.Environ(), "GOGC=", "GODEBUG=inittrace=1")
	trace := e2e.Finish(t, cmd).Expect(t, 0, "/ballast @", "google.golang.org/protobuf").Stderr
	if strings.Index(trace, "/ballast @") > strings.Index(trace, "google.golang.org/protobuf") {
		t.Errorf("the ballast comes after the libraries:\n%s", trace)
	}
}
