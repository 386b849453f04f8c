package cluster

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

// Package transforms has the test: under fixed and sliding windows, the transforms
// of structs give the rows of those of batches. Here Beam's own client submits it,
// as it would a user's pipeline.
func TestStructsOnFlink(t *testing.T) {
	needFlink(t)
	// Beam's loopback workers serve one task manager: a second asks for the same worker id.
	e2e.Finish(t, clusterScript("kill", "taskmanager-2")).Expect(t, 0)
	eventually(t, "Flink has one task manager", func() bool {
		var overview struct{ TaskManagers int }
		askFlink(t, "/overview", &overview)
		return overview.TaskManagers == 1
	})
	const name = "TestPortableStructsGiveTheRowsOfBatches"
	cmd := exec.Command("go", "test", "./transforms", "-count=1", "-vet=off", "-v", "-run", name,
		"-args", "-runner=flink", "-endpoint="+endpoint, "-environment_type=LOOPBACK")
	cmd.Dir = e2e.Root()
	out, err := cmd.CombinedOutput()
	if err != nil || !strings.Contains(string(out), "--- PASS: "+name) {
		t.Fatalf("%v\n%s", err, out[max(0, len(out)-8000):])
	}
	if job := latestJob(t); job.State != "FINISHED" {
		t.Errorf("Flink's last job is %+v", job)
	}
}
