package weights

import (
	"strconv"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
)

func asTyped(side []string) []string { return side }

func TestEqualLargeTablesAreCompiledOnce(t *testing.T) {
	compiled := func(last float64) *Table {
		table := costs.Unit()
		for i := range sharedRules {
			table.Rules = append(table.Rules, costs.Rule{From: []string{strconv.Itoa(i)}, Cost: 2})
		}
		table.Rules[sharedRules-1].Cost = last
		w, err := Compile(table, asTyped)
		if err != nil {
			t.Fatal(err)
		}
		return w
	}
	if first := compiled(2); first.Strings().Align() != compiled(2).Strings().Align() || first == compiled(3) {
		t.Error("tables must be shared if they are equal, and only then")
	}
}

func TestRulesDoNotLowerTheLimitOnDistances(t *testing.T) {
	table := costs.Unit()
	table.Transpose = new(0.000001)
	w, err := Compile(table, asTyped)
	if err != nil {
		t.Fatal(err)
	}
	if b, _ := w.Bounds(nil, nil); w.Float(b.Limit) < 9e9 {
		t.Errorf("the limit is %v", w.Float(b.Limit))
	}
}
