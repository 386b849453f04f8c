package sketch_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/editbeam/editbeam/kernels/sketch"
)

func Example() {
	var ledger strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&ledger, "account %d holds %d\n", i, i*i%977)
	}
	yesterday := ledger.String()
	today := strings.Replace(yesterday, "account 70000 ", "account 7O000 ", 1)

	// Each site sketches its own copy.
	options := sketch.Options{MaxEdits: 8}
	left, err := sketch.Of(yesterday, options)
	if err != nil {
		log.Fatal(err)
	}
	right, err := sketch.Of(today, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d KB of text, %d KB of sketch\n", len(today)/1000, len(right)/1000)

	result, err := sketch.Compare(left, right, sketch.Query{Edits: true})
	if err != nil {
		log.Fatal(err) // errors.Is(err, sketch.ErrUndecided) if the sketches cannot tell
	}
	fmt.Println("distance", result.Distance)
	for _, e := range result.Edits {
		fmt.Printf("%s %q by %q at %d\n", e.Op, e.From, e.To, e.LeftPos)
	}
	// Output:
	// 2376 KB of text, 68 KB of sketch
	// distance 1
	// substitute "0" by "O" at 1660447
}
