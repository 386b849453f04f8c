package storage_test

import (
	"context"
	"fmt"
	"log"

	"github.com/editbeam/editbeam/io/storage"
)

func ExampleFind() {
	files, err := storage.Find(context.Background(), []string{"../../examples/ocr{.csv,-costs.yaml}"}, "")
	if err != nil {
		log.Fatal(err)
	}
	for _, file := range files {
		fmt.Println(storage.Base(file.Path))
	}
	// Output:
	// ocr-costs.yaml
	// ocr.csv
}
