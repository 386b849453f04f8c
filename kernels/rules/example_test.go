package rules_test

import (
	"fmt"
	"log"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/kernels/text"
)

func Example() {
	table := costs.Unit()
	table.Rules = []costs.Rule{{From: []string{"ttt"}, To: []string{"t"}, Cost: 1}}
	r, err := rules.Distance("tutti", "ti", rules.Options{Text: text.Options{Costs: table, Edits: true}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Distance)
	for _, e := range r.Edits {
		fmt.Printf("%s %q %q at %d\n", e.Op, e.From, e.To, e.RightPos)
	}
	// Output:
	// 2
	// delete "u" "" at 1
	// rewrite "ttt" "t" at 0
}

func Example_viterbi() {
	table := &costs.Table{Insert: 0.01, Delete: 0.02, Substitute: 0.01}
	table.Rules = []costs.Rule{{From: []string{"rn"}, To: []string{"m"}, Cost: 0.3}}
	r, err := rules.Distance("moder.n", "modem", rules.Options{Text: text.Options{Costs: table}, Semiring: rules.Viterbi})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Distance)
	// Output: 0.006
}
