package tree_test

import (
	"fmt"
	"log"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/tree"
)

func parse(json string) *forest.Forest {
	f, err := syntax.Parse(syntax.JSON, []byte(json))
	if err != nil {
		log.Fatal(err)
	}
	return f
}

func Example() {
	table := costs.Unit()
	table.Classes = map[string]costs.Class{"value": {Substitute: new(0.25)}}
	before, after := parse(`{"port": 80, "hosts": "a"}`), parse(`{"hosts": ["a"], "port": 443}`)
	result, err := tree.Distance(before, after, tree.Options{Costs: table, Edits: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Distance)
	for i, e := range result.Edits {
		fmt.Printf("%s %s %q %q\n", e.Op, result.Places[i].Path, e.From, e.To)
	}
	// Output:
	// 1.25
	// insert /hosts "" "[]"
	// substitute /port "80" "443"
}

func ExampleReducer() {
	reducer, err := tree.NewReducer(tree.Options{}, 20, 0)
	if err != nil {
		log.Fatal(err)
	}
	kernel, err := reducer.Reduce(nil, parse(`[1, 2, 3]`), parse(`[1, 5, 3]`))
	if err != nil {
		log.Fatal(err)
	}
	for _, substitute := range []float64{0.5, 3} {
		table := &costs.Table{Insert: 1, Delete: 1, Substitute: substitute}
		scorer, err := tree.NewScorer(tree.Options{Costs: table, MaxDistance: new(10.0)})
		if err != nil {
			log.Fatal(err)
		}
		result, err := scorer.SolveStored(kernel)
		fmt.Println(result.Distance, err)
	}
	// Output:
	// 0.5 <nil>
	// 2 <nil>
}
