// Package e2e runs the editbeam binary as a user would, for tests.
package e2e

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"testing"
)

// Root returns the top folder of the repository.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Dir(filepath.Dir(filepath.Dir(file)))
}

// build keeps the binary in the checkout, where go build links it again only if
// its sources have changed.
var build = sync.OnceValues(func() (string, error) {
	if path := os.Getenv("EDITBEAM_BINARY"); path != "" {
		return path, nil
	}
	dir := filepath.Join(Root(), ".build")
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	// The test packages run side by side.
	lock, err := os.Open(dir)
	if err != nil {
		return "", err
	}
	defer lock.Close()
	if err := syscall.Flock(int(lock.Fd()), syscall.LOCK_EX); err != nil {
		return "", err
	}
	path := filepath.Join(dir, "editbeam")
	cmd := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", path, "./cmd/editbeam")
	cmd.Dir = Root()
	if out, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, out)
	}
	// Reading the sources makes go test see that a cached result depends on them.
	return path, filepath.WalkDir(Root(), func(path string, entry os.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != Root() && strings.HasPrefix(entry.Name(), ".") {
			return filepath.SkipDir
		}
		return err
	})
})

// Binary returns the path of the binary, which is built once. EDITBEAM_BINARY
// names one to use instead.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := build()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// Result is how a command ended.
type Result struct {
	Stdout, Stderr string
	Exit           int
}

// Run runs editbeam in the current folder.
func Run(t testing.TB, args ...string) Result {
	t.Helper()
	return Finish(t, exec.Command(Binary(t), args...))
}

// Finish runs a command to its end.
func Finish(t testing.TB, cmd *exec.Cmd) Result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatal(err)
	}
	return Result{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// OK is [Run] for a command that must succeed.
func OK(t testing.TB, args ...string) Result {
	t.Helper()
	return Run(t, args...).Expect(t, 0)
}

// Expect checks the exit status, and that standard error has each of some texts.
func (r Result) Expect(t testing.TB, exit int, texts ...string) Result {
	t.Helper()
	if r.Exit != exit {
		t.Fatalf("exit status %d, want %d; standard error:\n%s", r.Exit, exit, r.Stderr)
	}
	for _, text := range texts {
		if !strings.Contains(r.Stderr, text) {
			t.Errorf("standard error lacks %q:\n%s", text, r.Stderr)
		}
	}
	return r
}

// Row is a row as encoding/json decodes it: numbers are float64.
type Row = map[string]any

// Rows decodes standard output as JSON Lines.
func (r Result) Rows(t testing.TB) []Row {
	t.Helper()
	var rows []Row
	for line := range strings.Lines(r.Stdout) {
		var row Row
		if err := json.Unmarshal([]byte(line), &row); err != nil {
			t.Fatalf("%v in %q", err, line)
		}
		rows = append(rows, row)
	}
	return rows
}

// File writes a file in a new temporary folder, and returns its path.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// JSONL writes rows as JSON Lines, and returns the path.
func JSONL(t testing.TB, rows ...Row) string {
	t.Helper()
	var text strings.Builder
	for _, row := range rows {
		if err := json.NewEncoder(&text).Encode(row); err != nil {
			t.Fatal(err)
		}
	}
	return File(t, "rows.jsonl", text.String())
}

// Folder returns the path of an output folder that does not exist yet.
func Folder(t testing.TB) string { return filepath.Join(t.TempDir(), "out") }

// Data returns a path under EDITBEAM_TESTDATA, or skips the test.
func Data(t testing.TB, path string) string {
	t.Helper()
	root := os.Getenv("EDITBEAM_TESTDATA")
	if root == "" {
		t.Skip("EDITBEAM_TESTDATA is not set")
	}
	return filepath.Join(root, path)
}

// Python runs a script in EDITBEAM_PYTHON, which has pyarrow, duckdb and
// rapidfuzz, or skips the test. The script must succeed.
func Python(t testing.TB, script string, args ...string) Result {
	t.Helper()
	python := os.Getenv("EDITBEAM_PYTHON")
	if python == "" {
		t.Skip("EDITBEAM_PYTHON is not set")
	}
	return Finish(t, exec.Command(python, append([]string{"-c", script}, args...)...)).Expect(t, 0)
}
