package text

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// Tokens are numbered one by one, and without a kernel none is dropped.
func TestCountedEndsChangeNoResult(t *testing.T) {
	c := newChecker(t)
	for seed := *firstSeed; seed < *firstSeed+int(400**effort); seed++ {
		g := hostile.New(uint64(seed))
		o := Options{Unit: hostile.Pick(g, CodePoint, Grapheme, Word, Line), Edits: g.IntN(5) == 0}
		if g.IntN(3) > 0 {
			o.Costs = g.Table(false)
		}
		if g.IntN(2) == 0 {
			o.MaxDistance = new(float64(g.IntN(20)))
		} else if g.IntN(2) == 0 {
			o.MinSimilarity = new(1 - float64(g.IntN(10))/100)
		}
		between := map[Unit]string{Word: hostile.Pick(g, " ", "\u3000 ", "\t"), Line: hostile.Pick(g, "\n", "\r\n")}[o.Unit]
		x, y := g.Pair(100, o.Costs)
		head, tail := g.Text(g.IntN(200)), g.Text(g.IntN(200))
		x, y = slices.Concat(head, x, tail), slices.Concat(head, y, tail)
		left, right := strings.Join(x, between), strings.Join(y, between)

		plain := o
		plain.NoKernel = true
		want, wantErr := must(NewScorer(plain)).ScoreTokens(x, y)
		for level := range simd.Levels {
			s := must(NewScorer(o))
			got, err := s.Score(left, right)
			if u := s.texts.unread; u.beyond {
				c.taken[fmt.Sprint(level, "Beyond")]++
			} else if u.left > 0 {
				c.taken[fmt.Sprint(level, string(o.Unit))]++
			}
			staged, stagedErr := s.Solve(must(s.Kernelize(nil, []byte(left), []byte(right))))
			if want.KernelSize = got.KernelSize; (err != nil) != (wantErr != nil) || (stagedErr != nil) != (err != nil) ||
				err == nil && (!reflect.DeepEqual(got, want) || !reflect.DeepEqual(staged, want)) {
				t.Fatalf("seed %d, %v: got %+v, %v; in stages %+v, %v; want %+v, %v", seed, level, got, err, staged, stagedErr, want, wantErr)
			}
		}
	}
	c.requireOnEveryLevel("Beyond", "codepoint", "grapheme", "word", "line")
}

func TestInvalidUTF8IsFoundInCountedEnds(t *testing.T) {
	long := strings.Repeat("é a\n", 200)
	for _, unit := range []Unit{CodePoint, Grapheme, Word, Line} {
		s := must(NewScorer(Options{Unit: unit, MaxDistance: new(1.0)}))
		for want, pair := range map[string][2]string{
			"left: invalid UTF-8 at byte 0":     {"\xff" + long + "x", "\xff" + long + "y"},
			"left: invalid UTF-8 at byte 1001":  {"x" + long + "\xff", "y" + long + "\xff"},
			"right: invalid UTF-8 at byte 2000": {long, long + long + "\xc3"},
		} {
			if _, err := s.Score(pair[0], pair[1]); fmt.Sprint(err) != want {
				t.Errorf("%s: got %v, want %s", unit, err, want)
			}
		}
	}
}
