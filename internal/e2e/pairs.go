package e2e

import (
	"compress/gzip"
	"encoding/json"
	"os"
	"testing"
)

// Pair is a row of the public data.
type Pair struct{ ID, Left, Right string }

// Pairs reads a public set of pairs, such as "typos".
func Pairs(t testing.TB, name string) []Pair {
	t.Helper()
	file, err := os.Open(Data(t, "data/"+name+".jsonl.gz"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	lines, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	var pairs []Pair
	for d := json.NewDecoder(lines); d.More(); {
		var p Pair
		if err := d.Decode(&p); err != nil {
			t.Fatal(err)
		}
		pairs = append(pairs, p)
	}
	return pairs
}
