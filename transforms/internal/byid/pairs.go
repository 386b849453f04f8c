package byid

import (
	"context"
	"encoding/binary"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	stage.Register[matchReduction]()
	stage.Register[orderReduction]()
	stage.Register[assembleStage]()
}

// Pairs is described at jobsteps.PairingPlan.
func Pairs(s beam.Scope, plan Plan, folder string, batches []beam.PCollection) beam.PCollection {
	plan.Folder = folder
	inputs := make([]Input, len(batches))
	for i, c := range plan.Corpora {
		inputs[i] = Input{stage.Source{Batches: batches[i], Splits: c.Splits}, c.Files}
	}
	return stage.Apply(s, "Assemble", assembleStage{plan}, plan.Apply(s, matchReduction{plan.Setup}, orderReduction{plan}, inputs...))
}

// matchReduction makes a record of each id: the id, and then its sides.
type matchReduction struct{ Setup Setup }

func (m matchReduction) NewReducer() (stage.Reducer, error) {
	return func(ctx context.Context, _ int, sent []*schemas.Batch, out *stage.Output) error {
		return m.Setup.Match(ctx, sent, out, func(dst, id []byte, sides []Side) ([]byte, error) {
			dst = shuffle.AppendField(dst, id)
			for _, s := range sides {
				dst = binary.AppendUvarint(shuffle.AppendField(binary.AppendUvarint(dst, uint64(s.Rows)), s.first), s.second)
			}
			return dst, nil
		})
	}, nil
}

// readMatch fills sides from a record of a matchReduction, and returns its id.
func readMatch(r shuffle.Record, sides []Side) []byte {
	id := r.Field()
	for i := range sides {
		sides[i].Rows = int(r.Uint())
		sides[i].first = r.Field()
		sides[i].second = r.Uint()
	}
	return id
}

// The columns of the batches of an orderReduction.
const (
	matchColumn  = iota // the records of a matchReduction
	weightColumn        // the bytes that the pairs of each will take
	matchColumns
)

// orderReduction cuts the matches of a shard into batches. These become as large
// as those of reading once the long documents are in them.
type orderReduction struct{ Plan Plan }

func (o orderReduction) NewReducer() (stage.Reducer, error) {
	corpora := o.Plan.Corpora
	sides := make([]Side, len(corpora))
	return func(ctx context.Context, _ int, sent []*schemas.Batch, out *stage.Output) error {
		var inBatch int64
		return o.Plan.Order(ctx, sent, func(r shuffle.Record) {
			if inBatch >= int64(corpora[0].Layout.BatchBytes) {
				out.Flush()
				inBatch = 0
			}
			readMatch(r, sides)
			weight := corpora[0].weigh(&sides[0]) * int64(len(sides)-1)
			for i := 1; i < len(sides); i++ {
				weight += corpora[i].weigh(&sides[i])
			}
			inBatch += weight
			c := out.Add(matchColumns)
			c[matchColumn].Data = append(c[matchColumn].Data, r...)
			c[matchColumn].End()
			c[weightColumn].AppendInt64(weight)
		})
	}, nil
}

// weigh returns about the size of a side's content.
func (c *Corpus) weigh(s *Side) int64 {
	if s.Rows == 0 {
		return 0
	}
	_, _, handle := s.first.fields()
	if len(c.Unread) == 0 {
		return int64(handle.Size())
	}
	return int64(handle.Size()) + c.Unread[c.Files.index(s.first.position())].Bytes
}
