// Package joinsteps has the steps of a similarity join over batches.
//
//	Sign        sends each row to the bucket of its value, and its id to that of the id.
//	Distinct    makes one entry of the rows with one value, and sends it under each of its keys.
//	MatchGrams  finds the pairs of long values that share a gram.
//	Match       finds the candidates: pairs of entries that pass the filter.
//	(scoring)   is the caller's, and gives trees and edit scripts their exact distances.
//	Confirm     scores all other candidates, and turns those within the bound into pairs of rows.
//	Best, Order, Cluster and Deduplicate follow if they are asked for.
//
// An image is the string of symbols that package kernels/join makes of a value,
// and a gram is a run of symbols of an image. docs/algorithms/join.md says why no
// pair is missed.
package joinsteps

import (
	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/join"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	stage.Register[signStage]()
	stage.Register[distinctReduction]()
	stage.Register[gramReduction]()
	stage.Register[matchReduction]()
	stage.Register[confirmStage]()
	stage.Register[bestReduction]()
	stage.Register[pairOrderReduction]()
	stage.Register[clusterReduction]()
}

// Scoring is what the steps need to know of how candidates are scored. Its type
// must be registered with [stage.Register].
type Scoring interface {
	// Options holds the costs and the bound.
	Options() text.Options

	// Results is the columns that scoring gives.
	Results() []schemas.Field

	MayBeTexts() bool
	MayBeTrees() bool

	// Columns returns the values that a batch must have, given those of the documents.
	Columns(values ...string) []string

	// SyntaxOf returns the syntax of a row's value, or "" for a text.
	SyntaxOf(in *schemas.Batch, row int) (syntax.Syntax, error)

	// NewParser returns a parser that makes the same trees as scoring does.
	NewParser() (*syntax.Parser, error)

	// Explain returns the cause to store for a row that cannot be read.
	Explain(error) string
}

// Settings are described at transforms.Joining.
type Settings struct {
	Scoring                   stage.Carried[Scoring]
	Best                      int
	Blocks, Clusters, InOrder bool

	BySimilarity, SkipEmpty, Deduplicate bool

	// Unbounded tells that the bound of Scoring stands in for none.
	Unbounded bool
}

// needsLinks reports whether every pair of values within the bound must reach
// [clusterReduction].
func (s *Settings) needsLinks() bool { return s.Clusters || s.Deduplicate }

// Plan is what [NewPlan] has learnt of the input. Its exported fields are
// described at transforms.JoinPlan.
type Plan struct {
	Schema  []schemas.Field
	Shards  int
	Warning string

	setup setup
	files []string // by split, those of the right side last
}

// setup is what all steps are told.
type setup struct {
	Settings
	Folder  string
	Buckets int
	Leaves  int // the Parquet leaf columns of a result

	// Against tells that there is a right side, whose splits are numbered from
	// RightSplit on.
	Against    bool
	RightSplit int

	Kinds [join.Tree + 1]*kindPlan // nil if values cannot be of that kind

	// Cuts are the positions at which each bucket but the first starts, for InOrder.
	Cuts []uint64
}

type kindPlan struct {
	Filter int // an index of [join.Filters]
	Routes *near.Plan
}

// The outlets of [shuffle.Sort]. Each stage's counts and rejects take the first.
const (
	mainOutlet = iota
	gramOutlet
	clusterOutlet
)

// Apply adds the steps to a graph, as described at transforms.Join. score must
// turn batches of pairs into batches with the columns of [Scoring.Results].
func (p *Plan) Apply(s beam.Scope, score func(beam.Scope, beam.PCollection) beam.PCollection, scratch string, spill bool, inputs ...beam.PCollection) (pairs, clusters beam.PCollection) {
	setup := p.setup
	setup.Folder = scratch
	sort := func(sent beam.PCollection) [shuffle.Outlets]beam.PCollection {
		// All records for clusters go to one worker, which reads them a few at a time.
		return shuffle.Sort(s, scratch, [shuffle.Outlets]bool{mainOutlet: spill, gramOutlet: spill, clusterOutlet: true}, sent)
	}
	buckets := stage.Buckets{Count: setup.Buckets, Overflow: scratch}
	// What a Group has made comes in one split for each bucket.
	grouped := func(batches beam.PCollection) stage.Source {
		return stage.Source{Batches: batches, Splits: setup.Buckets}
	}

	var rows []stage.Source
	splits := [2]int{setup.RightSplit, len(p.files) - setup.RightSplit}
	for side, batches := range inputs {
		shelved := beam.ParDo(s.Scope("Shelve"), &shelveFn{Folder: scratch}, batches)
		rows = append(rows, stage.Source{Batches: sort(stage.Apply(s, "Sign", signStage{setup}, shelved))[mainOutlet], Splits: splits[side]})
	}
	values := sort(stage.Group(s, "Distinct", distinctReduction{setup, p.files}, buckets, rows...))
	sharingGrams := sort(stage.Group(s, "MatchGrams", gramReduction{setup}, buckets, grouped(values[gramOutlet])))
	candidates := stage.Group(s, "Match", matchReduction{setup}, buckets, grouped(values[mainOutlet]), grouped(sharingGrams[mainOutlet]))

	scored := candidates
	if !setup.verifiesItself() {
		scored = beam.ParDo(s, forgetStatuses, score(s, beam.ParDo(s, shapeAsPairs, candidates)))
	}

	setup.Kinds = [len(setup.Kinds)]*kindPlan{} // large, and of no more use
	confirmed := sort(stage.Apply(s, "Confirm", confirmStage{setup}, scored))
	oneWorker := stage.Buckets{Count: 1, Overflow: scratch}
	links := []stage.Source{grouped(values[clusterOutlet]), grouped(confirmed[clusterOutlet])}
	if setup.Clusters {
		clusters = stage.Group(s, "Cluster", clusterReduction{Folder: scratch}, oneWorker, links...)
		clusters = beam.ParDo(s, &renumberFn{Split: p.Shards}, clusters)
	}
	if setup.Deduplicate {
		// No pairs were made, so the main outlet has only the counts and the bad rows.
		survivors := clusterReduction{Folder: scratch, SurvivorLeaves: setup.Leaves}
		return stage.Group(s, "Deduplicate", survivors, oneWorker, append(links, grouped(confirmed[mainOutlet]))...), clusters
	}
	if pairs = confirmed[mainOutlet]; setup.Best > 0 {
		pairs = sort(stage.Group(s, "Best", bestReduction{setup}, buckets, grouped(pairs)))[mainOutlet]
	}
	if setup.InOrder {
		pairs = stage.Group(s, "Order", pairOrderReduction{setup}, buckets, grouped(pairs))
	}
	if setup.Best == 0 && !setup.InOrder { // what a Group makes is in no pool
		pairs = beam.ParDo(s, leavePool, pairs)
	}
	return pairs, clusters
}
