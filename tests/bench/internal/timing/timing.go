// Package timing is what the commands strings and short share: the file of pairs,
// and the timing of passes over it.
package timing

import (
	"encoding/binary"
	"errors"
	"flag"
	"math"
	"os"
	"runtime/pprof"
	"time"
)

var (
	file    = flag.String("file", "", "pairs: each side is a 32-bit length and its bytes")
	atLeast = flag.Duration("time", 300*time.Millisecond, "to spend on passes")
	profile = flag.String("cpuprofile", "", "file to write")
)

// Load returns the sides of the pairs in -file, left and right by turns.
func Load() (texts []string, err error) {
	data, err := os.ReadFile(*file)
	for all, at := string(data), 0; at < len(data); {
		size := int(binary.LittleEndian.Uint32(data[at:]))
		texts, at = append(texts, all[at+4:][:size]), at+4+size
	}
	return texts, err
}

// Best repeats a pass for -time, and returns the seconds of the quickest.
func Best(pass func() error) (seconds float64, err error) {
	if *profile != "" {
		var f *os.File
		if f, err = os.Create(*profile); err != nil {
			return 0, err
		}
		defer func() { err = errors.Join(err, f.Close()) }()
		if err := pprof.StartCPUProfile(f); err != nil {
			return 0, err
		}
		defer pprof.StopCPUProfile()
	}
	seconds = math.Inf(1)
	for first := time.Now(); math.IsInf(seconds, 1) || time.Since(first) < *atLeast; {
		start := time.Now()
		if err := pass(); err != nil {
			return 0, err
		}
		seconds = min(seconds, time.Since(start).Seconds())
	}
	return seconds, nil
}
