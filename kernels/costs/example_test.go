package costs_test

import (
	"fmt"
	"log"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
)

func Example() {
	table, err := costs.Parse("ocr.yaml", []byte(`
symmetric: true
rules:
  - {from: 0, to: O, cost: 0.2}
  - {from: rn, to: m, cost: 0.3}
`))
	if err != nil {
		log.Fatal(err)
	}
	r, err := text.Distance("MODEm", "M0DErn", text.Options{Costs: table})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Distance)
	// Output: 0.5
}

func ExampleParse_fault() {
	_, err := costs.Parse("costs.yaml", []byte("insert: 1\ndelete: -1\n"))
	fmt.Println(err)
	// Output: costs.yaml:2: a cost cannot be negative, and this is -1
}
