package jsonmend

import "github.com/editbeam/editbeam/kernels/internal/weights"

// never is the cost of what cannot be done. A few of it can be added.
const never = weights.Inf

// want is what the grammar allows next.
type want uint8

const (
	wantValue want = iota
	wantFirstItem
	wantKey
	wantFirstKey
	wantColon
	wantComma // or a closer; or, outside all brackets, the end
	wants
)

func (w want) takesCloser() bool { return w == wantFirstItem || w == wantFirstKey || w == wantComma }

// move is a step of a parser that keeps no stack.
type move struct{ from, to want }

// moves holds the steps that each kind of token allows.
var moves = [kinds][]move{
	openArray:   {{wantValue, wantFirstItem}, {wantFirstItem, wantFirstItem}},
	closeArray:  {{wantFirstItem, wantComma}, {wantComma, wantComma}},
	openObject:  {{wantValue, wantFirstKey}, {wantFirstItem, wantFirstKey}},
	closeObject: {{wantFirstKey, wantComma}, {wantComma, wantComma}},
	comma:       {{wantComma, wantValue}, {wantComma, wantKey}},
	colon:       {{wantColon, wantValue}},
	str:         {{wantValue, wantComma}, {wantFirstItem, wantComma}, {wantKey, wantColon}, {wantFirstKey, wantColon}},
	scalar:      {{wantValue, wantComma}, {wantFirstItem, wantComma}},
	half:        {{wantFirstKey, wantFirstKey}, {wantComma, wantComma}},
	lastHalf:    {{wantFirstKey, wantComma}, {wantComma, wantComma}},
	items:       {{wantValue, wantComma}, {wantFirstItem, wantComma}},
	members:     {{wantKey, wantComma}, {wantFirstKey, wantComma}},
}

// slopes are the signs with which depth is priced. A repair ends at depth 0, so
// adding slope × perLevel for each level gained changes no repair's cost. It
// does let a parser without a stack see that closers are missing, or openers.
var slopes = [...]int64{0, 1, -1}

// chainInsertions fills p.inserting. No insertion costs less than perLevel if it
// changes the depth, so no step is negative.
func (p *Prices) chainInsertions() {
	for s, slope := range slopes {
		chain := &p.inserting[s]
		for from := range wants {
			for to := range wants {
				if from != to {
					chain[from][to] = never
				}
			}
		}
		for k := range colon + 1 {
			for _, m := range moves[k] {
				chain[m.from][m.to] = min(chain[m.from][m.to], p.insert[k]+slope*p.perLevel*k.rise())
			}
		}
		for via := range wants {
			for from := range wants {
				for to := range wants {
					chain[from][to] = min(chain[from][to], chain[from][via]+chain[via][to])
				}
			}
		}
	}
}

// outlook holds, for each slope and want, the least cost from a node to the end
// for a parser without a stack.
type outlook [len(slopes)][wants]int64

// least returns a lower bound on the cost of the rest of a repair.
func (o *outlook) least(w want, depth int32, p *Prices) int64 {
	open := int64(depth) * p.perLevel
	return max(o[0][w], o[1][w]+open, o[2][w]-open)
}

// outlooks returns the outlook of each node.
func (p *Prices) outlooks(g *graph) []outlook {
	all := make([]outlook, len(g.nodes))
	for n := len(all) - 1; n >= 0; n-- {
		for s, slope := range slopes {
			best := [wants]int64{never, never, never, never, never, never}
			if n == len(all)-1 {
				best[wantComma] = 0
			} else {
				for i := range g.edgesOf(n) {
					e := &g.edgesOf(n)[i]
					p.relax(&best, e, &all[e.to][s], slope)
				}
			}
			for from := range wants {
				least := int64(never)
				for to, chain := range &p.inserting[s][from] {
					least = min(least, chain+best[to])
				}
				all[n][s][from] = least
			}
		}
	}
	return all
}

// relax lowers best by the ways over an edge, after which the costs are rest.
func (p *Prices) relax(best *[wants]int64, e *edge, rest *[wants]int64, slope int64) {
	take := func(k kind, cost int64) {
		for _, m := range moves[k] {
			best[m.from] = min(best[m.from], cost+slope*p.perLevel*k.rise()+rest[m.to])
		}
	}
	take(e.kind, e.cost)
	if e.kind.isBracket() && e.form == proper {
		take(e.kind.other(), p.swap[e.kind])
	}
	// The search leaves the inside of a stretch alone, but the bound must hold for
	// repairs that do not. Those may get from any want to any other, with at least
	// one more edit, whose cost a slope can cancel.
	edited := int64(never)
	if e.kind.isStretch() {
		for _, cost := range rest {
			edited = min(edited, e.cost+cost)
		}
		if slope == 0 {
			edited += p.cheapest
		}
	}
	for w := range best {
		best[w] = min(best[w], e.drop+rest[w], edited)
	}
}
