package weights

import (
	"errors"
	"fmt"
	"math"
)

// MaxStoredEdits is the most edits that stored kernels serve. It keeps the sums
// of a guide's costs far from overflow.
const MaxStoredEdits = 1_000_000

// CheckStored checks the limits for which kernels are to be made.
func CheckStored(maxEdits int, maxRatio float64) error {
	if maxEdits < 0 || maxEdits > MaxStoredEdits {
		return fmt.Errorf("the maximum number of edits must be from 0 to %d, not %d", MaxStoredEdits, maxEdits)
	}
	if maxRatio != 0 && !(maxRatio >= 1) {
		return fmt.Errorf("the maximum ratio of costs must be 1 or more, not %v", maxRatio)
	}
	return nil
}

// WholeRatio rounds a ratio of costs up. One above maxEdits is as good as any,
// for which 0 stands.
func WholeRatio(maxEdits int, maxRatio float64) int64 {
	if maxRatio == 0 || maxRatio > float64(maxEdits) {
		return int64(maxEdits) + 1
	}
	return int64(math.Ceil(maxRatio))
}

// Needs returns the least limits of stored kernels that serve these bounds, under
// costs in this range. The error says why none do.
func (b *Bounds) Needs(cheapest, dearest int64) (maxEdits int, maxRatio float64, err error) {
	switch {
	case cheapest == 0:
		return 0, 0, errors.New("stored kernels cannot serve costs under which an edit is free")
	case b.Fixed == b.Limit:
		return 0, 0, errors.New("stored kernels need a maximum distance")
	case b.Fixed/cheapest > MaxStoredEdits:
		return 0, 0, fmt.Errorf("the bound allows more than %d edits, the most that stored kernels serve", MaxStoredEdits)
	case dearest < Inf:
		maxRatio = float64((dearest + cheapest - 1) / cheapest)
	}
	return int(b.Fixed / cheapest), maxRatio, nil
}
