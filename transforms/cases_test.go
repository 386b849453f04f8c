package transforms_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/kernels/search"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

// record is a row of a test's input. Its ID is its timestamp, in seconds, in three
// digits, so that the order of IDs is that of the input. A document is Left.
type record struct{ ID, Left, Right string }

// job is one task, done with structs and with batches.
type job struct {
	name    string
	records []record
	columns []string // that the batches read

	// structs takes records, and returns the results of each way to do the task.
	structs func(s beam.Scope, records beam.PCollection) []beam.PCollection

	// batches takes one plan and its batches for each of the job's sides.
	batches func(t *testing.T, s beam.Scope, plans []*tables.Plan, in []beam.PCollection) (beam.PCollection, []schemas.Field)

	isJoin  bool
	against bool // the right side of the join is the records with Right as their text

	// wanted are parts of rows that must occur, which shows that the job is not trivial.
	wanted []string
}

func toPair(r record) transforms.Pair { return transforms.Pair(r) }
func toDocument(r record) transforms.Document {
	return transforms.Document{ID: r.ID, Text: r.Left}
}
func toRightDocument(r record) transforms.Document {
	return transforms.Document{ID: r.ID, Text: r.Right}
}
func toBlockedDocument(r record) (string, transforms.Document) { return r.Right, toDocument(r) }

func scoreJob(name string, settings transforms.Scoring, records []record, wanted ...string) job {
	return job{
		name: name, records: records, columns: []string{"left", "right"}, wanted: wanted,
		structs: func(s beam.Scope, records beam.PCollection) []beam.PCollection {
			pairs := beam.ParDo(s, toPair, records)
			kernels := transforms.KernelizePairs(s, settings, pairs)
			return []beam.PCollection{
				transforms.ScorePairs(s, settings, pairs),
				transforms.SolvePairs(s, settings, kernels),
				transforms.SolvePairs(s, settings, beam.Reshuffle(s, kernels)),
			}
		},
		batches: func(_ *testing.T, s beam.Scope, _ []*tables.Plan, in []beam.PCollection) (beam.PCollection, []schemas.Field) {
			return transforms.Solve(s, settings, transforms.Kernelize(s, settings, in[0])), settings.Schema()
		},
	}
}

func rulesJob(name string, options rules.Options, records []record, wanted ...string) job {
	return job{
		name: name, records: records, columns: []string{"left", "right"}, wanted: wanted,
		structs: func(s beam.Scope, records beam.PCollection) []beam.PCollection {
			return []beam.PCollection{transforms.ScorePairsByRules(s, options, beam.ParDo(s, toPair, records))}
		},
		batches: func(_ *testing.T, s beam.Scope, _ []*tables.Plan, in []beam.PCollection) (beam.PCollection, []schemas.Field) {
			return transforms.ScoreByRules(s, options, in[0]), schemas.Score(options.Text.Edits)
		},
	}
}

func repairJob(name string, options brackets.Options, records []record, wanted ...string) job {
	return job{
		name: name, records: records, columns: []string{"left"}, wanted: wanted,
		structs: func(s beam.Scope, records beam.PCollection) []beam.PCollection {
			return []beam.PCollection{transforms.RepairDocuments(s, options, beam.ParDo(s, toDocument, records))}
		},
		batches: func(_ *testing.T, s beam.Scope, _ []*tables.Plan, in []beam.PCollection) (beam.PCollection, []schemas.Field) {
			return transforms.SolveBrackets(s, options, transforms.KernelizeBrackets(s, options, in[0])), transforms.RepairSchema(options)
		},
	}
}

func searchJob(name, as, pattern string, records []record, wanted ...string) job {
	query := &transforms.SearchQuery{
		Patterns:  []transforms.SearchPattern{{ID: "p", Text: []byte(pattern)}},
		Options:   search.Options{MaxDistance: new(1.0), Edits: true},
		Documents: transforms.Documents{As: as},
	}
	return job{
		name: name, records: records, columns: []string{"left"}, wanted: wanted,
		structs: func(s beam.Scope, records beam.PCollection) []beam.PCollection {
			return []beam.PCollection{transforms.SearchDocuments(s, query, beam.ParDo(s, toDocument, records))}
		},
		batches: func(_ *testing.T, s beam.Scope, _ []*tables.Plan, in []beam.PCollection) (beam.PCollection, []schemas.Field) {
			return transforms.Search(s, query, in[0]), query.Schema()
		},
	}
}

// joinJob takes Right as the block if the settings have Blocks.
func joinJob(name string, settings transforms.Joining, against bool, records []record, wanted ...string) job {
	j := job{name: name, records: records, columns: []string{"left"}, isJoin: true, against: against, wanted: wanted}
	var convert any = toDocument
	if settings.Blocks {
		j.columns, convert = []string{"left", "right"}, toBlockedDocument
	}
	j.structs = func(s beam.Scope, records beam.PCollection) []beam.PCollection {
		left := beam.ParDo(s, convert, records)
		var right []beam.PCollection
		if against {
			right = append(right, beam.ParDo(s, toRightDocument, records))
		}
		return []beam.PCollection{transforms.JoinDocuments(s, settings, left, right...), transforms.JoinDocumentsInParts(s, settings, 3, left, right...)}
	}
	j.batches = func(t *testing.T, s beam.Scope, plans []*tables.Plan, in []beam.PCollection) (beam.PCollection, []schemas.Field) {
		plan := must(transforms.PlanJoin(context.Background(), settings, plans...))
		pairs, _ := transforms.Join(s, plan, t.TempDir(), true, in...)
		return pairs, plan.Schema
	}
	return j
}

const recordCount = 24

func records(make func(i int) (left, right string)) (all []record) {
	for i := range recordCount {
		left, right := make(i)
		all = append(all, record{fmt.Sprintf("%03d", i), left, right})
	}
	return all
}

func jobs() []job {
	random := rand.New(rand.NewPCG(1, 2))
	word := func(letters string, n int) string {
		var b strings.Builder
		for from := []rune(letters); n > 0; n-- {
			b.WriteRune(from[random.IntN(len(from))])
		}
		return b.String()
	}
	// Every third pair is long enough for stage one to shrink it.
	texts := records(func(i int) (string, string) {
		shared := word("abcdefgh ", 400*(i%3/2))
		return shared + word("0Orné", i%7) + shared, shared + word("0Omè", i%5) + shared
	})
	documents := records(func(i int) (string, string) {
		left := fmt.Sprintf(`{"k":[%s],"%s":{"n":%d}}`, word("12", 1), word("ab", 1), i%2)
		right := fmt.Sprintf(`{"k":[%s,3],"a":{"n":%d}}`, word("12", 1), i%3)
		return []string{left, left, left, left[:len(left)-2], left, "no JSON"}[i%6], right
	})
	runs := records(func(i int) (string, string) { return word("ttu", 2+i%5), word("tu", 1+i%2) })
	names := records(func(i int) (string, string) { return word("abé", i%4), word("ab", 1+i%2) })
	blocked := records(func(i int) (string, string) { return word("ab", 3), word("xy", 1) })

	ocr, merges, lopsided := must(costs.Preset("ocr")), costs.Unit(), &costs.Table{Insert: 0.5, Delete: 2, Substitute: 1}
	merges.Rules = []costs.Rule{{From: []string{"ttt"}, To: []string{"t"}, Cost: 1}}
	asJSON := transforms.Documents{As: "json"}
	near := transforms.Scoring{Text: text.Options{Costs: lopsided, MaxDistance: new(1.0), Edits: true}}
	const within, beyond, bad = `"status":"within"`, `"status":"beyond"`, `"error":`
	return []job{
		scoreJob("texts", transforms.Scoring{Text: text.Options{Costs: ocr, MaxDistance: new(3.0), Edits: true}}, texts, within, beyond, `"edits"`),
		scoreJob("bytes", transforms.Scoring{Text: text.Options{Unit: text.Byte, Edits: true}}, texts, `\\xa9`),
		scoreJob("trees", transforms.Scoring{Text: text.Options{Edits: true}, Documents: asJSON, Repair: true}, documents, within, bad, `"path"`, `"leftrepaircost"`),
		rulesJob("cascade", rules.Options{Text: text.Options{Costs: merges, MaxDistance: new(2.0), Edits: true}}, runs, beyond, `"rewrite"`),
		repairJob("repair", brackets.Options{Syntax: brackets.JSON}, documents, `"valid":true`, `"offset"`),
		repairJob("repair by grammar", brackets.Options{Syntax: brackets.JSON, Grammar: true}, documents, `"valid":true`, `"optimal":true`, `"offset"`),
		searchJob("search texts", "", "0On", texts, `"edits"`),
		searchJob("search trees", "json", `{"n":1}`, documents, `"path"`, `"edits"`, bad),
		joinJob("self-join", transforms.Joining{Scoring: near}, false, names, `"distance":0.5`),
		joinJob("nearest", transforms.Joining{Scoring: near, Best: 2}, false, names, `"distance":0.5`),
		joinJob("two sides", transforms.Joining{Scoring: near, Best: 1}, true, names, `"rightid"`),
		joinJob("blocks", transforms.Joining{Scoring: transforms.Scoring{Text: text.Options{MinSimilarity: new(0.6)}}, Blocks: true}, false, blocked, `"distance":1`),
		joinJob("join trees", transforms.Joining{Scoring: transforms.Scoring{Text: text.Options{MaxDistance: new(1.0), Edits: true}, Documents: asJSON}}, false, documents, `"path"`, bad),
	}
}
