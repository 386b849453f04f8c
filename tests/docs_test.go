package tests

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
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
	for _, pattern := range []string{"README.md", "CONTRIBUTING.md", "docs/*.md", "docs/*/*.md", "examples/*.md"} {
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

var rewriteManual = flag.Bool("rewrite-manual", false, "put what the commands print into the pages of the manual")

var (
	fenced     = regexp.MustCompile("(?ms)^ *```([a-z -]*)\n(.*?)^ *```$")
	invocation = regexp.MustCompile(`(?m)(?:^|[ (]|cmd/)editbeam ([a-z]+)( learn)?([^|#;\n]*)`)
	flagName   = regexp.MustCompile(`(?:^| )(--[a-z-]+)`)
	link       = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading    = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInLinks = regexp.MustCompile(`[^\pL\pN _-]`)
	seconds    = regexp.MustCompile(`in \d+\.\d+ s`)
)

// checkFlags is for the commands that need a cloud, a cluster or large inputs.
func checkFlags(t *testing.T, script string) {
	t.Helper()
	for _, call := range invocation.FindAllStringSubmatch(strings.ReplaceAll(script, "\\\n", " "), -1) {
		help := e2e.OK(t, strings.Fields(call[1]+call[2]+" --help")...).Stdout
		if !strings.Contains(help, "editbeam "+call[1]) {
			t.Errorf("%q: no such command", call[0])
		}
		for _, name := range flagName.FindAllStringSubmatch(call[3], -1) {
			if !strings.Contains(help, name[1]+" ") {
				t.Errorf("%q: no flag %s", call[0], name[1])
			}
		}
	}
}

// The blocks marked "sh" of one page run as one script. A block marked
// "text output" is all that the block before it prints, on both streams, and only
// times may differ. Of a block marked "sh no-run", the flags are checked.
func TestCommandsOfTheManual(t *testing.T) {
	const mark = "<next block>\n"
	outsideTheClone := strings.NewReplacer(
		"go run ./cmd/editbeam", "editbeam",
		"go run ./examples/", "go run -C '"+e2e.Root()+"' ./examples/")
	for name, page := range manual(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			type output struct{ after, start, end int } // the number of its commands' block, and its place in the page
			var outputs []output
			script, blocks := "exec 2>&1\n", 0
			for _, at := range fenced.FindAllStringSubmatchIndex(page, -1) {
				switch body := page[at[4]:at[5]]; page[at[2]:at[3]] {
				case "sh":
					script += "printf '" + mark + "'\n" + outsideTheClone.Replace(body)
					blocks++
				case "sh no-run":
					checkFlags(t, body)
				case "text output":
					outputs = append(outputs, output{blocks, at[4], at[5]})
				}
			}
			result := shell(t, script)
			if result.Exit != 0 {
				t.Fatalf("exit status %d after\n%s", result.Exit, result.Stdout)
			}
			printed, rewritten := strings.Split(result.Stdout, mark), page
			for _, o := range slices.Backward(outputs) {
				shown, got := page[o.start:o.end], printed[o.after]
				if seconds.ReplaceAllString(got, "") == seconds.ReplaceAllString(shown, "") {
					continue
				}
				rewritten = rewritten[:o.start] + got + rewritten[o.end:]
				if !*rewriteManual {
					t.Errorf("the page shows\n%s\nand the commands print\n%s\nIf that is right, run this test with -rewrite-manual.", shown, got)
				}
			}
			if *rewriteManual && rewritten != page {
				if err := os.WriteFile(filepath.Join(e2e.Root(), name), []byte(rewritten), 0o644); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

// hasHeading reports whether a link that ends in #anchor finds its place in the page.
func hasHeading(page, anchor string) bool {
	return slices.ContainsFunc(heading.FindAllStringSubmatch(fenced.ReplaceAllString(page, ""), -1), func(h []string) bool {
		return strings.ReplaceAll(notInLinks.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == anchor
	})
}

func TestLinksOfTheManual(t *testing.T) {
	pages := manual(t)
	for name, page := range pages {
		for _, found := range link.FindAllStringSubmatch(fenced.ReplaceAllString(page, ""), -1) {
			target, anchor := name, found[2]
			if found[1] != "" {
				target = filepath.Join(filepath.Dir(name), found[1])
			}
			if _, err := os.Stat(filepath.Join(e2e.Root(), target)); err != nil {
				t.Errorf("%s links to %s, which does not exist", name, target)
			} else if anchor != "" && !hasHeading(pages[target], anchor) {
				t.Errorf("%s links to #%s, which is no heading of %s", name, anchor, target)
			}
		}
	}
}

func TestGuidesOfTheManual(t *testing.T) {
	pages := manual(t)
	program, err := os.ReadFile(filepath.Join(e2e.Root(), "examples/pipeline/main.go"))
	if err != nil {
		t.Fatal(err)
	}
	words := func(code string) string { return strings.Join(strings.Fields(code), " ") }
	for name, page := range pages {
		if !strings.HasPrefix(name, "docs/guides/") {
			continue
		}
		if !strings.Contains(pages["README.md"], "("+name+")") {
			t.Errorf("the README does not list %s", name)
		}
		if !strings.Contains(page, "```text output") {
			t.Errorf("%s shows no output that is checked", name)
		}
		for _, block := range fenced.FindAllStringSubmatch(page, -1) {
			if block[1] == "go" && !strings.Contains(words(string(program)), words(block[2])) {
				t.Errorf("%s has code that examples/pipeline lacks:\n%s", name, block[2])
			}
		}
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
