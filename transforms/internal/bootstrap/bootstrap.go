// Package bootstrap gives intervals and paired tests for a ratio of two sums over
// rows, in memory that does not grow with the rows.
//
// A classical bootstrap draws n rows with replacement, and so needs them all in
// one place. Here each row enters each resample with a weight of its own, drawn
// from the Poisson distribution of mean 1 by a hash of the row's id. A resample is
// then two sums of integers, so parts of the input can be summed anywhere and
// merged in any order, to the same result. Two systems get the same weights for
// the same id, which makes their resamples paired.
package bootstrap

import (
	"hash/fnv"
	"math"
	"sync"
)

// Resamples puts the ends of an interval within about 2% of its width of where
// endless resampling would, and takes about two microseconds for each row.
const Resamples = 1000

// MaxSum is the most that the rows may add up to. No weight is above 8, so a
// resample then fits an int64.
const MaxSum = math.MaxInt64 / 8

// Row is what one row adds to the two sums.
type Row struct {
	Seed                   uint64
	Numerator, Denominator int64
}

// Seed returns the seed of the row with this id.
func Seed(id []byte) uint64 {
	h := fnv.New64a()
	h.Write(id)
	return mix(h.Sum64())
}

// Sums holds the resamples of some rows. The zero value holds none.
type Sums struct {
	// Waiting has the rows that are not yet in Resampled. A small group thus takes
	// less memory than its resamples would.
	Waiting []Row `json:",omitempty"`

	// Resampled is nil, or has the numerator and denominator of each resample.
	Resampled *[Resamples][2]int64 `json:",omitempty"`
}

// mostWaiting rows take about as much memory as the resamples.
const mostWaiting = 512

// Add adds a row, with the help of up to that many goroutines.
func (s *Sums) Add(r Row, workers int) {
	if s.Waiting = append(s.Waiting, r); len(s.Waiting) >= mostWaiting {
		s.resample(workers)
	}
}

// Merge adds the rows of other, and leaves that as it is.
func (s *Sums) Merge(other *Sums, workers int) {
	for _, r := range other.Waiting {
		s.Add(r, workers)
	}
	if other.Resampled == nil {
		return
	}
	if s.Resampled == nil {
		s.Resampled = new([Resamples][2]int64)
	}
	for i, sums := range other.Resampled {
		s.Resampled[i][0] += sums[0]
		s.Resampled[i][1] += sums[1]
	}
}

// Size returns the bytes that s holds.
func (s *Sums) Size() int {
	size := 24 * cap(s.Waiting)
	if s.Resampled != nil {
		size += 16 * Resamples
	}
	return size
}

const (
	// One random number of 64 bits gives a row's weights in five resamples.
	weightBits     = 12
	weightsPerDraw = 64 / weightBits
	draws          = Resamples / weightsPerDraw

	// mostWorkers leaves each goroutine a tenth of a millisecond of work.
	mostWorkers = 5
)

// resample adds the waiting rows to the resamples, which the workers share out.
func (s *Sums) resample(workers int) {
	if s.Resampled == nil {
		s.Resampled = new([Resamples][2]int64)
	}
	workers = min(max(workers, 1), mostWorkers)
	var wg sync.WaitGroup
	for w := 1; w < workers; w++ {
		wg.Go(func() { s.draw(w*draws/workers, (w+1)*draws/workers) })
	}
	s.draw(0, draws/workers)
	wg.Wait()
	s.Waiting = s.Waiting[:0]
}

// draw adds the waiting rows to the resamples of a range of draws.
func (s *Sums) draw(from, to int) {
	const step = 0x9E3779B97F4A7C15 // that of the generator SplitMix64
	for d := from; d < to; d++ {
		sums, offset := (*[weightsPerDraw][2]int64)(s.Resampled[d*weightsPerDraw:]), uint64(d+1)*step
		for _, r := range s.Waiting {
			bits := mix(r.Seed + offset)
			for i := range sums {
				weight := int64(weights[bits%(1<<weightBits)])
				sums[i][0] += weight * r.Numerator
				sums[i][1] += weight * r.Denominator
				bits >>= weightBits
			}
		}
	}
}

// mix is the output function of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}

// weights has evenly spaced quantiles of the Poisson distribution of mean 1.
var weights = func() (table [1 << weightBits]uint8) {
	weight, chance, atMost := uint8(0), 1/math.E, 1/math.E
	for i := range table {
		for (float64(i)+0.5)/float64(len(table)) > atMost {
			weight++
			chance /= float64(weight)
			atMost += chance
		}
		table[i] = weight
	}
	return table
}()
