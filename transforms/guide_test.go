package transforms_test

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/window"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/kernels/search"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/transforms"
)

func TestTheGuideShowsCodeThatRuns(t *testing.T) {
	words := func(code string) string { return strings.Join(strings.Fields(code), " ") }
	examples := words(string(must(os.ReadFile("guide_test.go"))))
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(string(must(os.ReadFile("../docs/beam.md"))), -1)
	if len(blocks) == 0 {
		t.Error("the guide has no code")
	}
	for _, block := range blocks {
		if !strings.Contains(examples, words(block[1])) {
			t.Errorf("no example has\n%s", block[1])
		}
	}
}

func init() {
	register.Function1x0(printScored)
	register.Function1x0(printRepaired)
	register.Function1x0(printMatched)
	register.Function1x0(printJoined)
}

func printScored(r transforms.Scored)     { fmt.Println(r.ID, r.Status, r.Distance) }
func printRepaired(r transforms.Repaired) { fmt.Println(r.Repaired, r.Valid) }
func printMatched(m transforms.Matched)   { fmt.Println(m.ID, m.PatternID, m.Start, m.Match) }
func printJoined(j transforms.Joined)     { fmt.Println(j.LeftID, j.RightID, j.Distance) }

func ExampleScorePairs() {
	p, s := beam.NewPipelineWithRoot()
	pairs := beam.Create(s,
		transforms.Pair{ID: "a", Left: "kitten", Right: "sitting"},
		transforms.Pair{ID: "b", Left: "kitten", Right: "elephant"})
	settings := transforms.Scoring{Text: text.Options{MaxDistance: new(3.0)}}
	results := transforms.ScorePairs(s, settings, pairs)
	beam.ParDo0(s, printScored, results)
	must(beam.Run(context.Background(), "direct", p))
	// Output:
	// a within 3
	// b beyond 0
}

func ExampleKernelizePairs() {
	p, s := beam.NewPipelineWithRoot()
	pairs := beam.Create(s, transforms.Pair{ID: "config", Left: `{"port": 80, "tls": true}`, Right: `{"tls": true, "port": 443}`})
	settings := transforms.Scoring{Documents: transforms.Documents{As: "json"}}
	kernels := transforms.KernelizePairs(s, settings, pairs)
	results := transforms.SolvePairs(s, settings, beam.Reshuffle(s, kernels))
	beam.ParDo0(s, printScored, results)
	must(beam.Run(context.Background(), "direct", p))
	// Output: config within 1
}

func ExampleRepairDocuments() {
	p, s := beam.NewPipelineWithRoot()
	documents := beam.Create(s, transforms.Document{ID: "cut", Text: `{"sizes": [1, 2]`})
	repaired := transforms.RepairDocuments(s, brackets.Options{Syntax: brackets.JSON}, documents)
	beam.ParDo0(s, printRepaired, repaired)
	must(beam.Run(context.Background(), "direct", p))
	// Output: {"sizes": [1, 2]} true
}

func ExampleSearchDocuments() {
	p, s := beam.NewPipelineWithRoot()
	documents := beam.Create(s, transforms.Document{ID: "scan", Text: "your inv0ice is due"})
	query := &transforms.SearchQuery{
		Patterns: []transforms.SearchPattern{{ID: "bill", Text: []byte("invoice")}},
		Options:  search.Options{MaxDistance: new(1.0)},
	}
	matches := transforms.SearchDocuments(s, query, documents)
	beam.ParDo0(s, printMatched, matches)
	must(beam.Run(context.Background(), "direct", p))
	// Output: scan bill 5 inv0ice
}

func ExampleJoinDocuments() {
	p, s := beam.NewPipelineWithRoot()
	documents := beam.Create(s,
		transforms.Document{ID: "1", Text: "Margaret Okafor"},
		transforms.Document{ID: "2", Text: "Margret Okafor"},
		transforms.Document{ID: "3", Text: "Joana Silva"})
	hourly := beam.WindowInto(s, window.NewFixedWindows(time.Hour), documents)
	settings := transforms.Joining{Scoring: transforms.Scoring{Text: text.Options{MinSimilarity: new(0.9)}}}
	duplicates := transforms.JoinDocuments(s, settings, hourly)
	beam.ParDo0(s, printJoined, duplicates)
	must(beam.Run(context.Background(), "direct", p))
	// Output: 1 2 1
}
