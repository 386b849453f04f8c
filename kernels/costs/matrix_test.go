package costs_test

import (
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/weights"
	"github.com/editbeam/editbeam/kernels/tree"
)

func TestGapOpenAndGradedInEveryFormat(t *testing.T) {
	want := mustParse(t, "gap_open: 2.5\nsymmetric: yes\nrules: [{from: ' ', to: ',\"', cost: inf}]\nclasses: {value: {substitute: 2, graded: true}}")
	if want.GapOpen != 2.5 || !want.Classes["value"].Graded {
		t.Fatalf("got %+v", want)
	}
	asJSON, _ := json.Marshal(want)
	asCSV, _ := want.CSV()
	saved := "\ufeffFrom;To;Cost;Key\r\n;;2,5;Gap_Open\r\n;;TRUE;symmetric\r\n;;2;value.substitute\r\n;;TRUE;value.graded\r\n\" \";\",\"\"\";inf;a note\r\n"
	for name, file := range map[string][]byte{"c.yaml": want.YAML(), "c.json": asJSON, "c.csv": asCSV, "saved.csv": []byte(saved)} {
		if got, err := costs.Parse(name, file); err != nil || !reflect.DeepEqual(bare(got), want) {
			t.Errorf("%s: got %+v, %v from\n%s", name, got, err, file)
		}
	}
	for _, c := range [][3]string{
		{"c.yaml", "gap_open: inf", "c.yaml:1: gap_open cannot be inf"},
		{"c.yaml", "gap_open: -11", "c.yaml:1: a cost cannot be negative"},
		{"c.yaml", "classes: {key: {graded: 0.5}}", "c.yaml:1: graded must be true or false"},
		{"c.yaml", "substitute: inf\nclasses: {key: {graded: true}}", "key.graded scales"},
		{"c.csv", "from,to,cost,key\n,,1,gapopen", `c.csv:2: unknown key "gapopen"`},
		{"c.csv", "from,to,cost,key\n,,1,insert\n,,2,insert", "c.csv:3: insert is given twice"},
	} {
		if _, err := costs.Parse(c[0], []byte(c[1])); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: got %v, want %s", c[1], err, c[2])
		}
	}
}

func TestOnlyAffineCallersTakeGapOpen(t *testing.T) {
	table, whole := mustParse(t, "gap_open: 2.5"), func(side []string) []string { return side }
	if w, err := weights.CompileAffine(table, whole); err != nil || w.GapOpen != 5 || w.Insert != 2 {
		t.Errorf("got %+v, %v", w, err)
	}
	_, forText := weights.Compile(table, whole)
	_, forTrees := tree.Distance(new(forest.Forest), new(forest.Forest), tree.Options{Costs: table})
	for _, err := range []error{forText, forTrees} {
		if err == nil || !strings.Contains(err.Error(), "gap_open") {
			t.Errorf("got %v", err)
		}
	}
}

const smallMatrix = "# a comment\r\n  A  B\r\nB -1 2.2\r\n\r\nA 4 -3\r\n"

func TestConvertMatrix(t *testing.T) {
	if _, err := costs.Parse("m", []byte(smallMatrix)); !errors.Is(err, costs.ErrMatrix) {
		t.Errorf("as a cost file: %v", err)
	}
	file, err := costs.ConvertMatrix("m", []byte(smallMatrix), 5, 0.5)
	if err != nil {
		t.Fatal(err)
	}
	want := mustParse(t, `{insert: inf, delete: inf, substitute: inf, gap_open: 5, symmetric: true, rules: [
		{from: A, to: "", cost: 2.5}, {from: B, to: "", cost: 1.6}, {from: A, to: B, cost: 6.1}, {from: B, to: A, cost: 4.1}]}`)
	if got := mustParse(t, string(file)); !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%s", file)
	}
	for matrix, want := range map[string]string{
		"A B\nA 1 2\nB 2 1":    `"A" and "B" score 2`,
		"A B\nA -4 -9\nB -9 1": "at least 2",
		"A B\nA 1 0":           `no row for "B"`,
		"A B\nA 1 0\nB 0":      "m:3: the row has 1 scores",
		"A B\nA 1 nan":         `m:2: "nan" is not a score`,
		"A A":                  "heads two columns",
		"":                     "empty",
	} {
		if _, err := costs.ConvertMatrix("m", []byte(matrix), 1, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", matrix, err, want)
		}
	}
}

func TestBlosum62(t *testing.T) {
	table, err := costs.Preset("BLOSUM62")
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]float64{}
	for _, r := range table.Rules {
		got[strings.Join(r.From, "")+">"+strings.Join(r.To, "")] = r.Cost
	}
	if table.GapOpen != 11 || len(got) != 24*25/2 || got["W>"] != 6.5 || got["X>"] != 0.5 || got["I>V"] != 1 || got["C>W"] != 12 {
		t.Errorf("got %v", got)
	}
}

func FuzzConvertMatrix(f *testing.F) {
	f.Add([]byte(smallMatrix))
	f.Fuzz(func(t *testing.T, data []byte) {
		if file, err := costs.ConvertMatrix("m", data, 1, 1); err == nil {
			mustParse(t, string(file))
		}
	})
}
