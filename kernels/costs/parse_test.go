package costs_test

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
)

const goldenFile = "../../tests/golden/costs-v1"

func goldenTable() *costs.Table {
	return &costs.Table{
		Insert: 1.5, Delete: 2, Substitute: math.Inf(1), Transpose: new(0.75), Symmetric: true,
		Rules: []costs.Rule{
			{From: []string{"0"}, To: []string{"O"}, Cost: 0.2},
			{From: []string{" "}, Cost: 0.000001},
			{To: []string{"é"}},
			{From: []string{"rn"}, To: []string{"m"}, Cost: 0.3},
			{From: []string{"New", "York"}, To: []string{"NY"}, Cost: 1e9},
			{From: []string{""}, To: []string{"\t\"😀"}, Cost: math.Inf(1)},
		},
		Classes: map[string]costs.Class{
			"key":  {Insert: new(3.0), Delete: new(3.0), Substitute: new(2.0)},
			"text": {Substitute: new(0.5)},
		},
	}
}

// bare drops what two files of the same table may differ in.
func bare(t *costs.Table) *costs.Table {
	for i := range t.Rules {
		t.Rules[i].Source = ""
	}
	if len(t.Classes) == 0 {
		t.Classes = nil
	}
	return t
}

func mustParse(t *testing.T, file string) *costs.Table {
	t.Helper()
	table, err := costs.Parse("c.yaml", []byte(file))
	if err != nil {
		t.Fatalf("%q: %v", file, err)
	}
	return bare(table)
}

func TestGoldenFiles(t *testing.T) {
	asJSON, err := json.Marshal(goldenTable())
	if err != nil {
		t.Fatal(err)
	}
	for ext, written := range map[string][]byte{".yaml": goldenTable().YAML(), ".json": append(asJSON, '\n')} {
		if got, err := costs.Load(goldenFile + ext); err != nil || !reflect.DeepEqual(bare(got), goldenTable()) {
			t.Errorf("%s reads as %+v, %v", ext, got, err)
		}
		if want, err := os.ReadFile(goldenFile + ext); err != nil || string(written) != string(want) {
			t.Errorf("%s is written as\n%s%v", ext, written, err)
		}
	}
}

func encodeUTF16(order binary.AppendByteOrder, s string) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	for _, ext := range []string{".yaml", ".json"} {
		data, err := os.ReadFile(goldenFile + ext)
		if err != nil {
			t.Fatal(err)
		}
		clean := string(data)
		for name, file := range map[string]string{
			"BOM":           "\ufeff" + clean,
			"UTF-16LE":      encodeUTF16(binary.LittleEndian, "\ufeff"+clean),
			"UTF-16BE":      encodeUTF16(binary.BigEndian, "\ufeff"+clean),
			"CR LF":         strings.ReplaceAll(clean, "\n", "\r\n"),
			"CR":            strings.ReplaceAll(clean, "\n", "\r"),
			"no last LF":    strings.TrimSpace(clean),
			"blank lines":   "\n\n" + clean + "\n \n",
			"document mark": "# mine\n---\n" + clean + "---\n",
			"letter case":   strings.NewReplacer("insert", "Insert", "rules", "RULES", "inf", "Inf", "key", "Key").Replace(clean),
		} {
			if got := mustParse(t, file); !reflect.DeepEqual(got, goldenTable()) {
				t.Errorf("%s with %s reads as\n%s", ext, name, got.YAML())
			}
		}
	}
}

func TestSymbolsAreAsTyped(t *testing.T) {
	for typed, want := range map[string]string{
		"0": "0", "no": "no", "null": "null", "~": "~", "1.0": "1.0", "010": "010", "0x1F": "0x1F", "true": "true",
		"2024-01-02": "2024-01-02", `" "`: " ", `'"'`: `"`, `"\n"`: "\n", "a b": "a b", "“": "“", `"“”"`: "“”",
	} {
		if got := mustParse(t, "rules:\n- {from: "+typed+", to: x, cost: 1}").Rules[0].From; !reflect.DeepEqual(got, []string{want}) {
			t.Errorf("%s reads as %q", typed, got)
		}
	}
	got := mustParse(t, `{"rules": [{"from": "\ud83d\ude00", "to": [1.0, 7], "cost": 1}]}`).Rules[0]
	if got.String() != `rule "😀" to ["1.0" "7"]` {
		t.Errorf("JSON reads as %v", got)
	}
}

func TestCostsAreDecimals(t *testing.T) {
	for typed, want := range map[string]float64{
		"0": 0, "-0": 0, ".5": 0.5, "2.": 2, "+3": 3, "1e-3": 0.001, `"0.25"`: 0.25, "010": 10,
		"0.1234564": 0.123456, "0.1234565": 0.123457, "0.0000005": 0.000001, "0.0000004": 0,
		"inf": math.Inf(1), ".inf": math.Inf(1), "Infinity": math.Inf(1),
	} {
		if got := mustParse(t, "delete: "+typed).Delete; got != want {
			t.Errorf("%s reads as %v, want %v", typed, got, want)
		}
	}
	// Python's json module writes an infinity thus.
	if got := mustParse(t, `{"delete": Infinity}`).Delete; !math.IsInf(got, 1) {
		t.Errorf("Infinity reads as %v", got)
	}
}

func TestFaultsNameTheLine(t *testing.T) {
	for file, want := range map[string]string{
		"insert: 1\ndelete: -1":                      "c.yaml:2: a cost cannot be negative",
		"\ndelete: .nan":                             `c.yaml:2: ".nan" is not a cost`,
		"delete: NaN":                                `c.yaml:1: "NaN" is not a cost`,
		"delete: -inf":                               `c.yaml:1: "-inf" is not a cost`,
		"delete: 0,5":                                `c.yaml:1: "0,5" is not a cost`,
		"delete: 0x10":                               `c.yaml:1: "0x10" is not a cost`,
		"delete:":                                    `c.yaml:1: "" is not a cost`,
		"delete: 1e10":                               "c.yaml:1: a cost can be at most 1000000000",
		"insert: 1\nsubstitution: 2":                 `c.yaml:2: unknown key "substitution"`,
		"insert: 1\nInsert: 2":                       "c.yaml:2: insert is given twice",
		"version: 2":                                 "c.yaml:1: this editbeam reads cost files of version 1",
		"symmetric: maybe":                           "c.yaml:1: symmetric must be true or false",
		"rules: {from: a}":                           "c.yaml:1: rules must be a list",
		"rules:\n- {from: a, cost: 1}":               "c.yaml:2: a rule needs from, to and cost",
		"rules:\n- {from: a, to: b, weight: 1}":      `c.yaml:2: unknown key "weight"`,
		"rules:\n- {from: a, to: b, cost: 0,5}":      "c.yaml:2: 0,5 is not a cost",
		"rules:\n- from: #\n  to: b\n  cost: 1":      "c.yaml:2: expected a symbol",
		"rules:\n- {from: a, to: a, cost: 1}":        `c.yaml:2: rule "a" to "a" changes nothing`,
		"classes:\n  keys: {insert: 1}":              `c.yaml:2: unknown key "keys"`,
		"classes:\n  key: {transpose: 1}":            `c.yaml:2: unknown key "transpose"`,
		"{\n\"insert\": 1,\n\"delete\": -2\n}":       "c.yaml:3: a cost cannot be negative",
		"{\n\"insert\": 1,\n\"delete\": NaN\n}":      `c.yaml:3: "NaN" is not a cost`,
		"- 1":                                        "c.yaml:1: expected a cost table",
		"# nothing":                                  "the cost file is empty",
		"insert: 1\n---\ndelete: 2":                  "line 2: a cost file holds one YAML document",
		"rules:\n\t- {from: a, to: b, cost: 1}":      "c.yaml:2: YAML is indented with spaces",
		"```yaml\ninsert: 1\n```":                    "c.yaml:1: remove the Markdown fence",
		"insert:\u00a01\ndelete: 2":                  "c.yaml:1: a no-break space",
		"{\n// dear\n\"insert\": 2\n}":               "c.yaml:2: a comment starts with #",
		"rules: [{from: “a”, to: b, cost: 1}]":       "c.yaml:1: “a” has curly quotes",
		"delte: 1":                                   `did you mean "delete"`,
		"{insert: 1":                                 "c.yaml: yaml: line 1",
		"rules:\n- {from: \"\xe9\", to: e, cost: 1}": "line 2 is not UTF-8",

		"rules:\n- {from: a, to: b, cost: 1}\n- {from: a, to: b, cost: 2}": `c.yaml:3: rule "a" to "b" costs 2, but c.yaml:2: rule "a" to "b" costs 1`,
	} {
		if _, err := costs.Parse("c.yaml", []byte(file)); err == nil || !strings.HasPrefix(err.Error(), "c.yaml") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", file, err, want)
		}
	}
}

func TestSizeIsLimited(t *testing.T) {
	aliases := "rules:\n- &r {from: [" + strings.Repeat("a,", 5000) + "], to: b, cost: 1}\n" + strings.Repeat("- *r\n", 5000)
	for want, file := range map[string]string{"at most 4194304 symbols": aliases, "at most 32 MiB": strings.Repeat(" ", 32<<20+1)} {
		if _, err := costs.Parse("c.yaml", []byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %.200v, want %s", err, want)
		}
	}
}

func TestCheck(t *testing.T) {
	for want, table := range map[string]*costs.Table{
		"transpose: a cost cannot be NaN":          {Transpose: new(math.NaN())},
		"key.delete: a cost cannot be negative":    {Classes: map[string]costs.Class{"key": {Delete: new(-1.0)}}},
		`unknown class "leaf"`:                     {Classes: map[string]costs.Class{"leaf": {}}},
		`rule "a" to "": a cost cannot be negativ`: {Rules: []costs.Rule{{From: []string{"a"}, Cost: math.Inf(-1)}}},
	} {
		if err := table.Check(); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestWhatATableMeans(t *testing.T) {
	const lopsided = "rules: [{from: a, to: b, cost: 0.2}, {from: c, to: d, cost: 0.3}, {from: d, to: c, cost: 0.4}, {from: e, to: '', cost: 0.1}]"
	for _, c := range []struct {
		file        string
		unit        text.Unit
		left, right string
		want        float64
	}{
		{"{}", "", "kitten", "sitting", 3},
		{"substitute: 0.1", "", "abc", "xyz", 0.3},
		{"{insert: 1, delete: 4, substitute: 9}", "", "pq", "r", 9},
		{"{insert: 1, delete: 4, substitute: 9}", "", "r", "pq", 6},
		{"substitute: inf", "", "a", "b", 2},
		{"delete: 0", "", "banana", "nn", 0},
		{"transpose: 1", "", "xy", "yzx", 3},
		{"transpose: 0.5", "", "form", "from", 0.5},
		{`rules: [{from: q, to: "", cost: 5}]`, "", "q", "", 5},
		{lopsided, "", "b", "a", 1},
		{lopsided + "\nsymmetric: true", "", "b", "a", 0.2},
		{lopsided + "\nsymmetric: true", "", "cd", "dc", 0.7},
		{lopsided + "\nsymmetric: true", "", "", "e", 0.1},
		{"rules: [{from: rn, to: m, cost: 0.3}]", "", "modern", "modem", 0.3},
		{"rules: [{from: rn, to: m, cost: 0.3}]", text.Word, "modern rn", "modem m", 1.3},
		{"rules: [{from: [New, York], to: NY, cost: 0.1}]", text.Word, "in New York", "in NY", 0.1},
		{"rules: [{from: a b, to: c, cost: 0.1}]", text.Line, "x\na b", "x\nc", 0.1},
		{"classes: {text: {delete: 9}}", "", "text", "", 4},
	} {
		got, err := text.Distance(c.left, c.right, text.Options{Costs: mustParse(t, c.file), Unit: c.unit, MaxDistance: &c.want})
		if err != nil || !got.Within || got.Distance != c.want {
			t.Errorf("%q to %q under %s: got %+v, %v; want %v", c.left, c.right, c.file, got, err, c.want)
		}
	}
}

// checkWrittenBack checks that both formats keep a table as it is.
func checkWrittenBack(t *testing.T, table *costs.Table) {
	asJSON, err := json.Marshal(table)
	if err != nil {
		t.Fatal(err)
	}
	var back costs.Table
	if err := json.Unmarshal(asJSON, &back); err != nil || !reflect.DeepEqual(bare(&back), bare(table)) {
		t.Errorf("%s reads back as %+v, %v", asJSON, back, err)
	}
	if back := mustParse(t, string(table.YAML())); !reflect.DeepEqual(back, table) {
		t.Errorf("%s reads back as %+v", table.YAML(), back)
	}
}

func FuzzParse(f *testing.F) {
	asJSON, _ := json.Marshal(goldenTable())
	f.Add(asJSON)
	f.Add(goldenTable().YAML())
	f.Add([]byte("rules:\n- &r\n  from: [a, &s b]\n  to: *s\n  cost: 1e-7\n- *r\nclasses: ~\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if table, err := costs.Parse("c.yaml", data); err == nil {
			checkWrittenBack(t, table)
		} else if !strings.HasPrefix(err.Error(), "c.yaml:") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

func FuzzWrite(f *testing.F) {
	for _, symbol := range []string{"\x00\x7f\u0085", "\u2028\ufeff\uffff", `\"'#: `, "\U000e0001"} {
		f.Add(symbol, uint32(len(symbol)))
	}
	f.Fuzz(func(t *testing.T, symbol string, millionths uint32) {
		symbol = strings.ToValidUTF8(symbol, "?")
		table := mustParse(t, fmt.Sprintf("rules: [{from: '', to: '', cost: 0}]\ninsert: %de-6", millionths))
		table.Rules[0] = costs.Rule{From: []string{symbol}, To: []string{symbol, symbol}, Cost: table.Insert}
		checkWrittenBack(t, table)
	})
}
