// Package compat holds this checkout to the promises of the last release: its
// exported names, commands, flags and rows stay, and what it stored still opens.
// The script run builds that release and starts these tests.
package compat

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

func setting(t *testing.T, name string) string {
	if os.Getenv(name) == "" {
		t.Skip(name + " is not set; use tests/compat/run")
	}
	return os.Getenv(name)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// trial runs both binaries in a folder of its own, which holds the inputs.
type trial struct {
	t              *testing.T
	dir            string
	release, today string
}

func newTrial(t *testing.T) *trial {
	source := setting(t, "EDITBEAM_RELEASE")
	c := &trial{t, t.TempDir(), filepath.Join(source, "editbeam"), e2e.Binary(t)}
	must(t, os.CopyFS(c.path("examples"), os.DirFS(filepath.Join(source, "examples"))))
	for name, content := range inputs() {
		c.write(name, content)
	}
	return c
}

func (c *trial) path(name string) string { return filepath.Join(c.dir, name) }

func (c *trial) write(name, content string) {
	must(c.t, os.WriteFile(c.path(name), []byte(content), 0o666))
}

// run takes arguments that are separated by spaces.
func (c *trial) run(binary, line string) e2e.Result {
	c.t.Helper()
	cmd := exec.Command(binary, strings.Fields(line)...)
	cmd.Dir = c.dir
	return e2e.Finish(c.t, cmd)
}

// store runs a command of the release that must succeed.
func (c *trial) store(line string) string {
	c.t.Helper()
	return c.run(c.release, line).Expect(c.t, 0).Stdout
}

// same runs one command in both binaries, and compares what they print.
func (c *trial) same(line string) error { return c.agree(line, line) }

// agree compares a command of the release with another of today.
func (c *trial) agree(before, after string) error {
	c.t.Helper()
	want, got := c.run(c.release, before), c.run(c.today, after)
	if want.Stdout == "" {
		c.t.Fatalf("%s: the release prints nothing to compare with:\n%s", before, want.Stderr)
	}
	if got.Exit != want.Exit {
		return fmt.Errorf("%s: exit status %d, and the release's is %d:\n%s", after, got.Exit, want.Exit, got.Stderr)
	}
	compare := sameText
	if strings.HasPrefix(want.Stdout, `{"`) {
		compare = sameRows
	}
	if err := compare(want.Stdout, got.Stdout); err != nil {
		return fmt.Errorf("%s: %w", after, err)
	}
	return nil
}

// sameText passes over comments, in which cost files explain themselves.
func sameText(want, got string) error {
	lines := func(text string) []string {
		return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return strings.HasPrefix(line, "#") })
	}
	if !slices.Equal(lines(want), lines(got)) {
		return fmt.Errorf("it prints\n%.2000s\nand the release\n%.2000s", got, want)
	}
	return nil
}

func decode(text string) (value any, err error) {
	d := json.NewDecoder(strings.NewReader(text))
	d.UseNumber()
	err = d.Decode(&value)
	return value, err
}

// sameRows compares JSON Lines.
func sameRows(want, got string) error {
	before, after := slices.Collect(strings.Lines(want)), slices.Collect(strings.Lines(got))
	if len(before) != len(after) {
		return fmt.Errorf("%d rows, and the release gives %d", len(after), len(before))
	}
	for i := range before {
		if err := sameJSON(before[i], after[i]); err != nil {
			return fmt.Errorf("row %d, %.100s: %w", i+1, before[i], err)
		}
	}
	return nil
}

func sameJSON(want, got string) error {
	before, err1 := decode(want)
	after, err2 := decode(got)
	if err := errors.Join(err1, err2); err != nil {
		return err
	}
	return sameValue("", before, after)
}

// isWholePair reports whether a row's kernel is the whole of a pair that is small
// enough to be solved sooner without stage one.
func isWholePair(row map[string]any) bool {
	size := func(column string) int {
		n, _ := strconv.Atoi(fmt.Sprint(row[column]))
		return n
	}
	kernel := size("kernel_size")
	return 0 < kernel && kernel <= 32768 && kernel == size("left_size")+size("right_size")
}

// sameValue compares the values of one column or member. An object may have
// gained members.
func sameValue(name string, want, got any) error {
	differs := fmt.Errorf("%s is %.300s, and the release gives %.300s", name, fmt.Sprint(got), fmt.Sprint(want))
	if fmt.Sprintf("%T", want) != fmt.Sprintf("%T", got) {
		return differs
	}
	switch want := want.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(want)) {
			member, ok := got.(map[string]any)[key]
			if !ok {
				return fmt.Errorf("%s is gone", key)
			}
			if key == "kernel_size" && isWholePair(got.(map[string]any)) {
				continue
			}
			if err := sameValue(key, want[key], member); err != nil {
				return err
			}
		}
		return nil
	case []any:
		if len(want) != len(got.([]any)) {
			return differs
		}
		for i, item := range got.([]any) {
			if err := sameValue(name, want[i], item); err != nil {
				return err
			}
		}
		return nil
	}
	switch name {
	case "kernel_size", "kernel_symbols": // a better kernel is smaller, but another guide moves the cuts by a few symbols
		before, _ := strconv.Atoi(fmt.Sprint(want))
		if after, _ := strconv.Atoi(fmt.Sprint(got)); after > before+before/8+16 {
			return differs
		}
	case "error", "first_error", "reason", "notes": // sentences for people
	case "kernel", "sketch", "sketch_bytes", "bytes": // encodings, judged by what they decode to
	default:
		if want != got {
			return differs
		}
	}
	return nil
}
