// Command repair times kernels/brackets for repair.py, and prints a JSON object
// for each workload. Its arguments are a group of workloads and their files.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"runtime"
	"runtime/pprof"
	"strings"
	"time"

	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/kernels/costs"
)

type row = map[string]any

func main() {
	runtime.GOMAXPROCS(1)
	if path := os.Getenv("CPU_PROFILE"); path != "" {
		_ = pprof.StartCPUProfile(must(os.Create(path)))
		defer pprof.StopCPUProfile()
	}
	switch os.Args[1] {
	case "json":
		for _, path := range os.Args[2:] {
			largeJSON(must(os.ReadFile(path)))
		}
	case "grammar":
		damagedDocuments(os.Args[2])
	case "nests":
		weightedNests()
	case "unit":
		unitCosts()
	case "faults":
		manyFaults(string(must(os.ReadFile(os.Args[2]))))
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func emit(r row) { fmt.Printf("%s\n", must(json.Marshal(r))) }

// bestOf runs the actions in turn, and returns the least seconds of each.
func bestOf(runs int, actions ...func()) []float64 {
	best := make([]float64, len(actions))
	for run := range runs {
		for n, action := range actions {
			runtime.GC()
			start := time.Now()
			action()
			if seconds := time.Since(start).Seconds(); run == 0 || seconds < best[n] {
				best[n] = seconds
			}
		}
	}
	return best
}

// damage makes evenly spread faults. Mixed ones are in turn a bracket that is
// lost, of the wrong kind, or doubled; otherwise each is lost. next finds a
// bracket from an offset on.
func damage(text string, faults int, mixed bool, kinds string, next func(int) int) string {
	r := rand.New(rand.NewPCG(1, uint64(faults)))
	var b strings.Builder
	from := 0
	for n := range faults {
		at := next(max(from, int((float64(n)+0.9*r.Float64())/float64(faults)*float64(len(text)))))
		if b.WriteString(text[from:at]); mixed {
			other := (strings.IndexByte(kinds, text[at]) + 2) % len(kinds)
			b.WriteString([]string{"", kinds[other : other+1], text[at:at+1] + text[at:at+1]}[n%3])
		}
		from = at + 1
	}
	return b.String() + text[from:]
}

// damageJSON makes mixed faults, or else loses closers.
func damageJSON(text string, faults int, mixed bool) string {
	i, quoted, targets := 0, false, "]}"
	if mixed {
		targets = "[]{}"
	}
	return damage(text, faults, mixed, targets, func(from int) int {
		for ; i < from || quoted || !strings.Contains(targets, text[i:i+1]); i++ {
			switch text[i] {
			case '\\':
				i++
			case '"':
				quoted = !quoted
			}
		}
		return i
	})
}

func damagePlain(text string, faults int) string {
	return damage(text, faults, true, "()[]{}", func(from int) int { return from })
}

func largeJSON(intact []byte) {
	for _, mixed := range []bool{false, true} {
		broken := damageJSON(string(intact), 10, mixed)
		var result brackets.Result
		valid := false
		seconds := bestOf(3,
			func() { result = must(brackets.Repair(broken, brackets.Options{Syntax: brackets.JSON})) },
			func() { valid = json.Valid(intact) })
		if !valid || result.Distance > 10 || !mixed && result.Distance != 10 || result.Valid != json.Valid([]byte(result.Repaired)) {
			log.Fatalf("intact is valid: %v; distance %v, valid %v", valid, result.Distance, result.Valid)
		}
		emit(row{"mixed": mixed, "distance": result.Distance, "valid": result.Valid, "ours": seconds[0], "peer": seconds[1]})
	}
}

func manyFaults(intact string) {
	for _, faults := range []int{10, 100, 1000, 3000} {
		broken := damageJSON(intact, faults, true)
		var result brackets.Result
		seconds := bestOf(1, func() { result = must(brackets.Repair(broken, brackets.Options{Syntax: brackets.JSON})) })
		emit(row{"faults": faults, "distance": result.Distance, "ours": seconds[0]})
	}
}

var shapes = []string{"random", "periodic", "nearly periodic"}

func brokenNest(shape string, depth, faults int) string {
	r := rand.New(rand.NewPCG(2, 2))
	text := make([]byte, 2*depth)
	for i := range depth {
		kind := i % 3
		if shape == "random" || shape == "nearly periodic" && r.IntN(1000) == 0 {
			kind = r.IntN(3)
		}
		text[i], text[2*depth-1-i] = "([{"[kind], ")]}"[kind]
	}
	return damagePlain(string(text), faults)
}

// skewmetric has costs from 1 to 2, so it obeys the triangle inequality.
const skewmetric = `
insert: 2
delete: 2
substitute: 2
rules:
  - {from: "(", to: "", cost: 1}
  - {from: "", to: ")", cost: 1}
  - {from: "", to: "[", cost: 1.25}
  - {from: "]", to: "", cost: 1.25}
  - {from: "]", to: "}", cost: 1.5}
  - {from: "{", to: "[", cost: 1.5}
`

func weightedNests() {
	repairer := must(brackets.NewRepairer(brackets.Options{Costs: must(costs.Parse("costs.yaml", []byte(skewmetric)))}))
	for _, shape := range shapes {
		small, large := brokenNest(shape, 100_000, 10), brokenNest(shape, 1_000_000, 10)
		var result brackets.Result
		seconds := bestOf(7, func() { must(repairer.Repair(small)) }, func() { result = must(repairer.Repair(large)) })
		emit(row{"shape": shape, "distance": result.Distance, "kernel": result.KernelSize, "small": seconds[0], "large": seconds[1]})
	}
}

// unitCosts gives both sides the number of faults as their bound.
func unitCosts() {
	for _, faults := range []int{10, 50, 200} {
		for _, shape := range []string{"random", "periodic", "bushy"} {
			text := brokenNest(shape, 1_000_000, faults)
			if shape == "bushy" {
				text = damagePlain(bushy(1_000_000), faults)
			}
			var result brackets.Result
			var want int
			seconds := bestOf(2,
				func() { result = must(brackets.Repair(text, brackets.Options{MaxDistance: new(float64(faults))})) },
				func() { want = trapezoidDistance(text, faults) })
			if !result.Within || result.Distance != float64(want) {
				log.Fatalf("%s with %d faults: %v against %d", shape, faults, result.Distance, want)
			}
			emit(row{"shape": shape, "faults": faults, "distance": want, "ours": seconds[0], "peer": seconds[1]})
		}
	}
}

// bushy returns that many pairs of brackets, about 20 deep.
func bushy(pairs int) string {
	r := rand.New(rand.NewPCG(3, 3))
	var text, open []byte
	for pairs > 0 || len(open) > 0 {
		if kind := r.IntN(3); pairs > 0 && r.IntN(40) >= len(open) {
			text, open, pairs = append(text, "([{"[kind]), append(open, ")]}"[kind]), pairs-1
		} else {
			text, open = append(text, open[len(open)-1]), open[:len(open)-1]
		}
	}
	return string(text)
}
