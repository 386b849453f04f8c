package tests

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/editbeam/editbeam/internal/e2e"
)

// Each command prints more than a pipe holds, so it is stopped in mid-write.
func TestStoppedCommandsLeaveNothing(t *testing.T) {
	var table strings.Builder
	for i := range 8000 {
		fmt.Fprintf(&table, "%d,w%d,a,b\n", i, i/10)
	}
	in := e2e.File(t, "a.csv", "id,text,left,right\n"+table.String())
	for _, args := range [][]string{
		{"join", "-i", in, "--max-distance", "0"},
		{"score", "-i", in},
		{"diff", "--unit", "line", e2e.File(t, "a.txt", strings.Repeat(table.String(), 3)), e2e.File(t, "b.txt", "")},
	} {
		for _, signal := range []syscall.Signal{syscall.SIGPIPE, syscall.SIGINT, syscall.SIGTERM} {
			t.Run(args[0]+" "+signal.String(), func(t *testing.T) {
				temp, cmd := t.TempDir(), exec.Command(e2e.Binary(t), args...)
				var stderr bytes.Buffer
				cmd.Env, cmd.Stderr = append(os.Environ(), "TMPDIR="+temp), &stderr
				stdout, err := cmd.StdoutPipe()
				if err != nil || cmd.Start() != nil {
					t.Fatal("cannot start", err)
				}
				defer time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() }).Stop()
				if _, err := stdout.Read(make([]byte, 1)); err != nil {
					t.Fatal(err)
				}
				want, says := "exit status 1", "interrupted"
				if args[0] == "diff" {
					want = "exit status 2"
				}
				if signal == syscall.SIGPIPE {
					want, says = "signal: broken pipe", ""
					stdout.Close()
				} else if err := cmd.Process.Signal(signal); err != nil {
					t.Fatal(err)
				}
				if err := cmd.Wait(); fmt.Sprint(err) != want || !strings.Contains(stderr.String(), says) || says == "" && stderr.Len() > 0 {
					t.Errorf("%v, want %s; standard error: %s", err, want, &stderr)
				}
				if left, _ := os.ReadDir(temp); len(left) > 0 {
					t.Errorf("left behind: %v", left)
				}
			})
		}
	}
}
