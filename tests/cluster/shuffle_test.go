package cluster

import (
	"fmt"
	"math/rand/v2"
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
	e2e.Finish(t, onFlink(t, join.args("--output", out)...)).Expect(t, 0)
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
	t.Logf("the largest shuffle has %d MiB, and gives %d pairs", largest>>20, want.Rows)
	if largest < 3*managedMemory {
		t.Errorf("the largest shuffle has only %d MiB", largest>>20)
	}
}
