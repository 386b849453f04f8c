package costs

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

func TestPiecesReadAsTheWhole(t *testing.T) {
	rule := "- {from: a, to: b, cost: 1}\n"
	parts := []string{
		rule, rule, rule, rule, rule, rule, "- from: c\n  to: [d,\n    e]\n  cost: 2\n", "# note\n", "\n", "- from: |+\n    x\n\n  to: y\n  cost: 1\n",
		"- {from: \"a\n", "- b\", to: c, cost: 1}\n", "- &r {from: q, to: z, cost: 1}\n", "- *r\n", "insert: 2\n", "rules:\n", "---\n", " " + rule, "- 5\n",
	}
	r, cut := rand.New(rand.NewPCG(1, 1)), 0
	for range 6000 {
		text := []string{"rules:\n", "delete: 3\nRules: # all\n", "delete: \"\nrules:\n"}[r.IntN(3)]
		for range r.IntN(7) {
			text += parts[r.IntN(len(parts))]
		}
		f := &yamlFile{name: "c", maxRules: maxRules}
		root, _ := f.parseInPieces([]byte(text), 1)
		if root == nil {
			continue
		}
		cut++
		got, err := f.table(root)
		want, wantErr := parseYAML("c", []byte(text))
		if (err == nil) != (wantErr == nil) || err == nil && !reflect.DeepEqual(got, want) {
			t.Fatalf("%s\nin pieces: %+v, %v\nwhole: %+v, %v", text, got, err, want, wantErr)
		}
	}
	if cut < 300 {
		t.Errorf("only %d files were read in pieces", cut)
	}
}

func TestLimitsOfLargeFiles(t *testing.T) {
	if _, err := Parse("c.csv", []byte("from,to,cost\n"+strings.Repeat("a,b,1\n", maxRules+1))); !errors.Is(err, errManyRules) {
		t.Errorf("too many rules: %v", err)
	}
	if _, err := parseWhole(fmt.Appendf(nil, "rules: [%s]", strings.Repeat("a,", maxNodes))); !errors.Is(err, errManyNodes) {
		t.Errorf("too many nodes: %v", err)
	}
}
