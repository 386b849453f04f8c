package hostile

import (
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels/costs"
)

// Random draws n letters, each on its own.
func (g *Generator) Random(n int) []string {
	s := make([]string, n)
	for i := range s {
		s[i] = Pick(g, g.Letters...)
	}
	return s
}

// Text draws n letters in random, periodic and repeated stretches.
func (g *Generator) Text(n int) []string {
	var s []string
	for len(s) < n {
		size := 1 + g.IntN(n)
		switch g.IntN(4) {
		case 0:
			block := g.Random(1 + g.IntN(Pick(g, 2, 5, 20)))
			s = append(s, slices.Repeat(block, size/len(block)+1)...)
		case 1:
			s = append(s, s[g.IntN(len(s)+1):]...)
		default:
			s = append(s, g.Random(size)...)
		}
	}
	return s[:n]
}

// Mutate returns s after that many single edits, swaps, edits of short blocks
// and rules of t, which may be nil. The ends get more than their share.
func (g *Generator) Mutate(s []string, edits int, t *costs.Table) []string {
	s = slices.Clone(s)
	// Substitutions alone keep a pair within reach of tables that forbid gaps.
	sameLength := g.IntN(5) == 0
	for range edits {
		at := Pick(g, 0, len(s), g.IntN(len(s)+1), g.IntN(len(s)+1), g.IntN(len(s)+1))
		rest := len(s) - at
		switch kind := g.IntN(12); {
		case sameLength:
			copy(s[at:], g.Random(1))
		case kind == 0:
			s = slices.Insert(s, at, g.Random(g.IntN(30))...)
		case kind == 1:
			s = slices.Delete(s, at, at+min(rest, g.IntN(30)))
		case kind == 2 && rest > 1:
			s[at], s[at+1] = s[at+1], s[at]
		case kind <= 5 && t != nil && len(t.Rules) > 0:
			from, to := sides(Pick(g, t.Rules...))
			for ; at+len(from) <= len(s); at++ {
				if slices.Equal(s[at:at+len(from)], from) {
					s = slices.Replace(s, at, at+len(from), to...)
					break
				}
			}
		default:
			s = slices.Replace(s, at, at+min(rest, g.IntN(2)), g.Random(g.IntN(2))...)
		}
	}
	return s
}

// sides returns the letters of a rule.
func sides(r costs.Rule) (from, to []string) {
	return strings.Split(strings.Join(r.From, ""), ""), strings.Split(strings.Join(r.To, ""), "")
}

// Pair draws a text of up to longest letters and a changed copy, or now and
// then an unrelated text.
func (g *Generator) Pair(longest int, t *costs.Table) (x, y []string) {
	x = g.Text(g.IntN(longest + 1))
	if g.IntN(12) == 0 {
		return x, g.Text(g.IntN(longest + 1))
	}
	return x, g.Mutate(x, g.IntN(Pick(g, 3, 6, 6, 12, 2+longest/3)), t)
}

// Noise returns s with about that share of its letters edited, evenly or in
// bursts. Where a rule of t fits, it may be the edit.
func (g *Generator) Noise(s []string, share float64, t *costs.Table) []string {
	out, burst := make([]string, 0, len(s)), Pick(g, 1, 1, 4, 30)
	for i, left := 0, 0; i < len(s); {
		if left == 0 && g.Float64()*float64(burst) < share {
			left = 1 + g.IntN(2*burst-1)
		}
		if left == 0 {
			out, i = append(out, s[i]), i+1
			continue
		}
		left--
		kind := g.IntN(8)
		if kind == 0 && t != nil && len(t.Rules) > 0 {
			if from, to := sides(Pick(g, t.Rules...)); slices.Equal(s[i:min(len(s), i+len(from))], from) {
				out, i = append(out, to...), i+len(from)
				continue
			}
		}
		switch {
		case kind == 1 && i+1 < len(s):
			out, i = append(out, s[i+1], s[i]), i+2
		case kind <= 3:
			out, i = append(out, Pick(g, g.Letters...)), i+1
		case kind <= 5:
			out = append(out, Pick(g, g.Letters...))
		default:
			i++
		}
	}
	return out
}

// NoisyPair draws a text of about n letters and a copy with up to 50% noise.
// The text may hold long repeats, and the copy may gain, lose or move a block.
func (g *Generator) NoisyPair(n int, t *costs.Table) (x, y []string) {
	for len(x) < n {
		size := 1 + g.IntN(n/2+1)
		switch g.IntN(8) {
		case 0:
			x = append(x, g.Text(size)...)
		case 1: // a repeat of what came just before, so that it lies inside the band
			x = append(x, g.Noise(x[max(0, len(x)-size):], Pick(g, 0, 0, 0.05), nil)...)
		default:
			x = append(x, g.Random(size)...)
		}
	}
	y = g.Noise(x, Pick(g, 0, 0.01, 0.02, 0.05, 0.05, 0.1, 0.15, 0.25, 0.5), t)
	from := g.IntN(len(y) + 1)
	to := from + g.IntN(min(len(y)-from, n/3)+1)
	block := slices.Clone(y[from:to])
	switch g.IntN(8) {
	case 0:
		y = slices.Delete(y, from, to)
	case 1:
		y = slices.Insert(y, from, g.Random(len(block))...)
	case 2:
		y = slices.Delete(y, from, to)
		y = slices.Insert(y, g.IntN(len(y)+1), block...)
	}
	return x, y
}
