package joinsteps

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"math"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
)

// A survey reads the start of a few splits of each side, and keeps a sample.
const (
	surveySplits            = 16
	surveyRows, surveyBytes = 1 << 20, 64 << 20
	sampleRows, sampleBytes = 4096, 8 << 20
)

// survey is what the start of a join knows of its input. It depends on the input
// alone, so that a job that is resumed makes the same plan.
type survey struct {
	Settings
	sample []sampled // in random order
	limit  uint64    // rows whose lot is above it are not in the sample
	bytes  int       // of the sample

	read, rows [2]float64 // good rows that were read, and an estimate of all
	partial    bool
	blocks     map[uint64][2]float64 // rows that were read, by the hash of their block
}

// sampled is a row of the sample. Its lot is a hash of its position, and so a
// random number that is the same on every run.
type sampled struct {
	lot, position uint64
	form          form
	value         []byte
	other         int // bytes of the id, the block and the kept cells
}

func takeSurvey(ctx context.Context, j Settings, inputs []*tables.Plan) (*survey, error) {
	s := &survey{Settings: j, limit: math.MaxUint64, blocks: map[uint64][2]float64{}}
	for side, plan := range inputs {
		splits := min(len(plan.Splits), surveySplits)
		var covered, all int64
		for i := range splits {
			split := plan.Splits[i*len(plan.Splits)/splits]
			share, err := s.readSplit(ctx, side, uint64(split.Index+side*len(inputs[0].Splits))<<rowBits, split, plan.Layout, int64(splits))
			if err != nil {
				return nil, err
			}
			covered += share
		}
		for _, split := range plan.Splits {
			all += split.Bytes
		}
		if s.rows[side] = s.read[side]; covered < all {
			s.rows[side], s.partial = s.read[side]*float64(all)/float64(max(1, covered)), true
		}
	}
	slices.SortFunc(s.sample, func(a, b sampled) int { return cmp.Compare(a.lot, b.lot) })
	return s, nil
}

// readSplit reads the start of a split, up to an equal share of the survey's
// limits, and returns how many bytes of the file it has covered.
func (s *survey) readSplit(ctx context.Context, side int, start uint64, split tables.Split, layout tables.Layout, splits int64) (covered int64, err error) {
	r, err := tables.Open(ctx, split, layout)
	if err != nil {
		return 0, err
	}
	defer r.Close()
	var b schemas.Batch
	for rows, size := int64(0), int64(0); rows < surveyRows/splits && size < surveyBytes/splits; {
		if err := cmp.Or(ctx.Err(), r.Next(&b)); err == io.EOF { //nolint:errorlint // a wrapped EOF means a truncated file
			return split.Bytes, nil
		} else if err != nil {
			return 0, err
		}
		other := (b.Size() - len(b.Values[0].Data)) / max(1, b.Rows)
		for row := range b.Rows {
			if b.Fault(row) == nil {
				s.add(&b, row, side, sampled{position: start | uint64(b.FirstRow+int64(row)), other: other})
			}
		}
		if b.Last {
			return split.Bytes, nil
		}
		rows, size, covered = rows+b.ReadRows, size+b.ValueBytes, covered+b.FileBytes
	}
	return min(covered, split.Bytes-1), nil
}

func (s *survey) add(b *schemas.Batch, row, side int, r sampled) {
	var err error
	if r.form, err = s.formOf(b, row); err != nil {
		return
	}
	s.read[side]++
	if s.Blocks {
		block := xxh3.Hash(b.Values[1].Bytes(row))
		rows := s.blocks[block]
		rows[side]++
		s.blocks[block] = rows
	}
	value := b.Values[0].Bytes(row)
	if r.lot = xxh3.HashSeed(nil, r.position); r.lot > s.limit || len(value) > sampleBytes/2 {
		return
	}
	r.value = bytes.Clone(value)
	s.sample, s.bytes = append(s.sample, r), s.bytes+len(value)
	for len(s.sample) > sampleRows || s.bytes > sampleBytes {
		s.limit -= s.limit / 4
		s.sample = slices.DeleteFunc(s.sample, func(r sampled) bool {
			if r.lot > s.limit {
				s.bytes -= len(r.value)
			}
			return r.lot > s.limit
		})
	}
}

// pairs estimates how many pairs of rows are in the same block.
func (s *survey) pairs(against bool) (pairs float64) {
	blocks := s.blocks
	if !s.Blocks {
		blocks = map[uint64][2]float64{0: s.read}
	}
	for _, rows := range blocks {
		if against {
			pairs += rows[0] * rows[1]
		} else {
			pairs += rows[0] * (rows[0] - 1) / 2
		}
	}
	left, right := s.rows[0]/max(1, s.read[0]), s.rows[1]/max(1, s.read[1])
	if !against {
		right = left
	}
	return pairs * left * right
}
