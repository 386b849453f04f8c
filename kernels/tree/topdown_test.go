package tree

import (
	"strings"
	"testing"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/tests/oracle"
)

func TestTopDownAgreesWithSelkow(t *testing.T) {
	trials(t, 1500, func(g *generator) int { return g.IntN(pick(g, 6, 25, 60)) }, (*trial).checkAgainstSelkow)
}

func (c *trial) checkAgainstSelkow() {
	want := oracle.Selkow(c.table, oracle.TreeNodes(c.left), oracle.TreeNodes(c.right))
	got := c.score(Options{TopDown: true, Edits: true})
	if got.Within == (want > mostDistance) || got.Within && got.Distance != want {
		c.fail("got %+v, want %v", got, want)
	}
	if !got.Within {
		return
	}
	if err := replay(c.table, c.left, c.right, got); err != nil {
		c.fail("%v", err)
	}
	for _, place := range got.Places {
		if place.Children > 0 {
			c.fail("an insertion adopts children: %+v", got)
		}
	}
	if want >= sharpBounds {
		return
	}
	if !c.score(Options{TopDown: true, MaxDistance: &want}).Within || want > 0 && c.score(Options{TopDown: true, MaxDistance: new(justBelow(want, 1e-6))}).Within {
		c.fail("the bound is not sharp at %v", want)
	}
}

func TestTopDownOnLargeTrees(t *testing.T) {
	const n = 100_000
	for name, shape := range map[string]func(middle string) string{
		"chain": func(middle string) string {
			return strings.Repeat("{a", n) + middle + strings.Repeat("{a", n) + strings.Repeat("}", 2*n)
		},
		"row": func(middle string) string {
			return "{r" + strings.Repeat("{a}", n) + middle + strings.Repeat("{a}", n) + "}"
		},
	} {
		left, _ := syntax.Parse(syntax.Bracket, []byte(shape("{x{y}}")))
		right, _ := syntax.Parse(syntax.Bracket, []byte(shape("{z{y}{y{y}}}")))
		if got, err := Distance(left, right, Options{TopDown: true, Edits: true}); err != nil || got.Distance != 3 || len(got.Edits) != 3 {
			t.Errorf("%s: distance %v with %d edits, %v", name, got.Distance, len(got.Edits), err)
		}
	}
}
