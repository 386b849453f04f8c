package join

import (
	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/kernels/text"
)

// Preparer returns what lets a join compare all pairs of a cell with batch.
//
// Deprecated: Preparer is plumbing of the job "editbeam join". Use [Texts] or [Trees].
func Preparer(batch *text.Batch) func(rights []string) near.Targets {
	return func(rights []string) near.Targets { return targets{batch.Prepare(rights)} }
}

type targets struct{ *text.Targets }

func (t targets) Matches(lefts []string, limits []near.Limit, found func(near.Match, error)) {
	var own []text.Limit
	for _, limit := range limits {
		own = append(own, text.Limit(limit))
	}
	t.Targets.Matches(lefts, own, func(m text.Match, err error) {
		found(near.Match(m), err)
		if own != nil { // found may have lowered the limit
			own[m.Left] = text.Limit(limits[m.Left])
		}
	})
}
