package transforms

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/kernels/tree"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() { stage.Register[kernelizeStage]() }

// Scoring is the settings of [Kernelize] and [Solve].
type Scoring struct {
	// Text holds the costs, the bounds and the other options for trees as well.
	Text      text.Options
	Documents Documents

	// TopDown is [tree.Options.TopDown].
	TopDown bool

	// Repair mends the brackets of JSON or XML that does not parse.
	Repair bool
}

// Schema returns the columns of the results, without the kept ones.
func (s Scoring) Schema() []schemas.Field {
	if s.Documents.MayBeTrees() {
		return schemas.ScoreTrees(s.Text.Edits, s.Repair)
	}
	return schemas.Score(s.Text.Edits)
}

// TreeScorer returns the scorer that these settings give trees. A table that
// only texts can use is an error here.
func (s Scoring) TreeScorer() (*tree.Scorer, error) {
	o := treeOptions(s.Text)
	o.TopDown = s.TopDown
	return tree.NewScorer(o)
}

// Kernelize is stage one. It turns batches whose first two values are the sides
// of pairs into batches whose first value is their kernels.
func Kernelize(s beam.Scope, settings Scoring, pairs beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.Kernelize", kernelizeStage(settings), pairs)
}

type kernelizeStage Scoring

var errMixedPair = errors.New("one side is a list and the other a text")

// textStageOne is stage one for texts, and for lists of symbols.
type textStageOne struct {
	texts       func(dst, left, right []byte) ([]byte, error)
	tokens      func(dst []byte, left, right [][]byte) ([]byte, error)
	left, right [][]byte
}

// appendKernel appends the kernel of a row.
func (t *textStageOne) appendKernel(dst []byte, in *schemas.Batch, row int) ([]byte, error) {
	switch left, right := &in.Values[0], &in.Values[1]; {
	case left.IsList(row) != right.IsList(row):
		return dst, errMixedPair
	case left.IsList(row):
		t.left, t.right = left.Symbols(t.left[:0], row), right.Symbols(t.right[:0], row)
		return t.tokens(dst, t.left, t.right)
	default:
		return t.texts(dst, left.Bytes(row), right.Bytes(row))
	}
}

// NewWorker passes on a second value if there may be trees. It is empty for a
// text, and holds the costs of the two repairs for a tree.
func (k kernelizeStage) NewWorker() (stage.Worker, error) {
	scorer, err := text.NewScorer(k.Text)
	texts := textStageOne{texts: scorer.Kernelize, tokens: scorer.KernelizeTokens}
	trees := sync.OnceValues(Scoring(k).TreeScorer)
	var parser *pairParser
	appendTree := func(out []schemas.Values, s syntax.Syntax, in *schemas.Batch, row int) ([]byte, error) {
		scorer, err := trees()
		if err != nil {
			return nil, err
		}
		if parser == nil {
			parser = newPairParser(k.Documents, k.Text, scorer.Fold)
			parser.repair = k.Repair
		}
		if err := parser.parse(s, in, row); err != nil {
			return nil, err
		}
		for _, cost := range parser.repairCosts {
			out[1].Data = binary.LittleEndian.AppendUint64(out[1].Data, math.Float64bits(cost))
		}
		return scorer.Kernelize(out[0].Data, &parser.sides[0], &parser.sides[1])
	}
	count := 1
	if k.Documents.MayBeTrees() {
		count = 2
	}
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		values := out.Pass(count)
		for row := range in.Rows {
			var s syntax.Syntax
			var err error
			data, good := values[0].Data, in.Fault(row) == nil
			if good && count > 1 {
				s, err = k.Documents.syntaxOf(in, row)
			}
			if s != "" {
				data, err = appendTree(values, s, in, row)
			} else if good && err == nil {
				data, err = texts.appendKernel(data, in, row)
			}
			if err != nil {
				out.Fail(row, advise(err))
			} else {
				values[0].Data = data
			}
			for i := range values {
				values[i].End()
			}
		}
		return ctx.Err()
	}, err
}

// advise adds the flag that mends an error of the library.
func advise(err error) error {
	if errors.Is(err, text.ErrInvalidUTF8) {
		return fmt.Errorf("%w; use --unit byte, or save the file as UTF-8", err)
	}
	return err
}
