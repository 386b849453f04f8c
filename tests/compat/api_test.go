package compat

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

const module = "github.com/editbeam/editbeam"

// apiBreaks returns what apidiff finds incompatible between two copies of the
// module. It passes over internal packages, and so do we over tests/.
func apiBreaks(t *testing.T, before, after string) (breaks []string) {
	apidiff := func(dir string, args ...string) string {
		cmd := exec.Command(setting(t, "EDITBEAM_APIDIFF"), args...)
		cmd.Dir = dir
		return e2e.Finish(t, cmd).Expect(t, 0).Stdout
	}
	names := filepath.Join(t.TempDir(), "names")
	apidiff(before, "-m", "-w", names, module)
	// Its exit status is 0 whatever it finds.
	for line := range strings.Lines(apidiff(after, "-m", "-incompatible", names, module)) {
		if !strings.HasPrefix(line, "- ./tests/") && !strings.HasPrefix(line, "- package "+module+"/tests/") {
			breaks = append(breaks, line)
		}
	}
	return breaks
}

func TestExportedNamesAreKept(t *testing.T) {
	t.Parallel()
	if breaks := apiBreaks(t, setting(t, "EDITBEAM_RELEASE"), e2e.Root()); len(breaks) > 0 {
		t.Errorf("a program written against the release would break:\n%s", strings.Join(breaks, ""))
	}
}

func TestAChangedNameIsNoticed(t *testing.T) {
	t.Parallel()
	const kept = "type Options struct{ Bound int }; func Score(string) {}"
	tree := func(public, publicName, otherName string) string {
		dir := t.TempDir()
		for path, content := range map[string]string{
			"go.mod":                          "module " + module + "\ngo 1.24\n",
			publicName + "/p.go":              "package p; " + public,
			"internal/" + otherName + "/p.go": "package p; " + public,
			"tests/" + otherName + "/p.go":    "package p; " + public,
			"tests/oracle/p.go":               "package p; const " + strings.ToUpper(otherName) + " = 1",
		} {
			path = filepath.Join(dir, path)
			must(t, os.MkdirAll(filepath.Dir(path), 0o777))
			must(t, os.WriteFile(path, []byte(content), 0o666))
		}
		return dir
	}
	before := tree(kept, "text", "a")
	for _, c := range []struct{ name, after, want string }{
		{"a new name, and moved internal packages", tree(kept+"; func New() {}", "text", "b"), ""},
		{"a renamed field", tree(strings.Replace(kept, "Bound", "Limit", 1), "text", "a"), "Options.Bound: removed"},
		{"another signature", tree(strings.Replace(kept, "string", "[]byte", 1), "text", "a"), "Score: changed"},
		{"a moved package", tree(kept, "strings", "a"), "/text: removed"},
	} {
		if got := strings.Join(apiBreaks(t, before, c.after), ""); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}
