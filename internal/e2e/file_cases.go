package e2e

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

// fileCase is one command over some files, from cases/files.jsonl in
// EDITBEAM_TESTDATA.
type fileCase struct {
	Topic, Name, Stdin string
	Files              map[string]content
	Args               []string

	// Rows are all the rows, in any order, each with at least these fields.
	Rows []Row

	// Says is in standard error or in a row's error, unless the rows are OrRows.
	Says   string
	OrRows []Row `json:"or_rows"`
}

// content is a file's bytes, given as a text or as {"base64": …}.
type content []byte

func (c *content) UnmarshalJSON(data []byte) error {
	var text string
	if json.Unmarshal(data, &text) == nil {
		*c = content(text)
		return nil
	}
	var coded struct{ Base64 []byte }
	err := json.Unmarshal(data, &coded)
	*c = coded.Base64
	return err
}

// corrections replaces the rows of cases whose own are provably wrong.
var corrections = map[string][]Row{
	// The case says 4. Its two sides are equally long and differ in three places,
	// each of which a substitution mends for 1, and its rule fits nowhere.
	"forbidden gaps beside a rule that shortens": {{"distance": 3.0}},
}

// FileCases runs the cases of a topic, each as a subtest.
func FileCases(t *testing.T, topic string) {
	data, err := os.ReadFile(Data(t, "cases/files.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	ran := false
	for line := range strings.Lines(string(data)) {
		var c fileCase
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		if rows, ok := corrections[c.Name]; ok {
			c.Rows = rows
		}
		if c.Topic == topic {
			ran = true
			t.Run(c.Name, c.run)
		}
	}
	if !ran {
		t.Errorf("no case has the topic %q", topic)
	}
}

func (c fileCase) run(t *testing.T) {
	dir := t.TempDir()
	for name, data := range c.Files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	// A command that hangs must fail its own case, and not the whole run.
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, Binary(t), c.Args...)
	cmd.Dir, cmd.Stdin = dir, strings.NewReader(c.Stdin)
	result := Finish(t, cmd)
	rows := result.Rows(t)
	if c.Rows != nil && (result.Exit != 0 || !matchRows(rows, c.Rows)) {
		t.Errorf("want the rows %v; got exit status %d and\n%s%s", c.Rows, result.Exit, result.Stdout, result.Stderr)
	}
	said := strings.Contains(result.Stderr, c.Says) || slices.ContainsFunc(rows, func(row Row) bool {
		cause, _ := row["error"].(string)
		return strings.Contains(cause, c.Says)
	})
	if !said && (c.OrRows == nil || !matchRows(rows, c.OrRows)) {
		t.Errorf("want a message with %q; got\n%s%s", c.Says, result.Stdout, result.Stderr)
	}
}

// matchRows reports whether the rows can be paired off with the wanted ones, so
// that each has the fields of its partner.
func matchRows(rows, wanted []Row) bool {
	if len(rows) != len(wanted) || len(rows) == 0 {
		return len(rows) == len(wanted)
	}
	for i, row := range rows {
		if hasFields(row, wanted[0]) && matchRows(slices.Concat(rows[:i], rows[i+1:]), wanted[1:]) {
			return true
		}
	}
	return false
}

func hasFields(row, fields Row) bool {
	for name, want := range fields {
		if got, ok := row[name]; !ok || !reflect.DeepEqual(got, want) {
			return false
		}
	}
	return true
}
