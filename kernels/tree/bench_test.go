package tree

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
)

// editedPair returns a random tree of about n nodes and at most that depth, and
// a copy in which that many nodes are relabelled or deleted, in turn.
func editedPair(n, depth, edits int) (left, right *forest.Forest) {
	random := rand.New(rand.NewPCG(1, 2))
	left, right = new(forest.Forest), new(forest.Forest)
	var grow func(depth int)
	grow = func(depth int) {
		step, v := n/edits, left.Len()
		label, edited := []byte(strconv.Itoa(random.IntN(100))), v%step == step/2
		left.Open(0, label)
		if edited {
			label = []byte("edited")
		}
		kept := !edited || v/step%2 == 0
		if kept {
			right.Open(0, label)
		}
		for left.Len() < n && depth > 1 && (v == 0 || random.IntN(3) > 0) {
			grow(depth - 1)
		}
		left.Close()
		if kept {
			right.Close()
		}
	}
	grow(depth)
	return left, right
}

var benchCosts = &costs.Table{Insert: 2, Delete: 3, Substitute: 4}

func BenchmarkScore(b *testing.B) {
	for _, pair := range []struct {
		name            string
		n, depth, edits int
	}{{"record", 40, 3, 2}, {"document", 20_000, 8, 20}, {"deep", 2000, 200, 10}, {"noisy", 500, 6, 50}} {
		left, right := editedPair(pair.n, pair.depth, pair.edits)
		for _, task := range []struct {
			name string
			Options
		}{
			{"unit", Options{}}, {"weighted", Options{Costs: benchCosts}},
			{"edits", Options{Costs: benchCosts, Edits: true}}, {"topdown", Options{TopDown: true}},
		} {
			b.Run(pair.name+"/"+task.name, func(b *testing.B) {
				s, err := NewScorer(task.Options)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportAllocs()
				for b.Loop() {
					if r, err := s.Score(left, right); err != nil || r.Distance == 0 {
						b.Fatal(r, err)
					}
				}
			})
		}
	}
}

func BenchmarkSolveStored(b *testing.B) {
	r, err := NewReducer(Options{}, 40, 2)
	if err != nil {
		b.Fatal(err)
	}
	left, right := editedPair(20_000, 8, 20)
	kernel, err := r.Reduce(nil, left, right)
	if err != nil {
		b.Fatal(err)
	}
	s, err := NewScorer(Options{Costs: benchCosts, MaxDistance: new(80.0), Edits: true})
	if err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for b.Loop() {
		if r, err := s.SolveStored(kernel); err != nil || !r.Within {
			b.Fatal(r, err)
		}
	}
}
