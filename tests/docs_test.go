package tests

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

// shell runs a script as a user would, in a folder that has a copy of examples.
func shell(t *testing.T, script string) e2e.Result {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join(e2e.Root(), "examples"))); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("bash", "-e", "-c", script)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "PATH="+filepath.Dir(e2e.Binary(t))+":"+os.Getenv("PATH"))
	return e2e.Finish(t, cmd)
}

func manual(t *testing.T) map[string]string {
	pages := map[string]string{}
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/*/*.md", "examples/*.md"} {
		paths, _ := filepath.Glob(filepath.Join(e2e.Root(), pattern))
		for _, path := range paths {
			page, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			pages[strings.TrimPrefix(path, e2e.Root()+"/")] = string(page)
		}
	}
	return pages
}

var (
	fenced     = regexp.MustCompile("(?ms)^ *```sh( no-run)?\n(.*?)^ *```$")
	invocation = regexp.MustCompile(`(?m)(?:^|[ (]|cmd/)editbeam ([a-z]+)( learn)?([^|#;\n]*)`)
	flagName   = regexp.MustCompile(`(?:^| )(--[a-z-]+)`)
	link       = regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`)
)

// checkFlags is for the commands that need a cloud, a cluster or large inputs.
func checkFlags(t *testing.T, script string) {
	t.Helper()
	for _, call := range invocation.FindAllStringSubmatch(strings.ReplaceAll(script, "\\\n", " "), -1) {
		help := e2e.OK(t, strings.Fields(call[1]+call[2]+" --help")...).Stdout
		if !strings.Contains(help, "editbeam "+call[1]) {
			t.Errorf("%q: no such command", call[0])
		}
		for _, flag := range flagName.FindAllStringSubmatch(call[3], -1) {
			if !strings.Contains(help, flag[1]+" ") {
				t.Errorf("%q: no flag %s", call[0], flag[1])
			}
		}
	}
}

func TestCommandsOfTheManual(t *testing.T) {
	for name, page := range manual(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			script := ""
			for _, block := range fenced.FindAllStringSubmatch(page, -1) {
				if block[1] == "" {
					// This test is itself what go test runs.
					script += strings.NewReplacer("go run ./cmd/editbeam", "editbeam", "go test ./...", ":").Replace(block[2])
				} else {
					checkFlags(t, block[2])
				}
			}
			shell(t, script).Expect(t, 0)
			for _, target := range link.FindAllStringSubmatch(page, -1) {
				if _, err := os.Stat(filepath.Join(e2e.Root(), filepath.Dir(name), target[1])); err != nil {
					t.Errorf("broken link: %v", err)
				}
			}
		})
	}
}

var (
	shownOutput = regexp.MustCompile("(?ms)^```(sh|text output)\n(.*?)^```$")
	seconds     = regexp.MustCompile(`in \d+\.\d+ s`)
)

// A block marked "text output" is all that the commands just before it print, on
// both streams. Only times may differ.
func TestOutputsOfTheManual(t *testing.T) {
	const mark = "<next block>\n"
	for name, page := range manual(t) {
		if !strings.Contains(page, "```text output") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			script, blocks, want := "exec 2>&1\n", 0, map[int]string{}
			for _, block := range shownOutput.FindAllStringSubmatch(page, -1) {
				if block[1] == "sh" {
					script, blocks = script+"printf '"+mark+"'\n"+block[2], blocks+1
				} else {
					want[blocks] = block[2]
				}
			}
			got := strings.Split(shell(t, script).Expect(t, 0).Stdout, mark)
			for i, shown := range want {
				if seconds.ReplaceAllString(got[i], "") != seconds.ReplaceAllString(shown, "") {
					t.Errorf("the page shows\n%s\nand the commands print\n%s", shown, got[i])
				}
			}
		})
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	_, list, _ := strings.Cut(e2e.OK(t, "--help").Stdout, "Available Commands:\n")
	list, _, _ = strings.Cut(list, "\n\n")
	for line := range strings.Lines(list) {
		if command := strings.Fields(line)[0]; command != "help" {
			_, examples, _ := strings.Cut(e2e.OK(t, command, "--help").Stdout, "Examples:\n")
			if examples, _, _ = strings.Cut(examples, "\n\n"); !strings.Contains(examples, "editbeam "+command) {
				t.Errorf("%s has no example", command)
			}
			checkFlags(t, examples)
		}
	}
}

func TestVersionCompletionAndSuggestions(t *testing.T) {
	for want, script := range map[string]string{
		"editbeam version ":             "editbeam --version",
		"__start_editbeam":              "source <(editbeam completion bash); complete -p editbeam",
		"#compdef editbeam":             "editbeam completion zsh",
		"grapheme\n":                    "editbeam __complete score --unit ''",
		"keyboard\n":                    "editbeam __complete diff --costs ''",
		`did you mean "score"`:          "! editbeam scroe 2>&1",
		`did you mean "--max-distance"`: "! editbeam score --max-distnace 1 2>&1",
		`did you mean "keyboard"`:       "! editbeam score --input examples/ocr.csv --costs keybord 2>&1",
		`did you mean "left"`:           "! editbeam score --input examples/ocr.csv --left-column lfet 2>&1",
	} {
		if got := shell(t, script).Expect(t, 0).Stdout; !strings.Contains(got, want) {
			t.Errorf("%s printed %q, without %q", script, got, want)
		}
	}
}

func TestRecipes(t *testing.T) {
	for name, want := range map[string]string{
		"revisions":   `(?s)returns +within +2 .*opening-hours +within +0 .*privacy +beyond`,
		"ocr":         `surname +within +0.5 `,
		"json-drift":  `within .*/`,
		"deduplicate": `(?s)Katherine Okafor +Leeds\n2 +Joseph.*duplicate_of`,
	} {
		if got := shell(t, "sh examples/recipes/"+name+".sh").Expect(t, 0).Stdout; !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%s printed\n%s", name, got)
		}
	}
}

func TestEveryCase(t *testing.T) {
	e2e.Cases(t, func(e2e.Case) bool { return true })
}
