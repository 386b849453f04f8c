package compat

import (
	"os"
	"strings"
	"syscall"
	"testing"
)

// TestBrokenPromisesAreNoticed puts a script with one fault in the place of
// today's binary. The script calls the release, so it has no other.
func TestBrokenPromisesAreNoticed(t *testing.T) {
	t.Parallel()
	score, kernels, sketches := storedJobs["score"], storedJobs["text kernels"], storedJobs["sketch"]
	rows := func(c *trial) error { return c.same("score -i examples/ocr.csv --max-distance 4 --edits") }
	stored := func(job storedJob, check func(*trial, storedJob) error) func(*trial) error {
		return func(c *trial) error {
			c.storeJob(job)
			return check(c, job)
		}
	}
	const edit = `release "$@" | sed `
	for name, fault := range map[string]struct {
		script string
		check  func(*trial) error
		want   string // in the error, or "" if nothing is broken
	}{
		"a new column":     {edit + `'s/^{/{"new":1,/'`, rows, ""},
		"a smaller kernel": {edit + `'s/"kernel_size":[0-9]*/"kernel_size":0/'`, rows, ""},
		"a larger kernel":  {edit + `'s/"kernel_size":/&9/'`, rows, "kernel_size is"},
		"another distance": {edit + `'s/"distance":2/&.000001/'`, rows, "distance is 2.000001"},
		"another edit":     {edit + `'s/"left_pos":3/&0/'`, rows, "left_pos is 30"},
		"a renamed column": {edit + `'s/"similarity"/"likeness"/'`, rows, "similarity is gone"},
		"a lost row":       {edit + `2d`, rows, "rows, and the release gives"},
		"another exit":     {`release "$@"; exit 3`, rows, "exit status 3"},
		"another text":     {edit + `1d`, func(c *trial) error { return c.same("diff examples/diff/old.json examples/diff/new.json") }, "it prints"},
		"a lost flag":      {edit + `/--best/d`, func(c *trial) error { return c.stillLists(listedFlag, "join --help") }, "--best is gone"},
		"results refused":  {`[ "$1" != show ] && release "$@"`, stored(score, (*trial).opens), "show old: exit status"},
		"kernels refused":  {`[ "$1" != score ] && release "$@"`, stored(kernels, (*trial).opens), "score -i old"},
		"sketches refused": {`[ "$1" != compare ] && release "$@"`, stored(sketches, (*trial).opens), "compare --left old"},
		"other hashes": {
			`[ "$1" = sketch ] && set -- "$@" --seed 5; release "$@"`, stored(sketches, (*trial).writesTheSame), "compare --left new",
		},
		"a renamed member of the manifest": {
			`release "$@" && sed -i 's/"first_error"/"cause"/' new/_SUCCESS`, stored(score, (*trial).writesTheSame), "first_error is gone",
		},
		"an empty report":     {`echo '</html>'`, stored(score, func(c *trial, _ storedJob) error { return c.reports() }), "is gone"},
		"another fingerprint": {`release "$@" --no-kernel`, stored(score, (*trial).skips), "--skip-existing"},
		"no overwriting":      {`release "$@" --overwrite=false`, stored(score, (*trial).overwrites), "--overwrite"},
		"shards thrown away":  {`rm -r out/_staging; release "$@"`, func(c *trial) error { return c.resumes("score", "out") }, "no shard"},
		"cost files misread":  {`sed -i 's/^insert:.*/insert: 7/' learned.yaml; release "$@"`, (*trial).takesCosts, "costs learned.yaml"},
	} {
		t.Run(name, func(t *testing.T) {
			c := newTrial(t)
			c.today = c.path("faulty")
			script := "#!/bin/sh\nrelease() { \"$EDITBEAM_RELEASE/editbeam\" \"$@\"; }\n" + fault.script + "\n"
			// A file that is open for writing while another test forks cannot be run.
			syscall.ForkLock.RLock()
			err := os.WriteFile(c.today, []byte(script), 0o777)
			syscall.ForkLock.RUnlock()
			must(t, err)
			if err := fault.check(c); (err == nil) != (fault.want == "") || err != nil && !strings.Contains(err.Error(), fault.want) {
				t.Errorf("got %v, want %q", err, fault.want)
			}
		})
	}
}
