package jobsteps

import (
	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
)

// PlanPairing plans to pair two or more inputs by id. It must be called before they
// are given to transforms.Read, as it marks the files that are not to be read yet.
var PlanPairing func(settings Pairing, inputs ...*tables.Plan) *PairingPlan

// Pairing is the settings of [PlanPairing].
type Pairing struct {
	// Names, if set, has a name for each input but the first.
	Names []string

	// ShardBytes is how much of small files makes one split of the pairs, or 0 for
	// the default. Each split of a divided file makes one of its own.
	ShardBytes int64

	// Workers is how many goroutines are to be kept busy. It has no effect on the splits.
	Workers int
}

// PairingPlan is what [PlanPairing] has made of the inputs.
type PairingPlan struct {
	// Shards is the number of splits that the pairs come in.
	Shards int

	// Kept has the kept columns of the pairs: "reason", which says which side lacks
	// the id; "system", with the right side's name, if there are names; and those of
	// the first input, which are null where it lacks the id.
	Kept []schemas.Field

	// Pairs pairs each row of the first input with the row of each other input that
	// has its id. The pairs come in the order of the first input, and then those whose
	// ids it lacks. Their values are the left and the right side, and then any further
	// values of the first input.
	//
	// Each id gives one pair for each other input, unless neither side has it. If one
	// side lacks it, repeats it or has a bad row for it, the pair has a [schemas.Fault]
	// that names the side, and a good side still has its value.
	//
	// scratch is a folder that every worker can use until the job ends. Memory does not
	// grow with the inputs, and a long file that is one document is read only where
	// its pair is made.
	Pairs func(s beam.Scope, scratch string, inputs ...beam.PCollection) beam.PCollection
}
