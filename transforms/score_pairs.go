package transforms

import (
	"cmp"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	stage.Register[Scoring]()
	stage.Register[rules.Options]()
	// Package register saves a call by reflection for each element, but takes
	// seconds to compile for each signature. Only short pairs gain from it.
	register.DoFn1x1[Pair, Scored](&scorePairsFn{})
	beam.RegisterType(reflect.TypeFor[kernelizePairsFn]())
	beam.RegisterType(reflect.TypeFor[solvePairsFn]())
	register.DoFn1x1[Pair, Scored](&scoreByRulesFn{})
}

// Kernel is what [KernelizePairs] leaves of a pair for [SolvePairs]. For similar
// texts it is far smaller than they are, and so cheaper to shuffle.
//
// Its bytes mean something only under the same settings, and to the same version
// of editbeam. For kernels that can be stored, see [Reduce].
type Kernel struct {
	ID string

	// Data and Extra are opaque. The length of Data hints at the work that is left.
	Data, Extra []byte

	// Error is set if the pair was bad. SolvePairs passes it on.
	Error string
}

// ScorePairs turns each [Pair] into a [Scored], in the same windows and with the
// same timestamp. A bad pair gets the status "error".
//
// Like all transforms of structs, it panics if the settings are wrong or the
// elements are of another type. [Scoring.Check] tells of the former beforehand.
func ScorePairs(s beam.Scope, settings Scoring, pairs beam.PCollection) beam.PCollection {
	refuse("ScorePairs", cmp.Or(settings.checkForStructs(), checkElements[Pair](pairs)))
	return beam.ParDo(s.Scope("editbeam.ScorePairs"), &scorePairsFn{Settings: stage.SpecOf(settings)}, pairs)
}

// KernelizePairs is stage one of [ScorePairs]. It turns each [Pair] into a [Kernel].
func KernelizePairs(s beam.Scope, settings Scoring, pairs beam.PCollection) beam.PCollection {
	refuse("KernelizePairs", cmp.Or(settings.checkForStructs(), checkElements[Pair](pairs)))
	return beam.ParDo(s.Scope("editbeam.KernelizePairs"), &kernelizePairsFn{Settings: stage.SpecOf(settings)}, pairs)
}

// SolvePairs is stage two of [ScorePairs]. It turns each [Kernel] into a [Scored].
// The settings must be those that [KernelizePairs] had.
func SolvePairs(s beam.Scope, settings Scoring, kernels beam.PCollection) beam.PCollection {
	refuse("SolvePairs", cmp.Or(settings.checkForStructs(), checkElements[Kernel](kernels)))
	return beam.ParDo(s.Scope("editbeam.SolvePairs"), &solvePairsFn{Settings: stage.SpecOf(settings)}, kernels)
}

// ScorePairsByRules is [ScorePairs] for a cascade of rules, or in another semiring.
func ScorePairsByRules(s beam.Scope, options rules.Options, pairs beam.PCollection) beam.PCollection {
	_, err := rules.NewScorer(options)
	refuse("ScorePairsByRules", cmp.Or(err, checkElements[Pair](pairs)))
	return beam.ParDo(s.Scope("editbeam.ScorePairsByRules"), &scoreByRulesFn{Options: stage.SpecOf(options)}, pairs)
}

func (s Scoring) checkForStructs() error { return cmp.Or(s.Documents.checkOneSyntax(), s.Check()) }

// structScorer is a [pairScorer] with the row that it fills from each [Pair].
type structScorer struct {
	*pairScorer
	row pairRow
}

func (s *structScorer) setup(spec stage.Spec) error {
	settings, err := stage.Decode[Scoring](spec)
	if err != nil {
		return err
	}
	s.row.as = settings.Documents.syntax()
	s.pairScorer, err = newPairScorer(settings)
	return err
}

// finish makes the result of a scorer fit to emit, or replaces it by the error.
func (s *Scored) finish(id string, err error) {
	if err != nil {
		*s = Scored{Status: schemas.StatusError, Error: errorText(err)}
	}
	s.ID, s.Edits, s.Places = id, notNil(s.Edits), notNil(s.Places)
	makeEditsValid(s.Edits, s.Places)
}

type scorePairsFn struct {
	Settings stage.Spec
	scorer   structScorer
}

func (fn *scorePairsFn) Setup() error { return fn.scorer.setup(fn.Settings) }

func (fn *scorePairsFn) ProcessElement(p Pair) (result Scored) {
	fn.scorer.row.setTexts(p.Left, p.Right)
	result.finish(p.ID, fn.scorer.score(&result, &fn.scorer.row))
	return result
}

type kernelizePairsFn struct {
	Settings stage.Spec
	scorer   structScorer
}

func (fn *kernelizePairsFn) Setup() error { return fn.scorer.setup(fn.Settings) }

func (fn *kernelizePairsFn) ProcessElement(p Pair) Kernel {
	fn.scorer.row.setTexts(p.Left, p.Right)
	var k kernelBuffers // not reused, since it belongs to the element
	if err := fn.scorer.kernelize(&k, &fn.scorer.row); err != nil {
		return Kernel{ID: p.ID, Data: []byte{}, Extra: []byte{}, Error: errorText(err)}
	}
	return Kernel{ID: p.ID, Data: notNil(k.data), Extra: notNil(k.extra)}
}

type solvePairsFn struct {
	Settings stage.Spec
	scorer   structScorer
}

func (fn *solvePairsFn) Setup() error { return fn.scorer.setup(fn.Settings) }

func (fn *solvePairsFn) ProcessElement(k Kernel) (result Scored) {
	if k.Error != "" {
		result = Scored{Status: schemas.StatusError, Error: k.Error}
		result.finish(k.ID, nil)
		return result
	}
	result.finish(k.ID, fn.scorer.solve(&result, kernelBuffers{data: k.Data, extra: k.Extra}))
	return result
}

type scoreByRulesFn struct {
	Options stage.Spec
	scorer  *rulesScorer
}

func (fn *scoreByRulesFn) Setup() error {
	options, err := stage.Decode[rules.Options](fn.Options)
	if err == nil {
		fn.scorer, err = newRulesScorer(options)
	}
	return err
}

func (fn *scoreByRulesFn) ProcessElement(p Pair) (result Scored) {
	var row pairRow
	row.setTexts(p.Left, p.Right)
	result.finish(p.ID, fn.scorer.score(&result, &row))
	return result
}
