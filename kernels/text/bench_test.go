package text

import (
	"math/rand/v2"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
)

// editedPair returns n random symbols of an alphabet, and a copy with about that
// many edits.
func editedPair(alphabet string, n, edits int) (left, right string) {
	random, symbols := rand.New(rand.NewPCG(1, 2)), []rune(alphabet)
	pick := func() rune { return symbols[random.IntN(len(symbols))] }
	var x, y []rune
	for range n {
		symbol := pick()
		x = append(x, symbol)
		switch random.IntN(3*n) / edits {
		case 0: // deleted
		case 1:
			y = append(y, pick())
		case 2:
			y = append(y, pick(), symbol)
		default:
			y = append(y, symbol)
		}
	}
	return string(x), string(y)
}

const benchLetters = "abcdefghijklmnopqrstuvwxyz    "

var benchCosts = &costs.Table{Insert: 2, Delete: 3, Substitute: 4}

func BenchmarkScore(b *testing.B) {
	for _, pair := range []struct {
		name, alphabet string
		unit           Unit
		n, edits       int
	}{
		{"name", benchLetters, CodePoint, 16, 3},
		{"line", benchLetters, CodePoint, 200, 8},
		{"document", benchLetters, CodePoint, 100_000, 50},
		{"words", benchLetters, Word, 100_000, 50},
		{"cyrillic", "абвгдежзиклмнопрстуф ", CodePoint, 100_000, 50},
		{"noisy", "ACGT", CodePoint, 10_000, 1000},
	} {
		left, right := editedPair(pair.alphabet, pair.n, pair.edits)
		for _, task := range []struct {
			name string
			Options
		}{{"unit", Options{}}, {"weighted", Options{Costs: benchCosts}}, {"edits", Options{Costs: benchCosts, Edits: true}}} {
			b.Run(pair.name+"/"+task.name, func(b *testing.B) {
				task.Unit = pair.unit
				s := must(NewScorer(task.Options))
				b.SetBytes(int64(len(left) + len(right)))
				b.ReportAllocs()
				for b.Loop() {
					if r, err := s.Score(left, right); err != nil || !r.Within {
						b.Fatal(r, err)
					}
				}
			})
		}
	}
}

func BenchmarkSolveStored(b *testing.B) {
	left, right := editedPair(benchLetters, 100_000, 50)
	kernel := must(must(NewReducer(Options{}, 200, 2)).Reduce(nil, []byte(left), []byte(right)))
	s := must(NewScorer(Options{Costs: benchCosts, MaxDistance: new(400.0)}))
	b.ReportAllocs()
	for b.Loop() {
		if r, err := s.SolveStored(kernel); err != nil || !r.Within {
			b.Fatal(r, err)
		}
	}
}
