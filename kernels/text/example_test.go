package text_test

import (
	"fmt"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
)

func Example() {
	result, _ := text.Distance("kitten", "sitting", text.Options{})
	fmt.Println(result.Distance)
	// Output: 3
}

func ExampleScorer() {
	table := costs.Unit()
	table.Rules = []costs.Rule{
		{From: []string{"0"}, To: []string{"o"}, Cost: 0.2},
		{From: []string{"rn"}, To: []string{"m"}, Cost: 0.3},
	}
	scorer, err := text.NewScorer(text.Options{Costs: table, MaxDistance: new(2.0), Edits: true})
	if err != nil {
		panic(err)
	}
	for _, scanned := range []string{"rn0dem", "ancient"} {
		result, _ := scorer.Score(scanned, "modem")
		fmt.Println(result.Within, result.Distance, result.Edits)
	}
	// Output:
	// true 0.5 [{rewrite 0 0 rn m 0.3} {substitute 2 1 0 o 0.2}]
	// false 0 []
}

func ExampleReducer() {
	reducer, _ := text.NewReducer(text.Options{Unit: text.Word}, 10, 0)
	kernel, _ := reducer.Reduce(nil, []byte("the quick brown fox"), []byte("the brown fox"))
	for _, cost := range []float64{1, 2.5} {
		table := &costs.Table{Insert: 1, Delete: cost, Substitute: 1}
		scorer, _ := text.NewScorer(text.Options{Unit: text.Word, Costs: table, MaxDistance: new(10.0)})
		result, _ := scorer.SolveStored(kernel)
		fmt.Println(result.Distance)
	}
	// Output:
	// 1
	// 2.5
}
