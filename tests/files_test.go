package tests

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/internal/fakegcs"
)

func TestFileCases(t *testing.T) {
	for _, topic := range []string{"exact", "input"} {
		t.Run(topic, func(t *testing.T) { e2e.FileCases(t, topic) })
	}
}

// The job waits at a full pipe while its input is changed.
func TestInputCutShortFailsTheJob(t *testing.T) {
	search := []string{"search", "--pattern", "GATTACA", "--max-distance", "0"}
	for name, c := range map[string]struct {
		head, line string
		job        []string
	}{
		"a.csv":   {"left,right\n", "maple,mapel\n", []string{"score"}},
		"a.jsonl": {"", `{"left":"maple","right":"mapel"}` + "\n", []string{"score"}},
		"a.txt":   {"", "GATTACA and more\n", search},
		"a.fa":    {"", ">read\nGATTACA\n", search},
	} {
		path := e2e.File(t, name, c.head+strings.Repeat(c.line, 24<<20/len(c.line)))
		var stderr strings.Builder
		cmd := exec.Command(e2e.Binary(t), append(slices.Clone(c.job), "-i", path, "--workers", "1", "--split-size", "1GB")...)
		cmd.Stderr = &stderr
		rows, err := cmd.StdoutPipe()
		if err != nil {
			t.Fatal(err)
		}
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		_, _ = rows.Read(make([]byte, 1))
		if err := os.Truncate(path, 1<<20); err != nil {
			t.Error(err)
		}
		_, _ = io.Copy(io.Discard, rows)
		_ = cmd.Wait() // its status is checked below
		e2e.Result{Stderr: stderr.String(), Exit: cmd.ProcessState.ExitCode()}.Expect(t, 1, path+": the file changed while the job ran")
	}
}

func TestEveryJobNotesIDsThatAreNotUTF8(t *testing.T) {
	path := e2e.File(t, "a.csv", "id,text,left,right\nZo\xe9,[a],a,b\nAl,[a],a,b\n")
	for _, job := range []string{"score", "kernelize --max-edits 2", "sketch --max-edits 2", "repair", "join --max-distance 1", "search --pattern a --max-distance 0"} {
		args := append(strings.Fields(job), "-i", path, "-o", e2e.Folder(t))
		e2e.Run(t, args...).Expect(t, 0, "a.csv: the ids are not all UTF-8")
	}
}

func TestRequesterPaysBucketWithFolders(t *testing.T) {
	bucket := fakegcs.New(t)
	bucket.Hierarchical()
	in := bucket.Put("in/a.csv", []byte("text\nmaple\nmapel\n"))
	bucket.RequesterPays("payer")
	job := []string{"join", "-i", in, "--max-distance", "2", "-o", bucket.URL + "/out", "--overwrite"}
	e2e.Run(t, job...).Expect(t, 1, in, "requester pays", "--billing-project")
	t.Setenv("EDITBEAM_BILLING_PROJECT", "payer")
	for range 2 {
		e2e.OK(t, job...)
		if got := fmt.Sprint(bucket.Folders()); got != "[in/ out/]" {
			t.Errorf("the folders are %s", got)
		}
	}
	if rows := e2e.OK(t, "show", bucket.URL+"/out").Rows(t); len(rows) != 1 {
		t.Errorf("got %v", rows)
	}
}
