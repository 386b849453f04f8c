package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	_ "github.com/editbeam/editbeam/cmd/editbeam/internal/ballast" // before all else
)

// By default, Go lets garbage grow as large as the live heap, which doubles the
// memory of a job that holds many patterns or rules. Here garbage may grow to
// garbageBytes, or to garbagePercent of the live heap if that is more. Small heaps
// are collected no more often than by default.
const (
	garbageBytes   = 96 << 20
	garbagePercent = 20
)

func init() {
	if os.Getenv("GOGC") == "" {
		paceCollector(nil)
	}
}

// paceCollector sets when the next collection starts, and has itself called
// again after it.
func paceCollector(*byte) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(min(100, max(garbagePercent, 100*garbageBytes/(live[0].Value.Uint64()+1)))))
	runtime.AddCleanup(new(*byte), paceCollector, nil)
}
