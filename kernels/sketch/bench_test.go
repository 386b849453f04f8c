package sketch

import (
	"strings"
	"testing"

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
