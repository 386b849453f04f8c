package tables_test

import (
	"context"
	"fmt"
	"log"

	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
)

func Example() {
	ctx := context.Background()
	files, err := storage.Find(ctx, []string{"../../examples/ocr.csv"}, "")
	if err != nil {
		log.Fatal(err)
	}
	plan, err := tables.NewPlan(ctx, files, tables.Columns{Values: []string{"right"}}, tables.Options{})
	if err != nil {
		log.Fatal(err)
	}
	r, err := tables.Open(ctx, plan.Splits[0], plan.Layout)
	if err != nil {
		log.Fatal(err)
	}
	defer r.Close()
	var b schemas.Batch
	if err := r.Next(&b); err == nil {
		fmt.Printf("%s: %s\n", b.ID(0), b.Values[0].Bytes(0))
	}
	// Output: invoice: INVOICE NO. 4471
}
