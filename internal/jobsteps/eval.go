package jobsteps

import (
	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
)

// Evaluate scores batches of pairs, whose left sides are references and whose
// right sides are hypotheses, and sums them up by system and group. The summary
// is one batch, of the split that follows those of the results.
var Evaluate func(s beam.Scope, settings Evaluation, pairs beam.PCollection) (results, summary beam.PCollection)

// SummarySchema returns the columns of the summary of [Evaluate].
var SummarySchema func(Evaluation) []schemas.Field

// Evaluation is the settings of [Evaluate].
type Evaluation struct {
	// Metric is "wer", "cer", "teds", "teds-structure" or "nted".
	Metric string

	// Text has the costs, the cleaning and the unit of an error rate, and no bound.
	// The other metrics take only its WorkLimit.
	Text text.Options

	// Repair and Grammar are as in pipelines.EvalOptions.
	Repair, Grammar bool

	// Systems names the systems. The others are tested against the first.
	Systems []string

	// Kept is the kept columns of the pairs. If Paired is set, they begin with those
	// that [PairingPlan.Pairs] adds, and the column "system" says whose a pair is. If Grouped
	// is set, the column "group" is what the summary is broken down by.
	Kept            []schemas.Field
	Paired, Grouped bool

	// RightColumn is the name of the hypotheses' column. A null in it is a missing hypothesis.
	RightColumn string

	// Splits is how many splits the pairs come in.
	Splits int

	// Rows asks for a result for each pair, and Texts is as in [schemas.Eval].
	Rows, Texts bool
}

// IsRate reports whether the metric is an error rate, and not a score of trees.
func (e Evaluation) IsRate() bool { return e.Metric == "wer" || e.Metric == "cer" }

// Schema returns the columns of the results, without the kept ones.
func (e Evaluation) Schema() []schemas.Field {
	schema := schemas.Eval(e.IsRate(), e.Texts)
	if !e.Paired {
		schema = append(schema, schemas.TextField("system", schemas.Required))
	}
	return schema
}
