package brackets_test

import (
	"fmt"
	"log"

	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/kernels/costs"
)

func Example() {
	r, err := brackets.Repair(`[{"a":[1,2},{"b":"cut o`, brackets.Options{Syntax: brackets.JSON})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Repaired, r.Distance, r.Valid, r.CutOff)
	for _, e := range r.Edits {
		fmt.Printf("%d:%d %s %s\n", e.Line, e.Column, e.Op, e.To)
	}
	// Output:
	// [{"a":[1,2]},{"b":"cut o"}] 4 true string
	// 1:11 insert ]
	// 1:24 insert "
	// 1:24 insert }
	// 1:24 insert ]
}

func ExampleRepairer() {
	table := costs.Unit()
	table.Rules = []costs.Rule{{To: []string{"</li>"}, Cost: 0.25}}
	repairer, err := brackets.NewRepairer(brackets.Options{Syntax: brackets.XML, Costs: table, MaxDistance: new(0.5)})
	if err != nil {
		log.Fatal(err)
	}
	for _, document := range []string{"<ul><li>one</ul>", "<ul><b>one</ul>"} {
		r, err := repairer.Repair(document)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v %v %q\n", r.Within, r.Distance, r.Repaired)
	}
	// Output:
	// true 0.25 "<ul><li>one</li></ul>"
	// false 0 ""
}
