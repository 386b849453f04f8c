// Command trees times the tree distance on one thread, for trees.py. It prints JSON.
//
//	trees corpus PAIRS.jsonl.gz COSTS...   beside encoding/json, at bound 100
//	trees grow SHAPE NODES COSTS           on a generated pair, with and without edits
//	trees teds TABLES.jsonl.gz ROWS        TEDS of the tables, repeated
package main

import (
	"compress/gzip"
	"encoding/json"
	"log"
	"math"
	"os"
	"runtime"
	"runtime/pprof"
	"strconv"
	"time"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/tree"
)

func main() {
	runtime.GOMAXPROCS(1)
	if path := os.Getenv("CPUPROFILE"); path != "" {
		check(pprof.StartCPUProfile(must(os.Create(path))))
		defer pprof.StopCPUProfile()
	}
	var report any
	switch args := os.Args[1:]; {
	case len(args) > 2 && args[0] == "corpus":
		report = corpus(args[1], args[2:])
	case len(args) == 4 && args[0] == "grow":
		report = grow(args[1], must(strconv.Atoi(args[2])), must(costs.Load(args[3])))
	case len(args) == 3 && args[0] == "teds":
		report = teds(args[1], must(strconv.Atoi(args[2])))
	default:
		log.Fatal("usage: trees corpus PAIRS COSTS... | trees grow SHAPE NODES COSTS | trees teds TABLES ROWS")
	}
	check(json.NewEncoder(os.Stdout).Encode(report))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// best returns the seconds of the fastest of several runs.
func best(runs int, action func()) float64 {
	least := math.Inf(1)
	for range runs {
		start := time.Now()
		action()
		least = min(least, time.Since(start).Seconds())
	}
	return least
}

type corpusReport struct {
	Bytes, Nodes     int
	Valid, Unmarshal float64
	Tables           []tableReport
	Small            []smallPair
}

// tableReport holds the times under one cost table. A distance is -1 if it is beyond the bound.
type tableReport struct {
	Distance, Parsed, Edits, NoKernel float64
	Distances, Seconds                []float64
}

// smallPair is a pair that the quadratic peers can take: its number, and the
// class, kind, label and size of each node.
type smallPair struct {
	Number int
	Sides  [2][][4]any
}

const smallNodes = 2000

func corpus(path string, tables []string) (r corpusReport) {
	var documents [][]byte
	var forests []*forest.Forest
	for in := json.NewDecoder(must(gzip.NewReader(must(os.Open(path))))); in.More(); {
		var pair struct{ Left, Right string }
		check(in.Decode(&pair))
		for _, doc := range []string{pair.Left, pair.Right} {
			f := must(syntax.Parse(syntax.JSON, []byte(doc)))
			documents, forests, r.Bytes, r.Nodes = append(documents, []byte(doc)), append(forests, f), r.Bytes+len(doc), r.Nodes+f.Len()
		}
	}
	r.Valid = best(5, func() {
		for _, doc := range documents {
			if !json.Valid(doc) {
				log.Fatal("invalid JSON")
			}
		}
	})
	r.Unmarshal = best(3, func() {
		for _, doc := range documents {
			check(json.Unmarshal(doc, new(any)))
		}
	})
	for _, name := range tables {
		r.Tables = append(r.Tables, timeTable(must(costs.Load(name)), documents, forests))
	}
	for i := 0; i < len(forests); i += 2 {
		if max(forests[i].Len(), forests[i+1].Len()) <= smallNodes {
			small := smallPair{Number: i / 2}
			for side, f := range forests[i : i+2] {
				for v := range f.Len() {
					small.Sides[side] = append(small.Sides[side], [4]any{f.Kind(v).Class(), f.Kind(v), string(f.Label(v)), f.Size(v)})
				}
			}
			r.Small = append(r.Small, small)
		}
	}
	return r
}

func timeTable(table *costs.Table, documents [][]byte, forests []*forest.Forest) (r tableReport) {
	scorer := func(edits, noKernel bool) *tree.Scorer {
		return must(tree.NewScorer(tree.Options{Costs: table, MaxDistance: new(100.0), Edits: edits, NoKernel: noKernel}))
	}
	distance := func(s *tree.Scorer, left, right *forest.Forest) float64 {
		if result := must(s.Score(left, right)); result.Within {
			return result.Distance
		}
		return -1
	}
	plain := scorer(false, false)
	for i := 0; i < len(forests); i += 2 {
		r.Distances = append(r.Distances, distance(plain, forests[i], forests[i+1]))
		r.Seconds = append(r.Seconds, best(3, func() { distance(plain, forests[i], forests[i+1]) }))
	}
	all := func(s *tree.Scorer, sides func(i int) (left, right *forest.Forest)) float64 {
		return best(3, func() {
			for i, want := range r.Distances {
				if left, right := sides(2 * i); distance(s, left, right) != want {
					log.Fatalf("pair %d has two distances", i)
				}
			}
		})
	}
	ready := func(i int) (left, right *forest.Forest) { return forests[i], forests[i+1] }
	r.Distance, r.Edits, r.NoKernel = all(plain, ready), all(scorer(true, false), ready), all(scorer(false, true), ready)
	var parser syntax.Parser
	var parsed [2]forest.Forest
	r.Parsed = all(plain, func(i int) (left, right *forest.Forest) {
		for side := range parsed {
			check(parser.Parse(&parsed[side], syntax.JSON, documents[i+side]))
		}
		return &parsed[0], &parsed[1]
	})
	return r
}
