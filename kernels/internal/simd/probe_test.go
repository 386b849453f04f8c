package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// plainProbe is a probe with the plain table that defines it.
type plainProbe struct {
	Probe
	pattern []byte
	edits   int
}

// probeFrom copies a probe out of text, so that it has hits.
func probeFrom(r *rand.Rand, text []byte) plainProbe {
	at := r.IntN(len(text))
	pattern := text[at:min(len(text), at+1+r.IntN(ProbeRows))]
	edits := r.IntN(len(pattern)/2 + 1)
	return plainProbe{NewProbe(pattern, edits), pattern, edits}
}

// ends returns each j at which a hit ends with text[j].
func (p plainProbe) ends(text []byte) (ends []int) {
	cells := make([]int, len(p.pattern)+1)
	for i := range cells {
		cells[i] = i
	}
	for j, symbol := range text {
		diagonal := 0
		for i, c := range p.pattern {
			if c%ProbeKeys != symbol%ProbeKeys {
				diagonal++
			}
			cells[i+1], diagonal = min(diagonal, cells[i]+1, cells[i+1]+1), cells[i+1]
		}
		if cells[len(p.pattern)] <= p.edits {
			ends = append(ends, j)
		}
	}
	return ends
}

func TestProbesAgreeWithThePlainTable(t *testing.T) {
	everyLevel(t, func(t *testing.T, r *rand.Rand) {
		for round := range 300 {
			stride, n := r.IntN(50), 1+r.IntN(6)
			text := random(r, (ProbeLanes-1)*stride+n*ProbeSteps, []int{2, 4, 256}[round%3])
			p := probeFrom(r, text)

			short, hits := text[:min(len(text), r.IntN(65))], uint64(0)
			for _, j := range p.ends(short) {
				hits |= 1 << j
			}
			if got := p.Hits(short); got != hits {
				t.Fatalf("round %d: Hits gave %b, want %b", round, got, hits)
			}

			got, want := slices.Repeat([]uint16{0xAAAA}, n), make([]uint16, n)
			for lane := range ProbeLanes {
				for _, j := range p.ends(text[lane*stride:][:n*ProbeSteps]) {
					want[j/ProbeSteps] |= 1 << lane
				}
			}
			if Along(&p.Probe, text, stride, got); !slices.Equal(got, want) {
				t.Fatalf("round %d: Along gave %x, want %x", round, got, want)
			}

			var g ProbeGroup
			n = (len(text) + ProbeSteps - 1) / ProbeSteps
			got, want = slices.Repeat([]uint16{0xAAAA}, n), make([]uint16, n)
			for lane := range ProbeLanes {
				p := probeFrom(r, text)
				g.Set(lane, &p.Probe)
				for _, j := range p.ends(text) {
					want[j/ProbeSteps] |= 1 << lane
				}
			}
			if Across(&g, text, got); !slices.Equal(got, want) {
				t.Fatalf("round %d: Across gave %x, want %x", round, got, want)
			}
		}
	})
}

func BenchmarkProbes(b *testing.B) {
	text := random(rand.New(rand.NewPCG(1, 2)), 65*ProbeLanes*ProbeSteps, 4)
	p, verdicts := NewProbe(text[:24], 3), make([]uint16, len(text)/ProbeSteps)
	var g ProbeGroup
	for l := range Levels {
		b.Run("along/"+l.String(), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				Along(&p, text, len(text)/ProbeLanes, verdicts[:len(verdicts)/ProbeLanes])
			}
		})
		b.Run("across/"+l.String(), func(b *testing.B) {
			b.SetBytes(int64(len(text)) * ProbeLanes)
			for b.Loop() {
				Across(&g, text, verdicts)
			}
		})
	}
}
