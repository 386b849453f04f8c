// Command sketch is the driver of tests/bench/sketch.py. It works on one thread
// and in memory, and prints JSON.
//
//	sketch speed FILE.gz            seconds to unzip the file, and to sketch its text
//	sketch size FILE BYTES K UNIT   mean sketch of up to 10 stretches of that length
package main

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"log"
	"os"
	"strconv"
	"strings"
	"time"

	fastgzip "github.com/klauspost/compress/gzip"

	"github.com/editbeam/editbeam/kernels/sketch"
	"github.com/editbeam/editbeam/kernels/text"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	var result map[string]float64
	switch args := os.Args[1:]; {
	case len(args) == 2 && args[0] == "speed":
		result = speed(must(os.ReadFile(args[1])))
	case len(args) == 5 && args[0] == "size":
		options := sketch.Options{MaxEdits: must(strconv.Atoi(args[3])), Unit: text.Unit(args[4])}
		result = size(must(os.ReadFile(args[1])), must(strconv.Atoi(args[2])), options)
	default:
		log.Fatal("usage: sketch speed FILE.gz | sketch size FILE BYTES K UNIT")
	}
	os.Stdout.Write(must(json.Marshal(result)))
}

// speed takes turns, so that a change of load affects all alike.
func speed(packed []byte) map[string]float64 {
	plain := string(must(io.ReadAll(must(fastgzip.NewReader(bytes.NewReader(packed))))))
	best := map[string]float64{}
	for range 3 {
		for name, run := range map[string]func(){
			"go":        func() { must(io.Copy(io.Discard, must(gzip.NewReader(bytes.NewReader(packed))))) },
			"klauspost": func() { must(io.Copy(io.Discard, must(fastgzip.NewReader(bytes.NewReader(packed))))) },
			"sketch":    func() { must(sketch.Of(plain, sketch.Options{MaxEdits: 8})) },
		} {
			start := time.Now()
			run()
			if seconds := time.Since(start).Seconds(); best[name] == 0 || seconds < best[name] {
				best[name] = seconds
			}
		}
	}
	return best
}

// size also compares each sketch with that of its text and one more letter.
func size(all []byte, length int, options sketch.Options) map[string]float64 {
	var total, seconds float64
	count := min(10, len(all)/length)
	for i := range count {
		options.Seed = uint64(i)
		stretch := strings.ToValidUTF8(string(all[i*(len(all)/count):][:length]), "")
		left, right := must(sketch.Of(stretch, options)), must(sketch.Of(stretch+"!", options))
		start := time.Now()
		if r := must(sketch.Compare(left, right, sketch.Query{})); r.Distance != 1 {
			log.Fatalf("one edit gave %+v", r)
		}
		total, seconds = total+float64(len(left)), seconds+time.Since(start).Seconds()
	}
	return map[string]float64{"bytes": total / float64(count), "compare": seconds / float64(count)}
}
