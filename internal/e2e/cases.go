package e2e

import (
	"encoding/json"
	"os"
	"reflect"
	"strings"
	"testing"
)

// Case is one job over one row, from cases/small.jsonl in EDITBEAM_TESTDATA.
type Case struct {
	Name, Command string
	Args          []string
	Row, Expect   Row
	Costs         json.RawMessage
}

// Cases runs the cases that are wanted, each as a subtest.
func Cases(t *testing.T, wanted func(Case) bool) {
	data, err := os.ReadFile(Data(t, "cases/small.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	ran := false
	for line := range strings.Lines(string(data)) {
		var c Case
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		if wanted(c) {
			ran = true
			t.Run(c.Name, c.run)
		}
	}
	if !ran {
		t.Error("no case was wanted")
	}
}

func (c Case) run(t *testing.T) {
	args := append([]string{c.Command, "--input", JSONL(t, c.Row)}, c.Args...)
	if c.Costs != nil {
		args = append(args, "--costs", File(t, "costs.json", string(c.Costs)))
	}
	exit := 0
	if c.Expect["status"] == "error" {
		exit = 1 // every row is bad
	}
	rows := Run(t, args...).Expect(t, exit).Rows(t)
	if len(rows) != 1 {
		t.Fatalf("got %d rows", len(rows))
	}
	for name, want := range c.Expect {
		if got := rows[0][name]; !reflect.DeepEqual(got, want) {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}
