package text_test

import (
	"fmt"
	"log"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/text"
)

func ExampleBatch_ScorePairs() {
	batch, err := text.NewBatch(text.Options{})
	if err != nil {
		log.Fatal(err)
	}
	left, right := []string{"kitten", "naïve"}, []string{"sitting", "naive"}
	results := make([]kernels.Result, len(left))
	if errs := batch.ScorePairs(results, left, right); errs != nil {
		log.Fatal(errs)
	}
	fmt.Println(results[0].Distance, results[1].Distance)
	// Output: 3 1
}

func ExampleTargets_Matches() {
	batch, err := text.NewBatch(text.Options{MaxDistance: new(1.0)})
	if err != nil {
		log.Fatal(err)
	}
	cities, typed := []string{"Lisbon", "Zürich", "Oslo"}, []string{"Zurich", "Paris"}
	batch.Prepare(cities).Matches(typed, nil, func(m text.Match, err error) {
		fmt.Println(typed[m.Left], cities[m.Right], m.Distance, err)
	})
	// Output: Zurich Zürich 1 <nil>
}
