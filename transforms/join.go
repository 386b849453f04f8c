package transforms

import (
	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/kernels/join"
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

// Joining is the settings of [Join].
type Joining struct {
	// Scoring must have a bound. TopDown and Repair must not be set.
	Scoring Scoring

	// Blocks tells that each batch's second value is a block. Only rows of the
	// same block are joined.
	Blocks bool

	// Best, if positive, keeps that many nearest rows for each left row.
	Best int

	// Clusters asks for the connected components of a self-join.
	Clusters bool

	// InOrder sorts the pairs by their left rows, at the cost of a shuffle.
	InOrder bool
}

// JoinPlan is what [PlanJoin] has learnt of the input.
type JoinPlan struct {
	// Schema is the columns of the pairs, and Shards the number of their splits.
	Schema []schemas.Field
	Shards int

	// Warning, if set, says that the filters cannot save much work.
	Warning string

	setup joinSetup
	files []string // by split, those of the right side last
}

// joinSetup is what all transforms of a join are told.
type joinSetup struct {
	Joining
	Folder  string
	Buckets int
	Leaves  int // of the pairs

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

// The lanes of the shuffles. Each stage's counts and rejects take the first.
const (
	mainLane = iota
	gramLane
	clusterLane
)

// Join finds the pairs of rows that are within the bound: those of one input, or
// those of the first with the second. The inputs are the batches of the table
// plans that [PlanJoin] was given, read with Input 0 and 1. If one of their splits
// does not arrive, the pipeline fails before there is any result.
//
// scratch is a folder that every worker can use, and that the caller removes. If
// spill is set, shuffles pass through it too, as a local runner needs.
//
// If clusters were asked for, they are one more split, with the columns of
// [schemas.Clusters].
func Join(s beam.Scope, plan *JoinPlan, scratch string, spill bool, inputs ...beam.PCollection) (pairs, clusters beam.PCollection) {
	s = s.Scope("editbeam.Join")
	setup := plan.setup
	setup.Folder = scratch
	sort := func(sent beam.PCollection) [shuffle.Lanes]beam.PCollection {
		// All of a lane for clusters goes to one worker, which reads it bit by bit.
		return shuffle.Sort(s, scratch, [shuffle.Lanes]bool{mainLane: spill, gramLane: spill, clusterLane: true}, sent)
	}
	buckets := stage.Buckets{Count: setup.Buckets, Overflow: scratch}
	// What a Group has made comes in one split for each bucket.
	grouped := func(batches beam.PCollection) stage.Source {
		return stage.Source{Batches: batches, Splits: setup.Buckets}
	}

	var rows []stage.Source
	splits := [2]int{setup.RightSplit, len(plan.files) - setup.RightSplit}
	for side, batches := range inputs {
		shelved := beam.ParDo(s.Scope("Shelve"), &shelveFn{Folder: scratch}, batches)
		rows = append(rows, stage.Source{Batches: sort(stage.Apply(s, "Sign", signStage{setup}, shelved))[mainLane], Splits: splits[side]})
	}
	values := sort(stage.Group(s, "Distinct", distinctReduction{setup, plan.files}, buckets, rows...))
	sharingGrams := sort(stage.Group(s, "MatchGrams", gramReduction{setup}, buckets, grouped(values[gramLane])))
	candidates := stage.Group(s, "Match", matchReduction{setup}, buckets, grouped(values[mainLane]), grouped(sharingGrams[mainLane]))

	scored := Solve(s, setup.Scoring, Kernelize(s, setup.Scoring, beam.ParDo(s, shapeAsPairs, candidates)))

	setup.Kinds = [len(setup.Kinds)]*kindPlan{} // large, and of no more use
	confirmed := sort(stage.Apply(s, "Confirm", confirmStage{setup}, beam.ParDo(s, forgetStatuses, scored)))
	if pairs = confirmed[mainLane]; setup.Best > 0 {
		pairs = sort(stage.Group(s, "Best", bestReduction{setup}, buckets, grouped(pairs)))[mainLane]
	}
	if setup.InOrder {
		pairs = stage.Group(s, "Order", pairOrderReduction{setup}, buckets, grouped(pairs))
	}
	if setup.Clusters {
		clusters = stage.Group(s, "Cluster", clusterReduction{scratch}, stage.Buckets{Count: 1, Overflow: scratch},
			grouped(values[clusterLane]), grouped(confirmed[clusterLane]))
		clusters = beam.ParDo(s, &renumberFn{Split: setup.Buckets}, clusters)
	}
	return pairs, clusters
}
