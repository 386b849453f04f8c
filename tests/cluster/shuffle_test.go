package cluster

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

// managedMemory is that of each task manager, as cluster.sh sets it.
const managedMemory = 256 << 20

// Each row's kept column travels with every one of its signatures, so a small
// input makes a large shuffle.
func TestShuffleLargerThanManagedMemory(t *testing.T) {
	needFlink(t)
	const files, rows = 8, 40_000
	in, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	word := make([]byte, 12)
	for file := range files {
		text := []byte("id,text,notes\n")
		for row := range rows {
			changed := word
			if row%100 == 1 { // near the row before it
				changed = word[:1]
			}
			for i := range changed {
				changed[i] = 'a' + byte(random.IntN(26))
			}
			text = fmt.Appendf(text, "%d-%d,%s,n%0200d\n", file, row, word, row)
		}
		write(t, filepath.Join(in, fmt.Sprint(file, ".csv")), text)
	}
	join, out := job{command: "join --max-distance 2 --keep notes --input " + in}, e2e.Folder(t)
	wait := background(t, onFlink(t, join.args("--output", out)...))
	var shelved int64 // the scratch folder at its fullest
	eventually(t, "the join has written a shard", func() bool {
		shelved = max(shelved, scratchBytes(t, out))
		_, unfinished := os.Stat(filepath.Join(out, "_SUCCESS"))
		return unfinished == nil || receipts(t, out) > 0
	})
	wait().Expect(t, 0)
	want := onDirect(t, join.args()...)
	if want.Rows < files*rows/100 {
		t.Fatalf("only %d pairs", want.Rows)
	}
	resultIn(t, out).mustEqual(t, "flink", want)

	var details struct {
		Vertices []struct {
			Metrics struct {
				Read int64 `json:"read-bytes"`
			}
		}
	}
	askFlink(t, "/jobs/"+latestJob(t).ID, &details)
	var largest int64
	for _, v := range details.Vertices {
		largest = max(largest, v.Metrics.Read)
	}
	t.Logf("%d pairs; Flink's largest shuffle has %d MiB, and %d MiB went by the scratch folder", want.Rows, largest>>20, shelved>>20)
	if largest == 0 || largest+shelved < 3*managedMemory {
		t.Error("the shuffle is too small for this test")
	}
}

func scratchBytes(t *testing.T, out string) (size int64) {
	files, err := filepath.Glob(filepath.Join(out, "_staging", "scratch-*", "*"))
	check(t, err)
	for _, file := range files {
		if info, err := os.Stat(file); err == nil { // or else the job has just removed it
			size += info.Size()
		}
	}
	return size
}
