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
