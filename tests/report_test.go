package tests

import (
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

var (
	tags   = regexp.MustCompile(`(?s)<style>.*</style>|<[^>]*>`)
	blanks = regexp.MustCompile(`\s+`)
)

func expectText(t *testing.T, page string, wanted ...string) {
	t.Helper()
	text := html.UnescapeString(blanks.ReplaceAllString(tags.ReplaceAllString(page, " "), " "))
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in: %s", want, text)
		}
	}
}

func TestReportInABrowser(t *testing.T) {
	const markup = `<img src=x onerror="document.title='run'"><script>document.title='run'</script>`
	rows := []e2e.Row{{"id": markup, "left": "a <b>", "right": "a </td>"}, {"left": nil, "right": "a"}, {"left": nil, "right": "b"}}
	for n := range 40 {
		rows = append(rows, e2e.Row{"id": fmt.Sprint("grown-", n), "left": "x", "right": "x" + strings.Repeat(" y", n)})
	}
	out, file := e2e.Folder(t), filepath.Join(t.TempDir(), "r.html")
	e2e.OK(t, "score", "--input", e2e.JSONL(t, rows...), "--unit", "word", "--max-distance", "30", "--edits", "--output", out)
	e2e.OK(t, "report", out, "--output", file)
	check := func(page string) {
		expectText(t, page, "32 within, 74.4%", "9 beyond", "2 error", "shrinkage", markup, "<b> → </td>",
			"0 1 2.4% 1 2 7.3% 2 1 9.7%", "30 10 78.0%", "+y 1 465", "grown-30 30 +y +y +y +y and 26 more", "left is null")
		if strings.Contains(page, "<img") || strings.Contains(page, "<script") || strings.Contains(page, "<title>run") {
			t.Error("a user's text became markup")
		}
	}
	inFileAndBrowser(t, file, check)
}

// inFileAndBrowser checks a page as it was written, and as Chromium has understood it.
func inFileAndBrowser(t *testing.T, file string, check func(page string)) {
	page, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	check(string(page))

	browser, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not on the PATH")
	}
	args := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync")
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	profile, err := os.MkdirTemp("", "browser")
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(profile) // the browser's children may still be writing
	check(e2e.Finish(t, exec.Command(browser, append(args, "--user-data-dir="+profile, "--dump-dom", "file://"+file)...)).Expect(t, 0).Stdout)
}

func TestEvalReportInABrowser(t *testing.T) {
	const markup = `<img/src=x/onerror="document.title='run'"><script>document.title='run'</script>`
	long := strings.Repeat("calm ", 500)
	reference := e2e.JSONL(t, e2e.Row{"id": markup, "g": markup, "text": "say " + markup + " now"}, e2e.Row{"id": "long", "g": "x", "text": long + "the cat sat " + long},
		e2e.Row{"id": "gone", "g": "x", "text": "one"}, e2e.Row{"id": "bad", "g": "x", "text": nil})
	hypothesis := e2e.JSONL(t, e2e.Row{"id": markup, "text": "say </td> now then"}, e2e.Row{"id": "long", "text": long + "the sat " + long})
	out, file := e2e.Folder(t), filepath.Join(t.TempDir(), "r.html")
	e2e.OK(t, "eval", "--reference", reference, "--hypothesis", "<script>="+hypothesis, "--hypothesis", "exact="+reference, "--group-by", "g", "--output", out)
	e2e.OK(t, "report", out, "--output", file)
	inFileAndBrowser(t, file, func(page string) {
		expectText(t, page, "<script> 1 missing 1 bad, left out 0.40%", "exact 1 bad, left out 0.00%", "-0.40 may be chance", "By g", markup+" 1 <script> 66.67%",
			"Confusions Times "+markup+" → </td> 1", "Deletions Times −cat 1", "Insertions Times +then 1", "Worst rows of <script>", "text is null")
		for _, want := range []string{"<i>the</i></span><span><del>cat</del><ins></ins></span><span><i>sat</i>", "<del></del><ins>then</ins>"} {
			if !strings.Contains(page, want) {
				t.Errorf("no %s in the alignments", want)
			}
		}
		if n := strings.Count(page, "<i>calm</i>"); n == 0 || n > 200 {
			t.Errorf("a long row shows %d words", n/2)
		}
		if strings.Contains(page, "<img") || strings.Contains(page, "<script") || strings.Contains(page, "<title>run") {
			t.Error("a user's text became markup")
		}
	})
}

func TestReportOfEveryMetric(t *testing.T) {
	for flags, want := range map[string][]string{
		"examples/ocr.csv --metric cer --costs ocr":                  {"Character error rate", "weighted by a cost table", "0 → O"},
		"examples/ocr.csv --metric cer --edits=false":                {"This eval kept no texts"},
		"examples/eval/tables.jsonl --metric teds":                   {"1 unparsed", "rota 0.00% · the hypothesis scores 0", "2.50 2.5O"},
		"examples/eval/receipts.jsonl --metric nted --repair":        {"1 repaired", `"12.00" "72.00"`},
		"<(echo left,right) --group-by left":                         {"Word error rate", "–"},
		`<(echo '{"left":["a","b"],"right":["a","c"]}') --keep left`: {"b → c"},
	} {
		expectText(t, shell(t, "editbeam eval --input "+flags+" --output out >/dev/null; editbeam report out").Expect(t, 0).Stdout, want...)
	}
}

func TestReportOfEveryJob(t *testing.T) {
	const texts = `printf '{"id":"a","text":"colour"}\n{"id":"b","text":"color"}\n{"id":"c"}\n' > t.jsonl; `
	for job, want := range map[string][]string{
		"editbeam score --input examples/configs.jsonl --as json --edits":                                       {"Most frequent edits", "Similarities"},
		"editbeam kernelize --input examples/ocr.csv --max-edits 9":                                             {"editbeam kernelize", "8 rows in"},
		"editbeam repair --input examples/broken-json.csv --as json":                                            {"wrong-closer 1 } → ]"},
		texts + "editbeam search --input t.jsonl --pattern color --max-distance 1":                              {"a and 1 1 colo", "Errors by cause", "row 3"},
		texts + "editbeam join --input t.jsonl --max-distance 1":                                                {"a and b 1", "candidates", "Errors by cause"},
		texts + "editbeam sketch --input t.jsonl --max-edits 2":                                                 {"editbeam sketch", "1 error"},
		texts + "editbeam sketch --input t.jsonl --max-edits 2 --output s; editbeam compare --left s --right s": {"2 within"},
	} {
		expectText(t, shell(t, job+" --output out; editbeam report out").Expect(t, 0).Stdout, want...)
	}
}

func TestReportReplacesOnlyAReport(t *testing.T) {
	shell(t, `editbeam score --input examples/ocr.csv --output out
		editbeam report out --output r.html
		editbeam report out --output r.html
		editbeam report out --output examples/ocr.csv`).Expect(t, 2, "ocr.csv exists", "--overwrite")
	e2e.Run(t, "report", t.TempDir()).Expect(t, 2, "_SUCCESS")
}
