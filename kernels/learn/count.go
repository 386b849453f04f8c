package learn

import (
	"context"

	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
)

// side is a list of symbols as a map key: each symbol after its length.
type side string

func appendSide(key []byte, symbols []string) []byte {
	for _, symbol := range symbols {
		key = append(varint.Append(key, len(symbol)), symbol...)
	}
	return key
}

func sideOf(symbols []string) side { return side(appendSide(nil, symbols)) }

func (s side) symbols() (all []string) {
	for in := varint.NewReader([]byte(s)); in.Len() > 0; {
		all = append(all, string(in.Bytes(in.Count())))
	}
	return all
}

type edit struct{ from, to side }

// counts is what the alignments of the pairs hold.
type counts struct {
	singles  map[edit]int
	rewrites map[edit]int // neighbouring edits, with or without the matches around them
	byOp     map[kernels.Op]int
	total    int

	// occurs counts each symbol in the right sides, and places all of them.
	occurs map[string]int
	places int
	swaps  bool // transpositions were allowed
}

// count aligns the pairs under a table of single edits and transpositions.
func (l *Learner) count(ctx context.Context, pairs []pair, t *costs.Table) (*counts, error) {
	scorer, err := text.NewScorer(text.Options{Costs: t, Unit: text.Word, Edits: true, WorkLimit: l.workLimit})
	if err != nil {
		return nil, err
	}
	c := &counts{singles: map[edit]int{}, rewrites: map[edit]int{}, byOp: map[kernels.Op]int{}, occurs: map[string]int{}, swaps: t.Transpose != nil}
	for _, p := range pairs {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		s := l.symbolsOf(p)
		r, err := scorer.ScoreTokens(s[0], s[1])
		if err != nil {
			return nil, err
		}
		for _, symbol := range s[1] {
			c.occurs[symbol]++
		}
		c.places, c.total = c.places+len(s[1]), c.total+len(r.Edits)
		for i, e := range r.Edits {
			if c.byOp[e.Op]++; e.Op != kernels.Rewrite {
				left, right := end(e)
				c.singles[edit{sideOf(s[0][e.LeftPos:left]), sideOf(s[1][e.RightPos:right])}]++
			}
			c.addRewrites(s[0], s[1], r.Edits, i, l.longest)
		}
	}
	return c, nil
}

// end returns the positions that follow an edit.
func end(e kernels.Edit) (left, right int) {
	switch e.Op {
	case kernels.Insert:
		return e.LeftPos, e.RightPos + 1
	case kernels.Delete:
		return e.LeftPos + 1, e.RightPos
	case kernels.Rewrite:
		return e.LeftPos + 2, e.RightPos + 2
	}
	return e.LeftPos + 1, e.RightPos + 1
}

// addRewrites counts each stretch of the alignment whose first edit is
// edits[first], and that has several symbols but at most longest on a side.
func (c *counts) addRewrites(x, y []string, edits []kernels.Edit, first, longest int) {
	i, j, matchedBefore := edits[first].LeftPos, edits[first].RightPos, edits[first].LeftPos
	if first > 0 {
		left, _ := end(edits[first-1])
		matchedBefore = i - left
	}
	for last := first; last < len(edits); last++ {
		k, l := end(edits[last])
		room, matchedAfter := longest-max(k-i, l-j), len(x)-k
		if room < 0 {
			return
		}
		if last+1 < len(edits) {
			matchedAfter = edits[last+1].LeftPos - k
		}
		for before := range min(room, matchedBefore) + 1 {
			for after := range min(room-before, matchedAfter) + 1 {
				if from, to := x[i-before:k+after], y[j-before:l+after]; max(len(from), len(to)) > 1 {
					c.rewrites[edit{sideOf(from), sideOf(to)}]++
				}
			}
		}
	}
}

// occurrences counts, in the right sides, the results of the rewrites that were
// seen often enough to be rules.
func (l *Learner) occurrences(pairs []pair, c *counts) map[side]int {
	occurs := map[side]int{}
	for e, n := range c.rewrites {
		if n >= minRewrites {
			occurs[e.to] = 0
		}
	}
	var key []byte
	for _, p := range pairs {
		y := l.symbolsOf(p)[1]
		for j := range y {
			key = key[:0]
			for k := j; k < min(len(y), j+l.longest); k++ {
				key = appendSide(key, y[k:k+1])
				if n, wanted := occurs[side(key)]; wanted {
					occurs[side(key)] = n + 1
				}
			}
		}
	}
	occurs[""] = c.places
	return occurs
}
