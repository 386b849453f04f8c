package cluster

import (
	"encoding/json"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/internal/fakegcs"
	"github.com/editbeam/editbeam/internal/runners"
)

// TestCronJob runs the pod's command on three nights.
func TestCronJob(t *testing.T) {
	var cronJob struct {
		Spec struct {
			JobTemplate struct {
				Spec struct {
					Template struct {
						Spec struct{ Containers []struct{ Args []string } }
					}
				}
			} `yaml:"jobTemplate"`
		}
	}
	check(t, yaml.Unmarshal(read(t, filepath.Join(e2e.Root(), "deploy/kubernetes/cronjob.yaml")), &cronJob))
	bucket := fakegcs.New(t)
	args := cronJob.Spec.JobTemplate.Spec.Template.Spec.Containers[0].Args
	for i := range args {
		args[i] = strings.ReplaceAll(args[i], "gs://example-bucket", bucket.URL)
	}
	for _, night := range []struct {
		newFile string
		rows    int
	}{{"a", 1}, {"", 1}, {"b", 2}} {
		if night.newFile != "" {
			bucket.Put("pairs/"+night.newFile+".csv", []byte("left,right\nmodern,rnodern\n"))
		}
		log := e2e.OK(t, args...).Stderr
		for line := range strings.Lines(log) {
			if !json.Valid([]byte(line)) {
				t.Errorf("a line of the log is not JSON: %s", line)
			}
		}
		if skipped := strings.Contains(log, `"skipped":true`); skipped != (night.newFile == "") {
			t.Errorf("with the new file %q, the log is %s", night.newFile, log)
		}
		if rows := e2e.OK(t, "show", bucket.URL+"/scores").Rows(t); len(rows) != night.rows {
			t.Errorf("got %v, want %d rows", rows, night.rows)
		}
	}
}

// TestDataflowRecipe checks the options that the script would give to editbeam.
func TestDataflowRecipe(t *testing.T) {
	bin := t.TempDir()
	write(t, filepath.Join(bin, "editbeam"), []byte("#!/bin/sh\necho \"$@\"\n"))
	cmd := exec.Command(filepath.Join(e2e.Root(), "deploy/dataflow/submit.sh"), "score")
	cmd.Env = append(os.Environ(), "PATH="+bin+":"+os.Getenv("PATH"), "PROJECT=p", "REGION=r", "STAGING=gs://b/s")
	args := strings.Fields(e2e.Finish(t, cmd).Expect(t, 0).Stdout)
	settings := runners.Settings{Name: args[slices.Index(args, "--runner")+1]}
	for i, arg := range args {
		if arg == "--beam" {
			settings.Options = append(settings.Options, args[i+1])
		}
	}
	if _, err := runners.New(settings); err != nil || settings.Name != "dataflow" {
		t.Errorf("%v: %v", args, err)
	}
}

func TestWrongUsageOfRunners(t *testing.T) {
	job := []string{"score", "--input", e2e.JSONL(t, e2e.Row{"left": "a", "right": "b"})}
	e2e.Run(t, append(job, "--runner", "flink")...).Expect(t, 2, "needs --endpoint")
	e2e.Run(t, append(job, "--runner", "spark", "--endpoint", endpoint)...).Expect(t, 2, "needs --output")
	e2e.Run(t, append(job, "--runner", "dataflow")...).Expect(t, 2, "needs --beam project=ID")

	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	listener.Close()
	e2e.Run(t, append(job, "--runner", "flink", "--endpoint", listener.Addr().String(), "--output", e2e.Folder(t))...).Expect(t, 1, "no Beam job server answers")
}
