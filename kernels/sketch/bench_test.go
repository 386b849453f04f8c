package sketch

import (
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
)

func BenchmarkOf(b *testing.B) {
	var prose strings.Builder
	for _, r := range readRevisions(b) {
		prose.WriteString(r.Left)
	}
	for _, c := range []struct {
		name, text string
		unit       text.Unit
	}{
		{"prose", prose.String(), text.CodePoint},
		{"words", prose.String(), text.Word},
		{"lines", prose.String(), text.Line},
		{"genome", readGenome(b), text.CodePoint},
		{"periodic", strings.Repeat("abc", 3_000_000), text.CodePoint},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.SetBytes(int64(len(c.text)))
			size := 0
			for b.Loop() {
				size = len(mustSketch(b, c.text, Options{MaxEdits: 8, Unit: c.unit}))
			}
			b.ReportMetric(float64(size), "B/sketch")
		})
	}
}

func BenchmarkCompare(b *testing.B) {
	g := newGenerator(1)
	x := g.random(200_000)
	y := slices.Clone(x)
	for i := 1; i <= 8; i++ {
		y = slices.Replace(y, 20_000*i, 20_000*i+i%2, '#')
	}
	left, right := mustSketch(b, string(x), Options{MaxEdits: 16}), mustSketch(b, string(y), Options{MaxEdits: 16})
	for name, table := range map[string]*costs.Table{"unit": nil, "weighted": {Insert: 2, Delete: 3, Substitute: 4}} {
		b.Run(name, func(b *testing.B) {
			c := NewComparer(Query{Costs: table, Edits: true})
			for b.Loop() {
				if r, err := c.Compare(left, right); err != nil || !r.Within {
					b.Fatal(r, err)
				}
			}
		})
	}
}
