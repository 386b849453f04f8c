package ted

import (
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
)

// maxTariffs is the most tariffs in a pair for which stage one tries the
// weighted string bound, whose table of costs is quadratic in them.
const maxTariffs = 48

// anchorTariff stands for the tariff of anchors, which cannot be edited.
const anchorTariff nodecost.Tariff = -1

// weighted is the working memory of the weighted string bound.
type weighted struct {
	aligner align.Aligner
	tariffs []nodecost.Tariff // those that the aligner's costs are for
	priced  int               // of them
	text    [2][]uint32
	piece   [2][]uint32
}

// symbolBits is how many bits of a symbol come from its node's label.
const symbolBits = 12

// weightedSymbol is the number of a tariff, some bits of the mate's byte and the
// parenthesis's own. Under unit costs, rounding up makes good a substitution
// that one byte hides; here it would not, and the pair would go unsettled.
func weightedSymbol(number int, own, mate byte) uint32 {
	return uint32(number)<<symbolBits | uint32(mate)<<8&(1<<symbolBits-1) | uint32(own)
}

// weightedBound returns half the string distance of the parentheses under the
// real costs, rounded up: a lower bound on the distance of the piece at hand.
// It is more than bound if that is, and 0 if it would be too much work.
func (r *Reducer) weightedBound(bound int64) int64 {
	w := &r.weighted
	if bound > align.MaxBound/2 {
		bound = align.MaxBound / 2
	}
	if !r.spellWeighted() {
		if w.tariffs, w.priced = w.tariffs[:0], 0; !r.spellWeighted() {
			return 0
		}
	}
	if w.priced < len(w.tariffs) {
		w.price(r.Costs)
	}
	w.aligner.Begin()
	k := align.Kernelize(&w.aligner, w.text[0], w.text[1], 2*bound, false)
	total := k.Settled
	for _, p := range k.Pieces {
		x, y := w.piece[0][:0], w.piece[1][:0]
		i, j := p.X0, p.Y0
		for _, skip := range p.Skips {
			x, y = append(x, w.text[0][i:skip.X]...), append(y, w.text[1][j:skip.Y]...)
			i, j = skip.X+skip.N, skip.Y+skip.N
		}
		w.piece = [2][]uint32{append(x, w.text[0][i:p.X1]...), append(y, w.text[1][j:p.Y1]...)}
		distance, err := align.Distance(&w.aligner, w.piece[0], w.piece[1], min(p.Bound, 2*bound-total))
		if err != nil {
			return 0
		}
		if total += distance; total > 2*bound {
			break
		}
	}
	r.Taken.Weighted++
	return min((total+1)/2, bound+1)
}

// spellWeighted fills the two texts, unless there are too many tariffs.
func (r *Reducer) spellWeighted() bool {
	w := &r.weighted
	var recent [64]int // a guess at the number of each tariff
	for side, p := range [2]*parens{&r.x, &r.y} {
		text := resize(w.text[side], len(p.text))
		w.text[side] = text
		for v := range int32(len(p.Nodes)) {
			tariff := anchorTariff
			if p.Nodes[v] >= 0 {
				tariff = r.tariff(p, v)
			}
			number := &recent[tariff&63]
			if *number >= len(w.tariffs) || w.tariffs[*number] != tariff {
				if *number = slices.Index(w.tariffs, tariff); *number < 0 {
					if len(w.tariffs) == maxTariffs {
						return false
					}
					*number, w.tariffs = len(w.tariffs), append(w.tariffs, tariff)
				}
			}
			o, c := p.open(v), p.close(v)
			text[o], text[c] = weightedSymbol(*number, p.text[o], p.text[c]), weightedSymbol(*number, p.text[c], p.text[o])
		}
	}
	return true
}

// price gives the aligner a class for the openers of each tariff, and one for
// the closers.
func (w *weighted) price(c *nodecost.Costs) {
	var del, ins []int64
	subs := map[[2]int32]int64{}
	for i, from := range w.tariffs {
		if from == anchorTariff {
			del, ins = append(del, Inf, Inf), append(ins, Inf, Inf)
			continue
		}
		del, ins = append(del, c.Delete(from), c.Delete(from)), append(ins, c.Insert(from), c.Insert(from))
		for j, to := range w.tariffs {
			for facing := 0; facing < 2 && to != anchorTariff; facing++ {
				subs[[2]int32{int32(2*i + facing), int32(2*j + facing)}] = c.Substitute(from, to)
			}
		}
	}
	w.priced, w.aligner.Costs = len(w.tariffs), align.NewCosts(del, ins, Inf, subs)
	for symbol := len(w.aligner.Class); symbol < len(w.tariffs)<<symbolBits; symbol++ {
		w.aligner.Class = append(w.aligner.Class, int32(symbol>>symbolBits*2+symbol>>7&1))
	}
}
