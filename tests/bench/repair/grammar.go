package main

import (
	"encoding/json"
	"math/rand/v2"
	"os"

	"golang.org/x/sys/unix"

	"github.com/editbeam/editbeam/internal/spoil"
	"github.com/editbeam/editbeam/kernels/brackets"
)

// damagedDocuments indents each document of a JSON list and damages it in each
// way. It prints each damaged text, so that the peer gets the same, and its repair.
func damagedDocuments(path string) {
	var originals []string
	must(0, json.Unmarshal(must(os.ReadFile(path)), &originals))
	repairer := must(brackets.NewRepairer(brackets.Options{Syntax: brackets.JSON, Grammar: true}))
	r := rand.New(rand.NewPCG(1, 1))
	for n, original := range originals {
		document := spoil.Parse(spoil.Indent(original))
		for _, way := range spoil.Ways {
			if text, ok := way.Do(document, r); ok {
				start := cpuTime()
				result := must(repairer.Repair(text))
				seconds := cpuTime() - start
				emit(row{"document": n, "way": way.Name, "text": text, "repaired": result.Repaired, "optimal": result.Optimal, "seconds": seconds})
			}
		}
	}
}

// cpuTime returns the seconds that this process has run, the collector included.
func cpuTime() float64 {
	var now unix.Timespec
	must(0, unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &now))
	return float64(now.Nano()) / 1e9
}
