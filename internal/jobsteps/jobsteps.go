// Package jobsteps has the transforms that the jobs of package pipelines need, and
// that are no part of the interface for users.
//
// They are built on transforms/internal, which Go lets only package transforms
// import. So they are variables here, which that package sets as it is initialised,
// in render.go, pair_by_id.go and eval.go.
package jobsteps

import (
	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/schemas"
)

// Render turns batches of results into batches with one value: the text of
// their rows, in a format of package printer. For a terminal, control
// characters are escaped.
var Render func(s beam.Scope, format string, terminal bool, schema []schemas.Field, results beam.PCollection) beam.PCollection
