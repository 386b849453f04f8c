package main

import (
	"log"
	"math/rand/v2"
	"runtime"
	"strconv"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/tree"
)

// growth is the cost of one pair. Bytes is all that a new scorer allocates for it.
type growth struct {
	Seconds, Distance float64
	Bytes             uint64
	Kernel            int
}

// grow compares a generated tree with itself after ten edits, without a bound:
// first for the distance, and then for the script.
func grow(shape string, nodes int, table *costs.Table) (reports [2]growth) {
	left, right := generate(shape, nodes, 0), generate(shape, nodes, 10)
	for i := range reports {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		s := must(tree.NewScorer(tree.Options{Costs: table, Edits: i == 1}))
		result := must(s.Score(left, right))
		runtime.ReadMemStats(&after)
		seconds := best(max(3, 5_000_000/nodes), func() { must(s.Score(left, right)) })
		reports[i] = growth{seconds, result.Distance, after.TotalAlloc - before.TotalAlloc, result.KernelSize}
	}
	return reports
}

// builder makes a tree, and edits nodes at even steps through it: in turn it
// relabels one, leaves one out, and puts a new one above one.
type builder struct {
	forest.Forest
	made, step int
	opened     []int // how many nodes stand for each open one
}

func (b *builder) open(kind forest.Kind, label string) {
	labels := []string{label}
	if b.made++; b.step > 0 && b.made%b.step == b.step/2 {
		labels = [][]string{{"changed"}, nil, {"new", label}}[b.made/b.step%3]
	}
	for _, label := range labels {
		b.Open(kind, []byte(label))
	}
	b.opened = append(b.opened, len(labels))
}

func (b *builder) close() {
	for range b.opened[len(b.opened)-1] {
		b.Close()
	}
	b.opened = b.opened[:len(b.opened)-1]
}

func (b *builder) leaf(kind forest.Kind, label string) {
	b.open(kind, label)
	b.close()
}

func generate(shape string, nodes, edits int) *forest.Forest {
	b, r := new(builder), rand.New(rand.NewPCG(1, 2))
	if edits > 0 {
		b.step = nodes / edits
	}
	b.open(forest.Array, "[]")
	for b.made < nodes {
		switch shape {
		case "bushy":
			for len(b.opened) > 1 && r.IntN(len(b.opened)+8) >= 8 {
				b.close()
			}
			b.open(forest.Key, strconv.Itoa(r.IntN(1000)))
		case "chain":
			b.open(forest.Array, "[]")
		case "random-chain":
			b.open(forest.Key, strconv.Itoa(r.IntN(1000)))
		case "list": // {"a": 7, "next": {…}}
			b.open(forest.Object, "{}")
			b.open(forest.Key, "a")
			b.leaf(forest.Number, strconv.Itoa(r.IntN(1000)))
			b.close()
			b.open(forest.Key, "next")
		case "array":
			b.leaf(forest.Number, "0")
		case "records":
			b.open(forest.Object, "{}")
			for _, key := range []string{"x", "y"} {
				b.open(forest.Key, key)
				b.leaf(forest.Number, "0")
				b.close()
			}
			b.close()
		default:
			log.Fatalf("unknown shape %q", shape)
		}
	}
	for len(b.opened) > 0 {
		b.close()
	}
	return &b.Forest
}
