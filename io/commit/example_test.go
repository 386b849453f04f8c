package commit_test

import (
	"context"
	"fmt"
	"log"

	"github.com/editbeam/editbeam/io/commit"
)

// The example of package transforms writes a folder.
func ExampleReadManifest() {
	m, err := commit.ReadManifest(context.Background(), "../../tests/golden/result-v1")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Job, m.Rows, m.Files[0].Name)
	// Output: score 4 part-00000.parquet
}
