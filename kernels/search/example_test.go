package search_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/search"
)

func Example() {
	s, err := search.Compile([]string{"receive", "separate"}, search.Options{MaxDistance: new(2.0), IgnoreCase: true})
	if err != nil {
		log.Fatal(err)
	}
	stream := strings.NewReader("Resceeve the parts, keep them sepalate, and receive the rest.")
	err = s.NewMatcher().Scan(stream, func(m search.Match) error {
		fmt.Println(m.Pattern, m.Start, m.End, m.Distance, m.Text)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0 0 8 2 Resceeve
	// 1 30 38 1 sepalate
	// 0 44 51 0 receive
}

func ExampleCompileTrees() {
	pattern, _ := syntax.Parse(syntax.JSON, []byte(`{"role": "admin", "active": true}`))
	document, _ := syntax.Parse(syntax.JSON, []byte(`{"users": [{"role": "guest"}, {"role": "admin", "active": false}]}`))
	s, err := search.CompileTrees([]*forest.Forest{pattern}, search.Options{MaxDistance: new(1.0)})
	if err != nil {
		log.Fatal(err)
	}
	matches, err := s.Find(document)
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range matches {
		fmt.Println(m.Path, m.Distance)
	}
	// Output: /users/1 1
}
