package pipelines

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/transforms"
)

// document is a row of a corpus. A nil Text makes it a bad one.
type document struct {
	ID   string  `json:"id"`
	Text *string `json:"text"`
	N    int     `json:"n"`
}

// pairedRow is what the tests compare of a result.
type pairedRow struct {
	ID, Status, Reason, Error string
	Distance                  float64
	N                         int
}

func scoreRows(t *testing.T, c Config, o ScoreOptions) (rows []pairedRow, _ *Summary) {
	t.Helper()
	var out bytes.Buffer
	c.Display.Writer = &out
	summary, err := Score(t.Context(), c, o)
	if err != nil {
		t.Fatal(err)
	}
	for d := json.NewDecoder(&out); d.More(); {
		var row pairedRow
		if err := d.Decode(&row); err != nil {
			t.Fatal(err)
		}
		rows = append(rows, row)
	}
	return rows, summary
}

// randomCorpus writes files of documents whose texts are runs of one letter, so that
// a distance is a difference of lengths. Some are long enough to be shelved.
func randomCorpus(t *testing.T, random *rand.Rand, ids int) (dir string, all []document) {
	dir = t.TempDir()
	for file := range 1 + random.IntN(4) {
		var lines bytes.Buffer
		for i := range random.IntN(ids) + 1 {
			d := document{ID: fmt.Sprint(random.IntN(2 * ids)), N: len(all) + 1}
			if file+i == 0 {
				d.ID, d.Text = "shared", new("")
			} else if kind := random.IntN(20); kind > 0 {
				d.Text = new(strings.Repeat("a", random.IntN(9)+20_000*(1/kind)))
			}
			all = append(all, d)
			lines.Write(append(must(json.Marshal(d)), '\n'))
		}
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(file, ".jsonl")), lines.Bytes(), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir, all
}

// pairPlainly is the oracle. Its errors are only the starts of the real ones.
func pairPlainly(corpora [2][]document) (rows []pairedRow) {
	var order []string
	byID := map[string][2][]document{}
	for side, corpus := range corpora {
		for _, d := range corpus {
			sides, seen := byID[d.ID]
			if !seen {
				order = append(order, d.ID)
			}
			sides[side] = append(sides[side], d)
			byID[d.ID] = sides
		}
	}
	for _, id := range order {
		row, sides := pairedRow{ID: id, Status: "within"}, byID[id]
		for side, name := range []string{"left", "right"} {
			switch found := sides[side]; {
			case len(found) == 0:
				row.Reason = "the id is not on the " + name
			case row.Error != "":
			case found[0].Text == nil:
				row.Error = name + ": /"
			case len(found) > 1:
				row.Error = fmt.Sprintf("%s: %d rows have this id", name, len(found))
			}
		}
		if len(sides[0]) > 0 {
			row.N = sides[0][0].N
		}
		switch {
		case row.Error != "":
			row.Status = "error"
		case row.Reason != "":
			row.Status = "missing"
		default:
			difference := len(*sides[0][0].Text) - len(*sides[1][0].Text)
			row.Distance = float64(max(difference, -difference))
		}
		rows = append(rows, row)
	}
	return rows
}

func TestAgainstEqualsAMap(t *testing.T) {
	statuses := map[string]int{}
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 0))
		ids := 1 << random.IntN(8)
		a, left := randomCorpus(t, random, ids)
		b, right := randomCorpus(t, random, ids)
		c := Config{Inputs: []string{a}, Keep: []string{"n"}, Workers: 1 + random.IntN(4), SplitBytes: random.Int64N(2) << 15}
		o := ScoreOptions{Against: &Against{Inputs: []string{b}}, Text: text.Options{MaxDistance: new(30_000.0)}}
		if seed%4 == 0 { // by way of stored kernels
			c.Output = t.TempDir()
			must(Kernelize(t.Context(), c, KernelizeOptions{Against: o.Against, Reduction: transforms.Reduction{MaxEdits: 30_000}}))
			c, o.Against = Config{Inputs: []string{c.Output}, Keep: c.Keep}, nil
		}
		got, summary := scoreRows(t, c, o)
		want, counts := pairPlainly([2][]document{left, right}), map[string]int64{}
		if len(got) != len(want) {
			t.Fatalf("seed %d: %d rows, want %d", seed, len(got), len(want))
		}
		for i, row := range got {
			if want[i].Error != "" && strings.HasPrefix(row.Error, want[i].Error) {
				row.Error = want[i].Error
			}
			if row != want[i] {
				t.Fatalf("seed %d: row %d is %+v, want %+v", seed, i, row, want[i])
			}
			statuses[row.Status]++
			counts[row.Status]++
		}
		if fmt.Sprint(summary.Status) != fmt.Sprint(counts) {
			t.Errorf("seed %d: the summary has %v, and the rows %v", seed, summary.Status, counts)
		}
	}
	if min(statuses["within"], statuses["missing"], statuses["error"]) < 20 {
		t.Errorf("too few rows of some status: %v", statuses)
	}
}
