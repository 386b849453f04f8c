package brackets

import (
	"flag"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/internal/spoil"
)

var largest = flag.Int("largest", 15_000, "the size of the largest real document that the grammar is tried on")

func TestGrammarOnRealDocuments(t *testing.T) {
	mender, r := repairer(t, withGrammar), rand.New(rand.NewPCG(2, 2))
	var documents []spoil.Document
	var compact []string
	for _, pair := range e2e.Pairs(t, "revisions-json") {
		if len(pair.Right) <= *largest {
			documents, compact = append(documents, spoil.Parse(spoil.Indent(pair.Right))), append(compact, spoil.Compact(pair.Right))
		}
	}
	for _, way := range spoil.Ways {
		var trials, restored, optimal int
		for n, d := range documents {
			for range *draws {
				text, ok := way.Do(d, r)
				if !ok {
					continue
				}
				got, err := mender.Repair(text)
				value := spoil.Compact(got.Repaired)
				if err != nil || value == "" {
					t.Fatalf("%s, document %d: not valid, %v", way.Name, n, err)
				}
				// Of a document that was cut off, only a beginning can be given back.
				if trials++; value == compact[n] || way.Name == spoil.CutOff && strings.HasPrefix(compact[n], strings.TrimRight(value, `"]}`)) {
					restored++
				} else {
					e := got.Edits[0]
					t.Logf("%s: %q, %+v", way.Name, text[max(0, e.Offset-60):min(len(text), e.Offset+60)], got.Edits[:min(3, len(got.Edits))])
				}
				if got.Optimal {
					optimal++
				}
			}
		}
		if t.Logf("%s: of %d, %d restored and %d optimal", way.Name, trials, restored, optimal); 100*restored < 95*trials {
			t.Errorf("%s: only %d of %d are restored", way.Name, restored, trials)
		}
	}
}
