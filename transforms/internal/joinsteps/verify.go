package joinsteps

import (
	"context"
	"math"
	"slices"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/join"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
)

// scores gives the score of each row of a batch of candidates, in order.
type scores interface {
	// start adds to counts what no earlier stage has counted.
	start(ctx context.Context, in *schemas.Batch, counts *schemas.Counts) error

	// read fills s, and returns the cause if the pair could not be compared.
	read(s *score, row int) (cause string)
}

// verifiesItself reports whether [confirmStage] scores the candidates itself. It
// does for texts without edit scripts, whose short pairs then share vectors.
func (s *Settings) verifiesItself() bool {
	return !s.Scoring.Value.MayBeTrees() && !s.Scoring.Value.Options().Edits
}

// verifier scores candidates that are texts or lists.
type verifier struct {
	batch   *text.Batch
	reader  valueReader
	sides   [2][]string
	lists   [2]join.Value
	results []kernels.Result
	errs    []error
}

func newVerifier(s Scoring) (*verifier, error) {
	batch, err := text.NewBatch(s.Options())
	return &verifier{batch: batch, reader: valueReader{scoring: s}}, err
}

func (v *verifier) start(ctx context.Context, in *schemas.Batch, counts *schemas.Counts) error {
	for side := range v.sides {
		v.sides[side] = v.sides[side][:0]
		for row := range in.Rows {
			var value []byte
			if !in.Values[side].IsList(row) {
				value = in.Values[side].Bytes(row)
			}
			v.sides[side] = append(v.sides[side], view(value))
		}
	}
	v.results = slices.Grow(v.results[:0], in.Rows)[:in.Rows]
	v.errs = v.batch.ScorePairs(v.results, v.sides[0], v.sides[1])
	for row := range in.Rows {
		if !in.Values[0].IsList(row) {
			continue
		}
		for side := range v.lists {
			if err := v.reader.read(&v.lists[side], listForm, in.Values[side].Bytes(row)); err != nil {
				return err
			}
		}
		if v.errs == nil {
			v.errs = make([]error, in.Rows)
		}
		v.results[row], v.errs[row] = v.batch.Scorer().ScoreTokens(v.lists[0].Tokens, v.lists[1].Tokens)
	}
	for row := range v.results {
		if r := &v.results[row]; v.errs == nil || v.errs[row] == nil {
			counts.Symbols += int64(r.LeftSize + r.RightSize)
			counts.KernelSymbols += int64(r.KernelSize)
		}
	}
	return ctx.Err()
}

func (v *verifier) read(s *score, row int) (cause string) {
	s.distance = math.Inf(1)
	if v.errs != nil && v.errs[row] != nil {
		return v.reader.scoring.Explain(v.errs[row])
	}
	if r := &v.results[row]; r.Within {
		s.distance, s.similarity = r.Distance, r.Similarity
	}
	return ""
}
