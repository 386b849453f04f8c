// Package tally sums up the scored rows of an eval into its summary: a figure for
// each system and group. All sums are of integers, so they do not depend on how a
// runner divides the rows.
package tally

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/bootstrap"
)

// The positions in [Counts].
const (
	Rows     = iota // references
	Missing         // those without a hypothesis
	Errors          // those that are left out
	Extra           // hypotheses without a reference
	Unparsed        // hypotheses that are no table, or no JSON
	NoTable         // references that are no table
	Repaired        // hypotheses
	ReferenceSize
	Substitutions
	Deletions
	Insertions

	// The metric is a ratio, whose terms are counted in millionths. That is exact
	// for costs. Of a score, the remainder holds nine more places.
	numerator
	remainder
	denominator

	counted
)

// Counts is what one row adds to a figure, or the sum over many.
type Counts [counted]int64

const million, billion = 1e6, 1e9

// SetRatio sets what a row adds above and below the line.
func (c *Counts) SetRatio(above, below float64) {
	millionths := func(x float64) int64 { return int64(math.Round(min(x*million, bootstrap.MaxSum))) }
	c[numerator], c[denominator] = millionths(above), millionths(below)
	c[remainder] = int64(math.Round((above - float64(c[numerator])/million) * million * billion))
}

// add stops each sum just past [bootstrap.MaxSum], for the summary to refuse.
func (c *Counts) add(other *Counts) {
	for i, n := range other {
		c[i] = min(c[i]+n, bootstrap.MaxSum+1)
	}
}

// Samples gathers scored rows in a batch, on their way to [Combine].
type Samples struct{ Batch *schemas.Batch }

// The values of such a batch.
const (
	sampleID = iota
	sampleGroup
	sampleNumbers // the system, and then the counts
	sampleValues
)

// NewSamples returns an empty batch.
func NewSamples() Samples {
	return Samples{&schemas.Batch{Values: make([]schemas.Values, sampleValues)}}
}

// Add adds a row.
func (s Samples) Add(id, group []byte, system int, counts *Counts) {
	v := s.Batch.Values
	v[sampleID].Data = append(v[sampleID].Data, id...)
	v[sampleGroup].Data = append(v[sampleGroup].Data, group...)
	numbers := binary.AppendVarint(v[sampleNumbers].Data, int64(system))
	for _, n := range counts {
		numbers = binary.AppendVarint(numbers, n)
	}
	v[sampleNumbers].Data = numbers
	for i := range v {
		v[i].End()
	}
	s.Batch.Rows++
}

func (s Samples) row(i int) (id, group []byte, system int, counts Counts) {
	v := s.Batch.Values
	numbers := v[sampleNumbers].Bytes(i)
	next := func() int64 {
		n, size := binary.Varint(numbers)
		numbers = numbers[size:]
		return n
	}
	system = int(next())
	for k := range counts {
		counts[k] = next()
	}
	return v[sampleID].Bytes(i), v[sampleGroup].Bytes(i), system, counts
}

// tally is the accumulator of the combine: the rows of one group, or of the whole.
type tally struct {
	Systems []cell

	// Splits counts the splits that have ended. Only the whole has it.
	Splits int `json:",omitempty"`
}

// cell is the rows of one system in a [tally].
type cell struct {
	Counts    Counts
	Resamples bootstrap.Sums

	// MissingIDs and ExtraIDs are examples for messages. Only the whole has them.
	MissingIDs, ExtraIDs []string `json:",omitempty"`
}

func (t *tally) cell(system int) *cell {
	for len(t.Systems) <= system {
		t.Systems = append(t.Systems, cell{})
	}
	return &t.Systems[system]
}

func (t *tally) merge(other *tally, workers int) {
	t.Splits += other.Splits
	for system := range other.Systems {
		to, from := t.cell(system), &other.Systems[system]
		to.Counts.add(&from.Counts)
		to.Resamples.Merge(&from.Resamples, workers)
		to.MissingIDs, to.ExtraIDs = examples(to.MissingIDs, from.MissingIDs...), examples(to.ExtraIDs, from.ExtraIDs...)
	}
}

// examples keeps the ids that sort first, which are the same on every runner.
func examples(ids []string, more ...string) []string {
	const shown = 3
	ids = append(ids, more...)
	slices.Sort(ids)
	return ids[:min(len(ids), shown)]
}
