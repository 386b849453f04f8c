package transforms

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"strings"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
	"github.com/editbeam/editbeam/transforms/internal/tally"
)

func init() { stage.Register[evalKernelizeStage]() }

// The values that stage one of an error rate hands on.
const (
	rateKernel     = iota
	rateCost       // of deleting the reference, as a float64; empty under unit costs
	rateReference  // as it is compared, if the results have texts
	rateHypothesis // likewise
	rateValues
)

// solverOptions are those for texts that are clean already. Texts are cleaned
// beforehand since the ends are trimmed after that, which a scorer does not do.
func (e *Evaluation) solverOptions() text.Options {
	o := e.Text
	o.Clean, o.CIGAR, o.Edits = nil, true, e.Texts
	if o.Costs == nil { // else the rules need them
		o.Normalize, o.IgnoreCase = "", false
	}
	return o
}

// rateKernelizer is stage one for one pair at a time.
type rateKernelizer struct {
	settings *Evaluation

	// raw cleans texts, and takes lists of symbols as they come.
	raw, clean *text.Scorer

	pair   pairRow
	tokens []string
}

type evalKernelizeStage Evaluation

func (s evalKernelizeStage) NewWorker() (stage.Worker, error) {
	e := (*Evaluation)(&s)
	rawOptions := e.Text
	rawOptions.CIGAR, rawOptions.Edits = true, e.Texts
	raw, rawErr := text.NewScorer(rawOptions)
	clean, err := text.NewScorer(e.solverOptions())
	k := rateKernelizer{settings: e, raw: raw, clean: clean}
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		values := out.Pass(rateValues)
		for row := 0; row < in.Rows && ctx.Err() == nil; row++ {
			if state := e.stateOf(in.Fault(row)); state == rowPaired || state == rowMissing {
				k.load(in, row, state)
				if err := k.kernelize(values); err != nil {
					// The row may have a fault already, so the cause takes the place of the kernel.
					values[rateKernel].Data = append(append(values[rateKernel].Data, failedKernel), inEvalTerms(advise(err).Error())...)
				}
			}
			for i := range values {
				values[i].End()
			}
		}
		return ctx.Err()
	}, errors.Join(rawErr, err)
}

// The first byte of the value rateKernel says what follows it.
const (
	textKernel = iota
	listKernel
	failedKernel
)

func (k *rateKernelizer) load(in *schemas.Batch, row int, state rowState) {
	reference, hypothesis := &k.pair.sides[0], &k.pair.sides[1]
	if reference.load(&in.Values[0], row); state == rowMissing {
		*hypothesis = rowValue{isList: reference.isList}
	} else {
		hypothesis.load(&in.Values[1], row)
	}
}

// kernelize appends to the values, unless it returns an error.
func (k *rateKernelizer) kernelize(values []schemas.Values) (err error) {
	left, right := &k.pair.sides[0], &k.pair.sides[1]
	var texts [2]string
	kernel := values[rateKernel].Data
	switch {
	case left.isList != right.isList:
		return errMixedPair
	case left.isList:
		kernel, err = k.raw.KernelizeTokens(append(kernel, listKernel), left.symbols, right.symbols)
	default:
		for side := range texts {
			texts[side], _ = k.raw.Symbols(borrow(k.pair.sides[side].text))
			texts[side] = strings.TrimSpace(texts[side])
		}
		kernel, err = k.clean.Kernelize(append(kernel, textKernel), bytesOf(texts[0]), bytesOf(texts[1]))
	}
	if err == nil && k.settings.Text.Costs != nil {
		err = k.appendCost(&values[rateCost].Column, texts[0])
	}
	if err != nil {
		return err
	}
	if values[rateKernel].Data = kernel; k.settings.Texts {
		values[rateReference].Data = append(values[rateReference].Data, texts[0]...)
		values[rateHypothesis].Data = append(values[rateHypothesis].Data, texts[1]...)
	}
	return nil
}

// appendCost appends the distance from the reference to nothing.
func (k *rateKernelizer) appendCost(to *schemas.Column, reference string) (err error) {
	var r kernels.Result
	if left := &k.pair.sides[0]; left.isList {
		k.tokens = k.tokens[:0]
		for _, symbol := range left.symbols {
			k.tokens = append(k.tokens, borrow(symbol))
		}
		r, err = k.raw.ScoreTokens(k.tokens, nil)
	} else {
		r, err = k.clean.Score(reference, "")
	}
	if err == nil && !r.Within {
		err = errors.New("the costs forbid deleting the reference, so there is nothing to divide by")
	}
	if err == nil {
		to.AppendDouble(r.Distance)
	}
	return err
}

// newRateSolver returns stage two of an error rate.
func (e *Evaluation) newRateSolver() (evalScorer, error) {
	scorer, err := text.NewScorer(e.solverOptions())
	return func(out *evalRow, in *schemas.Batch, row int, _ rowState) (err error) {
		kernel := in.Values[rateKernel].Bytes(row)
		if kernel[0] == failedKernel {
			return errors.New(string(kernel[1:]))
		}
		if out.Result, err = scorer.Solve(kernel[1:]); err != nil {
			return errors.New(inEvalTerms(advise(err).Error()))
		}
		if !out.Within {
			return errors.New("the costs forbid every way of turning the reference into the hypothesis")
		}
		cost := float64(out.LeftSize)
		if stored := in.Values[rateCost].Bytes(row); len(stored) > 0 {
			cost = math.Float64frombits(binary.LittleEndian.Uint64(stored))
		}
		out.counts.SetRatio(out.Distance, cost)
		out.counts[tally.ReferenceSize] = int64(out.LeftSize)
		countEdits(&out.counts, out.CIGAR)
		if out.hasValue = cost > 0; out.hasValue {
			out.value = out.Distance / cost
		}
		out.hasTexts, out.texts = kernel[0] == textKernel, [2][]byte{in.Values[rateReference].Bytes(row), in.Values[rateHypothesis].Bytes(row)}
		return nil
	}, err
}

// countEdits counts symbols, so a rule of several counts as several edits. In
// CIGAR, I is a symbol that only the left side has: a deletion from the reference.
func countEdits(counts *tally.Counts, cigar string) {
	run := int64(0)
	for _, c := range []byte(cigar) {
		switch c {
		case 'X':
			counts[tally.Substitutions] += run
		case 'I':
			counts[tally.Deletions] += run
		case 'D':
			counts[tally.Insertions] += run
		case '=':
		default:
			run = 10*run + int64(c-'0')
			continue
		}
		run = 0
	}
}

// inEvalTerms renames the side that the cause of a fault begins with.
func inEvalTerms(cause string) string {
	for side, name := range map[string]string{"left: ": "reference: ", "right: ": "hypothesis: "} {
		if rest, ok := strings.CutPrefix(cause, side); ok {
			return name + rest
		}
	}
	return cause
}
