package join_test

import (
	"context"
	"fmt"

	"github.com/editbeam/editbeam/kernels/join"
	"github.com/editbeam/editbeam/kernels/text"
)

func Example() {
	names := []string{"Jon Smith", "Joan Smyth", "Maria Garcia", "John Smith", "Mario Garcia"}
	pairs, err := join.Texts(context.Background(), names, nil, text.Options{MaxDistance: new(1.0)})
	if err != nil {
		panic(err)
	}
	for _, p := range pairs {
		fmt.Println(names[p.Left], "~", names[p.Right], p.Distance)
	}
	// Output:
	// Jon Smith ~ John Smith 1
	// Maria Garcia ~ Mario Garcia 1
}
