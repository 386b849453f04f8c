package tables

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

// checkRows compares the values or the fault of each row, joined by "|" and " / ",
// and the notes, at several sizes of batch.
func checkRows(t *testing.T, content string, columns Columns, want, note string) {
	t.Helper()
	for _, size := range []int{2, 17, 1 << 20} {
		rows, plan, err := read(t.TempDir(), "a.txt", content, columns, size)
		if err != nil {
			t.Fatalf("%q: %v", content, err)
		}
		var got []string
		for _, row := range rows {
			got = append(got, strings.Join(row[1:], "|"))
		}
		if notes := strings.Join(plan.Notes, "\n"); strings.Join(got, " / ") != want || !strings.Contains(notes, note) || note == "" && notes != "" {
			t.Errorf("%q in batches of %d: got %q and the notes %q", content, size, got, notes)
		}
	}
}

func TestQuotesInTSV(t *testing.T) {
	for _, c := range []struct{ rows, want, note string }{
		{"1\t\"a\tb\n2\tc\td\n3\te\"\tf\n", `"a|b / c|d / e"|f`, "line 2: a quote that starts a field is not closed"},
		{"1\ta\tb\r\n2\tc\t\"d\r\n\r\n3\te\tf\"\r\n", `a|b / c|"d / e|f"`, "line 3: a quote"},
		{"1\t\"a\tb\n2\tc\td\"", `"a|b / c|d"`, "line 2"},
		{"1\t\"\t\"\n2\t\"\tb\n3\t\"\td\n", `"|" / "|b / "|d`, "line 2"},
		{"1\t\"a\tb\n2\tc\n3\te\"\tf\n", `"a|b / row 2 (line 3): the row has 2 fields and the header 3 / e"|f`, "line 2"},
		{"1\t\"a\tb\"\n", `"a|b"`, ""},
		{"1\t\"a\tb\t\n2\tc\"\td\t\n", `"a|b / c"|d`, "line 2"},
		// As spreadsheets and pandas write cells.
		{"1\t\"a\nb\"\t\"c\n\nd\"\n", "a\nb|c\n\nd", ""},
		{"1\t\"a\tb\"\t\"c\nd\"\n", "a\tb|c\nd", ""},
		{"1\t\"a\tb\"\tc\n", "a\tb|c", ""},
		{"1\ta\t\"{\n\t\tb\n\t\tc\"\n", "a|{\n\t\tb\n\t\tc", "line 2: a cell in quotes holds lines that look like rows"},
	} {
		checkRows(t, "id\tleft\tright\n"+c.rows, pair, c.want, c.note)
	}
	checkRows(t, "\"left\"\t\"right\"\n\"a\tb\nc\"\t\"d\"\n", pair, "a\tb\nc|d", "")
}

// A program that quotes nothing may put a quote at either end of any value.
func TestUnquotedTSVLosesNoRow(t *testing.T) {
	rng, dir := rand.New(rand.NewPCG(3, 3)), t.TempDir()
	for round := range 300 {
		var want [][]string
		content := "id\tleft\tright\n"
		for i := range 1 + rng.IntN(200) {
			row := []string{fmt.Sprint(i), "a", "b"}
			if rng.IntN(1+round%100) == 0 {
				row[1+rng.IntN(2)] = []string{`"open`, `12"`, `"`, `"so" he said`}[rng.IntN(4)]
			}
			want, content = append(want, row), content+strings.Join(row, "\t")+"\n"
		}
		if got, _, err := read(dir, "a.tsv", content, pair, 2+rng.IntN(900)); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%q: got %q, %v", content, got, err)
		}
	}
}

func TestRowNames(t *testing.T) {
	const named, unexplained = "so the first is read as a row name", "the row has 3 fields and the header 2, as most rows do; if the first is a row name, add a name for it to the header"
	for _, c := range []struct{ content, want, note string }{
		{"left\tright\tnote\n1\ta\tb\t\n2\tc\td\t\n", "a|b / c|d", named},
		{"note\tleft\tright\nTP53\tx\ta\tb\nEGFR\ty\tc\t\n", "a|b / c|", named},
		{"\"n\",\"left\",\"right\"\n\"Fiat 128\",4,\"a\",\"\"\n", "a|", named},
		{"left;right\n3;a;b\n7;c;d\n9;e\n", "a|b / c|d / row 3 (line 4): the row has 2 fields and the header 3", named},
		{"left\tright\n1\t\"a\tb\n2\tc\"\td\n", `"a|b / c"|d`, named},
		{"\"\",\"left\",\"right\"\n\"1\",\"a\",\"b\"\n", "a|b", ""},
		// A delimiter after each row, or within a value, is no row name.
		{"id,left,right\n1,a,b,\n2,c,d,\n", "a|b / c|d", "if the first field is a row name"},
		{"left,right\na,b,\na,d,\n", "a|b / a|d", ""},
		{"left,right\nRoe, Ann,a\nDoe, Jo,\n", "row 1 (line 2): " + unexplained + " / row 2 (line 3): " + unexplained, ""},
		{"left\tright\n1\ta\tb\nc\td\n", "row 1 (line 2): the row has 3 fields and the header 2 / c|d", ""},
	} {
		checkRows(t, c.content, pair, c.want, c.note)
	}
}

func TestLegacyBytesAreNoted(t *testing.T) {
	columns := Columns{Values: pair.Values, Keep: []string{"city"}}
	for content, note := range map[string]string{
		"id,left,right,city\nZoé,a,b,Orléans\n":                       "",
		"id,left,right,city\nZo\xe9,a,b,c\n":                          "the ids are not all UTF-8",
		"id,left,right,city\n1,a,b,Orl\xe9ans\n":                      `the values of column "city" are not all UTF-8`,
		"{\"id\":\"\xe9\",\"left\":\"a\",\"right\":\"b\",\"city\":1}": "the ids are",
		"{\"left\":\"a\",\"right\":\"b\",\"city\":\"\xe9\"}":          `column "city"`,
		"{\"left\":\"a\",\"right\":\"b\",\"city\":[\"\xe9\"]}":        `column "city"`,
	} {
		checkRows(t, content, columns, "a|b", note)
	}
}
