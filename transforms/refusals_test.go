package transforms_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/window"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"

	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/kernels/search"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/transforms"
)

func expectRefusal(t *testing.T, want string, build func()) {
	t.Helper()
	defer func() {
		t.Helper()
		if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
			t.Errorf("the refusal is %q, without %q", got, want)
		}
	}()
	build()
}

func TestBatchesRefuseWindows(t *testing.T) {
	for _, j := range jobs() {
		_, s := beam.NewPipelineWithRoot()
		plans, in := j.read(t, s, j.records)
		last := &in[len(in)-1]
		*last = beam.WindowInto(s, window.NewFixedWindows(time.Minute), *last)
		expectRefusal(t, "would lose the windows", func() { j.batches(t, s, plans, in) })
		expectRefusal(t, "would lose the windows", func() { transforms.Write(s, commit.Target{}, nil, *last) })
	}
}

func TestWrongArgumentsAreRefusedByName(t *testing.T) {
	_, s := beam.NewPipelineWithRoot()
	pairs, documents := beam.Create(s, transforms.Pair{}), beam.Create(s, transforms.Document{})
	sessions := beam.WindowInto(s, window.NewSessions(time.Minute), documents)
	bounded := transforms.Scoring{Text: text.Options{MaxDistance: new(1.0)}}
	score := func(settings transforms.Scoring) func() { return func() { transforms.ScorePairs(s, settings, pairs) } }
	join := func(settings transforms.Joining, left beam.PCollection, against ...beam.PCollection) func() {
		return func() { transforms.JoinDocuments(s, settings, left, against...) }
	}
	find := func(pattern transforms.SearchPattern, as string) func() {
		return func() {
			transforms.SearchDocuments(s, &transforms.SearchQuery{
				Patterns: []transforms.SearchPattern{pattern}, Options: search.Options{MaxDistance: new(0.0)}, Documents: transforms.Documents{As: as},
			}, documents)
		}
	}
	for want, build := range map[string]func(){
		"of type transforms.Pair, and are of type transforms.Document": func() { transforms.KernelizePairs(s, bounded, documents) },
		"of type transforms.Kernel":                                    func() { transforms.SolvePairs(s, bounded, pairs) },

		"AsColumn":  score(transforms.Scoring{Documents: transforms.Documents{AsColumn: "as"}}),
		"toml":      score(transforms.Scoring{Documents: transforms.Documents{As: "toml"}}),
		"TopDown":   score(transforms.Scoring{TopDown: true}),
		"Repair":    score(transforms.Scoring{Repair: true}),
		"Text.Unit": score(transforms.Scoring{Text: text.Options{Unit: text.Word}, Documents: transforms.Documents{As: "xml"}}),
		"syllable":  score(transforms.Scoring{Text: text.Options{Unit: "syllable"}}),
		"twice":     func() { transforms.ScorePairsByRules(s, rules.Options{Mode: "twice"}, pairs) },
		"ValidXML": func() {
			transforms.RepairDocuments(s, brackets.Options{ValidXML: func(string) bool { return true }}, documents)
		},
		"not valid as json":  find(transforms.SearchPattern{Text: []byte("{")}, "json"),
		"only in lists":      find(transforms.SearchPattern{Tokens: [][]byte{[]byte("a")}}, ""),
		"a maximum distance": join(transforms.Joining{}, documents),
		"Clusters":           join(transforms.Joining{Scoring: bounded, Clusters: true}, documents),
		"Best":               join(transforms.Joining{Scoring: bounded, Best: -1}, documents),
		"from 1 to 1024":     func() { transforms.JoinDocumentsInParts(s, transforms.Joining{Scoring: bounded}, 1025, documents) },
		"with Blocks":        join(transforms.Joining{Scoring: bounded, Blocks: true}, documents),
		"session windows":    func() { transforms.JoinDocumentsInParts(s, transforms.Joining{Scoring: bounded}, 2, sessions) },
		"the same windows":   join(transforms.Joining{Scoring: bounded}, documents, sessions),
		"or two":             join(transforms.Joining{Scoring: bounded}, documents, documents, documents),
	} {
		expectRefusal(t, want, build)
	}
}

// outcome spells the IDs and the status of a result, and whether its error names a cause.
func outcome(result beam.T) string {
	row := toObject(result)
	ids := fmt.Sprint(row["ID"])
	if row["ID"] == nil {
		ids = fmt.Sprint(row["LeftID"], "/", row["RightID"])
	}
	for _, cause := range []string{"UTF-8", "repeated", "kernel"} {
		if strings.Contains(row["Error"].(string), cause) {
			return fmt.Sprint(ids, " ", row["Status"], " ", cause)
		}
	}
	return fmt.Sprint(ids, " ", row["Status"])
}

func TestABadElementIsAResult(t *testing.T) {
	const invalid = "ca\xfft"
	p, s := beam.NewPipelineWithRoot()
	expect := func(results beam.PCollection, want ...any) {
		passert.Equals(s, beam.ParDo(s, outcome, results), want...)
	}
	settings := transforms.Scoring{Text: text.Options{MaxDistance: new(1.0)}}

	pairs := beam.Create(s,
		transforms.Pair{ID: "short", Left: invalid}, transforms.Pair{ID: "long", Left: strings.Repeat(invalid, 500)}, transforms.Pair{ID: "empty"})
	scored := []any{"short error UTF-8", "long error UTF-8", "empty within"}
	expect(transforms.ScorePairs(s, settings, pairs), scored...)
	expect(transforms.SolvePairs(s, settings, transforms.KernelizePairs(s, settings, pairs)), scored...)
	expect(transforms.ScorePairsByRules(s, rules.Options{}, pairs), scored...)
	damaged := beam.Create(s, transforms.Kernel{ID: "none"}, transforms.Kernel{ID: "cut", Data: []byte("abc"), Extra: []byte{1}})
	expect(transforms.SolvePairs(s, settings, damaged), "none error kernel", "cut error kernel")

	documents := beam.Create(s, transforms.Document{ID: "bad", Text: invalid}, transforms.Document{ID: "good", Text: "cat"})
	expect(transforms.RepairDocuments(s, brackets.Options{}, documents), "bad error UTF-8", "good within")
	query := &transforms.SearchQuery{Patterns: []transforms.SearchPattern{{Text: []byte("cat")}}, Options: search.Options{MaxDistance: new(0.0)}}
	expect(transforms.SearchDocuments(s, query, documents), "bad error UTF-8", "good within")

	others := beam.Create(s, transforms.Document{ID: "twin", Text: "cat"}, transforms.Document{ID: "twin", Text: "dog"}, transforms.Document{ID: "near", Text: "cut"})
	for _, parts := range []int{1, 4} {
		joining := transforms.Joining{Scoring: settings}
		expect(transforms.JoinDocumentsInParts(s, joining, parts, documents, others), "bad/ error UTF-8", "/twin error repeated", "/twin error repeated", "good/near within")
		expect(transforms.JoinDocumentsInParts(s, joining, parts, beam.Flatten(s, documents, others)), "bad/ error UTF-8", "twin/ error repeated", "twin/ error repeated", "good/near within")
	}
	runDirect(t, p)
}
