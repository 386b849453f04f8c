package tests

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

// probeFiles are inputs on which each of the probes makes a difference.
var probeFiles = map[string]string{
	"pairs.csv": `id,left,right
1,"Thé cat, sat on a mat",so thé dog  sat on the mat
2,"C:\\café, sat","C:\café, sit"
`,
	"a.csv": `id,text
1,"C:\\Thé cat, sat"
2,so thé dog sat
3,
4,"Thé cat, sat on a very long mat"
5,x
`,
	"b.csv": "id,text\n1,\"C:\\\\Thé cat sat\"\n2,so thé dog sat\n",
	"trees.jsonl": `{"id":"1","left":"{\"a\":[1,[2]],\"b\":\"é\",\"t\":1}","right":"{\"a\":[[1,2]],\"c\":\"é\"}","text":"{\"a\":\"é\",\"t\":1}"}
{"id":"2","left":"{\"a\":[1]}","right":"{\"a\":[1}","text":"{\"a\":[1}"}
{"id":"3","left":"{\"a\":[1]}","right":"{'a':[1,]}","text":"{\"a\":\"e\"}"}
{"id":"4","left":"[[1],2]","right":"[\n  [\n    1,\n  2\n]","text":"[\n  [\n    1,\n  2\n]"}
`,
	"a.txt":       "Title\nThé cat, sat",
	"b.txt":       "Title\nso thé dog sat",
	"a.json":      `{"a":[1,[2]],"b":"é","t":1}`,
	"b.json":      `{"a":[[1,2]],"c":"ü"}`,
	"replace.csv": "from,to\nsat,\ndog,cat\n",
}

// probes are the flags that are tried on every command that has them.
var probes = []string{
	"--clean punctuation,accents", "--replace replace.csv", "--align infix", "--cigar", "--against-id-column text",
	"--patch", "--repair", "--grammar", "--follow-indentation", "--ignore-path /t", "--tree-distance keyed",
	"--input-format lines", "--id-stem", "--encoding windows-1251", "--no-header", "--escape backslash", "--sheet 2",
	"--rank similarity", "--skip-empty", "--deduplicate", "--group-by id", "--hypothesis-column id", "--fail-above 0", "--fail-below 9",
	"--gap-open 3", "--gap-extend 3", "--summary", "--keep kept=id", "--edits", "--format csv", "--context 0",
}

// unprobed are the flags that choose a command's task, or have tests of their own.
// A new flag belongs here only if it has such a test for every command that takes it.
var unprobed = strings.Fields(`
	input against left right reference hypothesis pattern patterns pairs metric best clusters errors limit id seed
	left-column right-column text-column against-text-column id-column block-column as as-column keep-order keep-whitespace
	costs rules semiring max-distance min-similarity max-edits max-ratio max-rule-length work-limit no-kernel all-ends all
	unit normalize ignore-case output overwrite skip-existing max-errors split-size color
	workers quiet log-format runner endpoint environment-type beam help billing-project cpu-profile`)

var flagInHelp = regexp.MustCompile(`(?m)^  (?:-., |    )--([a-z-]+)`)

// Each flag that a command lists must change what the command prints, or be
// refused with a message that names it.
func TestNoFlagIsIgnored(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for name, content := range probeFiles {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	run := func(t *testing.T, line string) e2e.Result {
		cmd := exec.Command(e2e.Binary(t), strings.Fields(line)...)
		cmd.Dir = dir
		r := e2e.Finish(t, cmd)
		r.Stderr = seconds.ReplaceAllString(r.Stderr, "")
		return r
	}
	// outcome adds the rows of the folder that a line names as OUT.
	outcome := func(t *testing.T, line string) e2e.Result {
		out := e2e.Folder(t)
		r := run(t, strings.Replace(line, "OUT", out, 1))
		if r.Stderr = strings.ReplaceAll(r.Stderr, out, "OUT"); r.Exit == 0 && strings.Contains(line, "OUT") {
			r.Stdout += run(t, "show "+out).Stdout
		}
		return r
	}
	for _, line := range []string{
		"kernelize -i pairs.csv --max-edits 50 -o kernels", "sketch -i a.csv --max-edits 50 -o a", "sketch -i b.csv --max-edits 50 -o b",
		"eval -i pairs.csv -o judged",
	} {
		run(t, line).Expect(t, 0)
	}

	// Each task has the flags that are honoured, and happen to change nothing on its
	// input.
	for task, same := range map[string]string{
		"score -i pairs.csv":                                            "",
		"score -i pairs.csv --rules cascade":                            "",
		"score -i a.csv --against b.csv":                                "",
		"score -i trees.jsonl --as json":                                "",
		"score -i trees.jsonl --as json --repair":                       "",
		"score -i trees.jsonl --as json --tree-distance keyed":          "",
		"score -i kernels --max-distance 40":                            "",
		"kernelize -i pairs.csv --max-edits 50 -o OUT":                  "",
		"kernelize -i trees.jsonl --as json --max-edits 9 -o OUT":       "",
		"repair -i trees.jsonl --as json":                               "edits", // the default
		"search -i a.csv --pattern é --max-distance 0":                  "",
		"search -i a.txt --pattern é --max-distance 0":                  "",
		`search -i trees.jsonl --as json --pattern {} --max-distance 9`: "",
		"join -i a.csv --max-distance 40":                               "",
		"join -i a.csv --best 1":                                        "",
		"join -i trees.jsonl --as json --max-distance 40":               "skip-empty",
		"sketch -i a.csv --max-edits 5":                                 "",
		"sketch -i a.txt --max-edits 5":                                 "",
		"compare --left a --right b":                                    "",
		"eval -i pairs.csv":                                             "",
		"eval -i pairs.csv --metric cer -o OUT":                         "edits", // the default
		"eval --reference a.csv --hypothesis b.csv":                     "escape",
		"eval -i trees.jsonl --metric nted":                             "",
		"diff a.txt b.txt":                                              "",
		"diff a.json b.json":                                            "context",       // a tree's edits are listed without any
		"diff a.json b.json --patch":                                    "tree-distance", // implied
		"costs":                                                         "",
		"costs ocr":                                                     "",
		"costs learn -i pairs.csv":                                      "",
		"show judged":                                                   "",
		"report judged -o OUT":                                          "",
	} {
		t.Run(task, func(t *testing.T) {
			t.Parallel()
			plain := outcome(t, task).Expect(t, 0)
			for _, listed := range flagInHelp.FindAllStringSubmatch(run(t, task+" --help").Stdout, -1) {
				name, flag := listed[1], "--"+listed[1]
				if slices.Contains(unprobed, name) || slices.Contains(strings.Fields(task), flag) {
					continue
				}
				i := slices.IndexFunc(probes, func(probe string) bool { return strings.Fields(probe)[0] == flag })
				if i < 0 {
					t.Errorf("%s has no probe", flag)
					continue
				}
				switch r := outcome(t, task+" "+probes[i]); {
				case (r == plain) != slices.Contains(strings.Fields(same), name):
					t.Errorf("with %s, the outcome is the same: %v", flag, r == plain)
				case r.Exit == 2 && !strings.Contains(r.Stderr, flag) && !strings.Contains(r.Stderr, "no column"):
					t.Errorf("%s is refused, but not by name: %s", flag, r.Stderr)
				}
			}
		})
	}
}

func TestLongHelpIsGroupedBySubject(t *testing.T) {
	t.Parallel()
	for _, command := range []string{"score", "kernelize", "repair", "search", "join", "sketch", "compare", "eval", "diff", "costs learn"} {
		help := e2e.OK(t, strings.Fields(command+" --help")...).Stdout
		for group := range strings.SplitSeq(help, "\n\n") {
			if n := len(flagInHelp.FindAllString(group, -1)); n > 15 {
				t.Errorf("%s lists %d flags under one heading:\n%s", command, n, group)
			}
		}
	}
}

func TestEveryJobNamesTheFlagForCodePages(t *testing.T) {
	t.Parallel()
	input := e2e.File(t, "latin.csv", "left,right,text\ncaf\xe9,cafe,caf\xe9\n")
	for _, task := range []string{
		"score", "score --as json", "score --as xml", "eval", "eval --metric teds", "eval --metric nted", "repair", "costs learn",
		"join --max-distance 1", "search --pattern a --max-distance 0", "sketch --max-edits 1",
	} {
		if r := e2e.Run(t, append(strings.Fields(task), "--input", input)...); !strings.Contains(r.Stderr, "--encoding") {
			t.Errorf("%s: %s", task, r.Stderr)
		}
	}
}
