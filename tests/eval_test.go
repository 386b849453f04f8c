package tests

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

// expectColumns compares some columns of rows, written as "a 1 <nil>; b 2 3".
func expectColumns(t *testing.T, rows []e2e.Row, columns, want string) {
	t.Helper()
	var lines []string
	for _, row := range rows {
		var cells []string
		for name := range strings.FieldsSeq(columns) {
			cell, ok := row[name]
			if !ok {
				t.Fatalf("no column %s in %v", name, row)
			}
			if number, ok := cell.(float64); ok {
				cell = math.Round(number*1e5) / 1e5
			}
			cells = append(cells, fmt.Sprint(cell))
		}
		lines = append(lines, strings.Join(cells, " "))
	}
	if got := strings.Join(lines, "; "); got != want {
		t.Errorf("%s:\n got %s\nwant %s", columns, got, want)
	}
}

func TestEvalSumsErrorsAndCountsWhatIsAmiss(t *testing.T) {
	reference := e2e.File(t, "ref.jsonl", `{"id":"a","g":10,"text":"the cat sat down"}
{"id":"b","g":10,"text":"on a mat"}
{"id":"c","g":9,"text":"all day"}
{"id":"d","g":null,"text":""}
{"id":"e","g":9,"text":null}
`)
	good := e2e.File(t, "good.jsonl", `{"id":"d","text":""}
{"id":"c","text":"all day"}
{"id":"b","text":"on a mat"}
{"id":"a","text":"the hat sat"}
{"id":"e","text":"lost"}
`)
	poor := e2e.File(t, "poor.jsonl", `{"id":"a","text":"the cat sat down"}
{"id":"c","text":null}
{"id":"d","text":"thank you"}
{"id":"z","text":"stray"}
{broken
`)
	out := e2e.Folder(t)
	args := []string{"eval", "--reference", reference, "--hypothesis", "good=" + good, "--hypothesis", "poor=" + poor, "--group-by", "g"}
	printed := e2e.Run(t, args...).Expect(t, 0, `poor: references without a hypothesis`, `such as "b", "c"`, `"z"`, "ref.jsonl: row 5")
	expectColumns(t, printed.Rows(t), "system group value rows missing errors extra reference_size substitutions deletions insertions",
		"good 9 0 2 0 1 0 2 0 0 0; good 10 0.28571 2 0 0 0 7 1 1 0; good  <nil> 1 0 0 0 0 0 0 0; good <nil> 0.22222 5 0 1 0 9 1 1 0; "+
			"poor 9 1 2 1 1 0 2 0 2 0; poor 10 0.42857 2 1 0 0 7 0 3 0; poor  <nil> 1 0 0 0 0 0 0 2; poor <nil> 0.77778 5 2 1 2 9 0 5 2")
	if stored := e2e.OK(t, append(args, "--output", out)...); stored.Stdout != printed.Stdout {
		t.Errorf("with --output, the summary is\n%s", stored.Stdout)
	}
	for _, again := range [][]string{{"show", out, "--summary"}, append(args, "--output", out, "--skip-existing")} {
		if got := e2e.OK(t, again...).Stdout; got != printed.Stdout {
			t.Errorf("%v printed\n%s", again, got)
		}
	}
	expectColumns(t, e2e.OK(t, "show", out).Rows(t), "id system status distance value deletions",
		"a good within 2 0.5 1; a poor within 0 0 0; b good within 0 0 0; b poor missing 3 1 3; c good within 0 0 0; c poor missing 2 1 2; "+
			"d good within 0 <nil> 0; d poor within 2 <nil> 0; e good error <nil> <nil> <nil>; e poor error <nil> <nil> <nil>")
}

func TestEvalOfPairs(t *testing.T) {
	gaps := e2e.File(t, "gaps.yaml", "gap_open: 4\n")
	for _, c := range []struct {
		left, right any
		flags, want string
	}{
		{"a b", "x y z w v", "", "2.5 2 2 0 3"},
		{" abc\n", "abd  ", "--metric cer", "0.33333 3 1 0 0"},
		{"Yes .", "yes", "--metric cer --ignore-case --clean punctuation", "0 3 0 0 0"},
		{"e\u0301a", "ea", "--metric cer --unit grapheme", "0.5 2 1 0 0"},
		{"a b c", nil, "", "1 3 0 3 0"},
		{"a b c d", "a x c", "--costs sclite", "0.58333 4 1 1 0"},
		{"a b c d", "a d", "--costs " + gaps, "0.75 4 0 2 0"},
		{[]string{"New York", "is"}, []string{"new york", "was"}, "--ignore-case --costs sclite", "0.66667 2 1 0 0"},
		{[]string{"a", "b"}, nil, "", "1 2 0 2 0"},
		{"", "", "", "<nil> 0 0 0 0"},
	} {
		args := append([]string{"eval", "--input", e2e.JSONL(t, e2e.Row{"left": c.left, "right": c.right})}, strings.Fields(c.flags)...)
		expectColumns(t, e2e.OK(t, args...).Rows(t), "value reference_size substitutions deletions insertions", c.want)
	}
	expectColumns(t, e2e.OK(t, "eval", "--input", e2e.File(t, "none.csv", "left,right\n")).Rows(t), "value low rows", "<nil> <nil> 0")
}

func TestEvalOfDocumentsThatDoNotParse(t *testing.T) {
	const table = "<table><tr><td>ab</td></tr></table>"
	tables := e2e.JSONL(t, e2e.Row{"left": table, "right": strings.Replace(table, ">ab", ">ax", 1)}, e2e.Row{"left": table, "right": "sorry"},
		e2e.Row{"left": "prose", "right": table}, e2e.Row{"left": table, "right": nil})
	expectColumns(t, e2e.OK(t, "eval", "--input", tables, "--metric", "teds").Rows(t), "value rows missing unparsed no_table deletions", "0.1875 4 1 1 1 <nil>")
	expectColumns(t, e2e.OK(t, "eval", "--input", tables, "--metric", "teds-structure").Rows(t), "value", "0.25")

	object := e2e.Row{"a": "xyz"}
	documents := e2e.JSONL(t, e2e.Row{"left": object, "right": `{"a": "xy"}`}, e2e.Row{"left": object, "right": `{"a": "xyz"`}, e2e.Row{"left": "{", "right": "{}"})
	const columns = "value rows errors unparsed repaired"
	expectColumns(t, e2e.Run(t, "eval", "--input", documents, "--metric", "nted").Expect(t, 0, "row 3: bad reference").Rows(t), columns, "0.375 3 1 1 0")
	expectColumns(t, e2e.OK(t, "eval", "--input", documents, "--metric", "nted", "--repair").Rows(t), columns, "0.875 3 1 0 1")
	chatty := e2e.JSONL(t, e2e.Row{"left": object, "right": "Here it is: {'a': 'xyz',}"})
	expectColumns(t, e2e.OK(t, "eval", "--input", chatty, "--metric", "nted", "--repair").Rows(t), columns, "0 1 0 1 0")
	expectColumns(t, e2e.OK(t, "eval", "--input", chatty, "--metric", "nted", "--repair", "--grammar").Rows(t), columns, "1 1 0 0 1")
}

func TestEvalRefusals(t *testing.T) {
	const pairs, corpora = "editbeam eval --input examples/ocr.csv ", "editbeam eval --reference examples/eval/said.csv "
	for script, want := range map[string]string{
		"editbeam eval": "--reference",
		corpora:         "--hypothesis",
		pairs + "--reference examples/eval/said.csv":        "--input",
		pairs + "--text-column x":                           "--text-column",
		pairs + "--unit grapheme":                           "--metric cer",
		pairs + "--repair":                                  "--repair",
		pairs + "--metric teds --costs ocr":                 "--costs",
		pairs + "--metric nted --clean spaces":              "--clean",
		pairs + "--max-distance 3":                          "--max-distance",
		pairs + "--group-by sector":                         `no column "sector"`,
		corpora + "--hypothesis a=":                         "no path",
		corpora + "--hypothesis a=x.csv --hypothesis a=y.c": `two systems are called "a"`,
		pairs + "--output o >/dev/null; editbeam eval -i o --left-column reference --right-column hypothesis --group-by edits": "single values",
	} {
		shell(t, script).Expect(t, 2, want)
	}
	shell(t, `sed s/clip/Clip-/ examples/eval/small.csv > other.csv; `+corpora+"--hypothesis other.csv").
		Expect(t, 1, "no ids match", `"clip01", "clip02", "clip03"`, `other.csv has "Clip-01"`)
}

func TestEvalTakesAPartitionAsAPath(t *testing.T) {
	got := shell(t, `mkdir -p model=a runs/model=b; cp examples/eval/small.csv model=a; cp examples/eval/small.csv runs/model=b
		editbeam eval --reference examples/eval/said.csv --hypothesis model=a --hypothesis 'runs/model=b/*.csv' --hypothesis org/c=model=a`)
	expectColumns(t, got.Expect(t, 0).Rows(t), "system p_value", "model=a <nil>; runs/model=b/*.csv 1; org/c 1")
}

func TestEvalThresholds(t *testing.T) {
	pairs := e2e.JSONL(t, e2e.Row{"left": "a b c d", "right": "a b c x"})
	for flags, exit := range map[string]int{"--fail-above 0.25": 0, "--fail-above 0.24": 3, "--fail-below 0.25": 0, "--fail-below 0.26": 3} {
		out := e2e.Folder(t)
		r := e2e.Run(t, append([]string{"eval", "--input", pairs, "--output", out}, strings.Fields(flags)...)...).Expect(t, exit)
		expectColumns(t, slices.Concat(r.Rows(t), e2e.OK(t, "show", out).Rows(t)), "value", "0.25; 0.25")
	}
	e2e.Run(t, "eval", "--input", e2e.File(t, "none.csv", "left,right\n"), "--fail-above", "1").Expect(t, 3, "nothing to divide by")
}

func TestEvalDoesNotDependOnOrderOrRunner(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 7))
	var rows []e2e.Row
	for i := range 3000 {
		table := func() string {
			return fmt.Sprintf("<table><tr><td>%o %o</td></tr></table>", random.IntN(999), random.IntN(3))
		}
		rows = append(rows, e2e.Row{"id": i, "g": i % 3 * (i % 7), "left": table(), "right": table()})
	}
	whole := e2e.JSONL(t, rows...)
	random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	for _, metric := range []string{"cer", "teds"} {
		common := []string{"eval", "--metric", metric, "--group-by", "g", "--text-column", "left", "--hypothesis-column", "right", "--hypothesis", "s=" + whole}
		want := e2e.OK(t, append(common, "--reference", whole, "--workers", "1")...).Stdout
		parts := append(common, "--reference", e2e.JSONL(t, rows[:700]...), "--reference", e2e.JSONL(t, rows[700:]...))
		for runner, got := range map[string]e2e.Result{"direct": e2e.OK(t, parts...), "prism": e2e.Prism(t, parts...).Expect(t, 0)} {
			if got.Stdout != want {
				t.Errorf("%s on %s:\n%s\nwant\n%s", metric, runner, got.Stdout, want)
			}
		}
	}
}

func TestEvalEqualsJiwer(t *testing.T) {
	const script = `
import gzip, json, subprocess, sys, unicodedata, jiwer
binary, path = sys.argv[1:]
calls = [json.loads(line) for line in gzip.open(path)]
drop = {c: None for c in range(0x110000) if unicodedata.category(chr(c))[0] == "P"}
def cleaned(text): return " ".join(text.casefold().translate(drop).split())
for flags, clean in ([], str), (["--ignore-case", "--clean", "punctuation,spaces"], cleaned):
    for metric, process in ("wer", jiwer.process_words), ("cer", jiwer.process_characters):
        for system in "google", "microsoft":
            command = [binary, "eval", "-i", path, "--left-column", "reference", "--right-column", system, "--metric", metric, "--group-by", "sector"]
            figures = [json.loads(line) for line in subprocess.run(command + flags, check=True, capture_output=True).stdout.splitlines()]
            assert {f["group"] for f in figures} == {c["sector"] for c in calls} | {None}
            whole = [0, 0]
            for f in figures:
                errors, size = whole
                if f["group"] is not None:
                    rows = [c for c in calls if c["sector"] == f["group"]]
                    r = process([clean(c["reference"]) for c in rows], [clean(c[system]) for c in rows])
                    errors, size = r.substitutions + r.deletions + r.insertions, r.hits + r.substitutions + r.deletions
                    whole = [whole[0] + errors, whole[1] + size]
                    assert f["value"] == getattr(r, metric), (f, getattr(r, metric))
                assert (f["substitutions"] + f["deletions"] + f["insertions"], f["reference_size"], f["value"]) == (errors, size, errors / size), f
                assert f["low"] < f["value"] < f["high"], f
            print(metric, system, flags, figures[-1]["value"])
`
	t.Log(e2e.Python(t, script, e2e.Binary(t), e2e.Data(t, "data/speech.jsonl.gz")).Expect(t, 0).Stdout)
}

func TestEvalEqualsThePublishedTableScores(t *testing.T) {
	for metric, column := range map[string]string{"teds": "teds", "teds-structure": "teds_structure"} {
		out, mean := e2e.Folder(t), 0.0
		summary := e2e.OK(t, "eval", "--input", e2e.Data(t, "data/tables.jsonl.gz"), "--metric", metric, "--keep", "want="+column, "--output", out).Rows(t)
		for _, row := range e2e.OK(t, "show", out).Rows(t) {
			got := row["value"].(float64)
			if mean += got / 20; math.Abs(got-row["want"].(float64)) > 5e-6 {
				t.Errorf("%s of %v is %v, want %v", metric, row["id"], got, row["want"])
			}
		}
		if got := summary[0]["value"].(float64); math.Abs(got-mean) > 1e-14 {
			t.Errorf("%s is %v, and the mean of its rows %v", metric, got, mean)
		}
	}
}

// The folder was made by the command in this test. Its intervals hold the way in
// which resamples are drawn.
func TestGoldenEval(t *testing.T) {
	golden := filepath.Join(e2e.Root(), "tests/golden/eval-v1")
	want := e2e.OK(t, "show", golden, "--summary").Stdout + e2e.OK(t, "show", golden).Stdout
	got := shell(t, `editbeam eval --reference examples/eval/said.csv --hypothesis small=examples/eval/small.csv \
		--hypothesis large=examples/eval/large.csv --ignore-case --clean punctuation --group-by place --output out; editbeam show out`).Expect(t, 0).Stdout
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	expectText(t, e2e.OK(t, "report", golden).Stdout, "Word error rate", "By place", "Worst rows of large")

	later := e2e.Folder(t)
	if err := os.CopyFS(later, os.DirFS(golden)); err != nil {
		t.Fatal(err)
	}
	shell(t, `sed -i 's/"Version": 1/"Version": 2/' `+later+`/_SUCCESS; editbeam report `+later).Expect(t, 2, "format version 2")
}
