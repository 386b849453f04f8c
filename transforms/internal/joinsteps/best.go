package joinsteps

import (
	"cmp"
	"context"
	"slices"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

// rank orders the partners of a row: the nearest first, and then in input order.
type rank struct {
	far      float64
	position uint64
}

func (s *Settings) rank(of *score, position uint64) rank {
	if s.BySimilarity {
		return rank{-of.similarity, position}
	}
	return rank{of.distance, position}
}

func (r rank) compare(s rank) int {
	return cmp.Or(cmp.Compare(r.far, s.far), cmp.Compare(r.position, s.position))
}

// nearest holds the best partners that one worker has seen of each value, so
// that worse ones are not shuffled. Forgetting them only shuffles more.
type nearest struct {
	byValue map[uint64][]rank
	ranks   int
}

// mostRanks keeps a worker's memory of partners to some tens of megabytes.
const mostRanks = 1 << 20

// admits reports whether a partner is among the n best so far. One that is
// offered again, in a retry, is admitted again.
func (b *nearest) admits(value uint64, partner rank, n int) bool {
	if b.byValue == nil || b.ranks > mostRanks {
		*b = nearest{byValue: make(map[uint64][]rank)}
	}
	best := b.byValue[value]
	at, known := slices.BinarySearchFunc(best, partner, rank.compare)
	if !known && at < n {
		if len(best) < n {
			b.ranks++
		}
		b.byValue[value] = slices.Insert(best[:min(len(best), n-1)], at, partner)
	}
	return at < n
}

// wanted is how many partners to keep for a value. A self-join keeps one more than
// Best, since a row may find itself among them.
func (s *setup) wanted() int {
	if s.Against {
		return s.Best
	}
	return s.Best + 1
}

// offer sends a partner of a value to [bestReduction]. The n best rows are among
// the holders of the n best values.
func (w *confirmer) offer(left, right holders, s *score) {
	if s.within() && w.nearest.admits(left.first, w.setup.rank(s, right.first), w.setup.wanted()) {
		w.record = s.appendTo(w.record[:0])
		w.sender.Send(mainOutlet, w.setup.bucket(left.first), left.encoded, right.encoded, w.record)
	}
}

// bestReduction gives each left row its nearest rows.
type bestReduction struct{ Setup setup }

func (b bestReduction) NewReducer() (stage.Reducer, error) {
	w := newPairWriter(&b.Setup)
	return func(ctx context.Context, _ int, sent []*schemas.Batch, out *stage.Output) error {
		w.start(out)
		defer w.fetcher.Forget()
		// Offers are thinned as they come, since other workers may have sent better ones.
		var best nearest
		var offers []offer
		err := shuffle.Parcels(ctx, w.fetcher, sent, func(r shuffle.Record) {
			o := offer{left: takeHolders(&r), right: takeHolders(&r), score: takeScore(&r)}
			if o.rank = b.Setup.rank(&o.score, o.right.first); best.admits(o.left.first, o.rank, b.Setup.wanted()) {
				offers = append(offers, o)
			}
		})
		slices.SortFunc(offers, func(p, q offer) int {
			return cmp.Or(cmp.Compare(p.left.first, q.left.first), p.rank.compare(q.rank))
		})
		for len(offers) > 0 && err == nil {
			n := 1
			for n < len(offers) && offers[n].left.first == offers[0].left.first {
				n++
			}
			err, offers = w.writeBest(ctx, offers[:min(n, b.Setup.wanted())]), offers[n:]
		}
		w.sender.Flush()
		return err
	}, nil
}

// offer is a pair of values within the bound, which may be among the best of left.
type offer struct {
	left, right holders
	score
	rank rank
}

// writeBest writes the results of the rows that have one value, given its best offers.
func (w *pairWriter) writeBest(ctx context.Context, offers []offer) error {
	type partner struct {
		holder
		*score
	}
	var partners []partner
	for i := range offers {
		rows, err := offers[i].right.rows(ctx, w.fetcher)
		if err != nil {
			return err
		}
		before := len(partners)
		for row := range rows {
			partners = append(partners, partner{row, &offers[i].score})
			if len(partners)-before == w.setup.wanted() {
				break
			}
		}
	}
	slices.SortFunc(partners, func(p, q partner) int {
		return w.setup.rank(p.score, p.position).compare(w.setup.rank(q.score, q.position))
	})
	rows, err := offers[0].left.rows(ctx, w.fetcher)
	for left := range rows {
		for i, written := 0, 0; i < len(partners) && written < w.setup.Best; i++ {
			if p := &partners[i]; p.position != left.position {
				w.write(&left, &p.holder, p.score)
				written++
			}
		}
	}
	return cmp.Or(err, ctx.Err())
}
