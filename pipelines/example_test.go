package pipelines_test

import (
	"context"
	"fmt"
	"io"
	"log"

	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/pipelines"
)

func ExampleScore() {
	config := pipelines.Config{Inputs: []string{"../examples/ocr.csv"}, Display: pipelines.Display{Writer: io.Discard}}
	summary, err := pipelines.Score(context.Background(), config, pipelines.ScoreOptions{Text: text.Options{MaxDistance: new(2.0)}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.Status)
	// Output: map[beyond:2 within:6]
}
