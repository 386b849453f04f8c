package compat

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// storedJob is a job whose output folder the release writes.
type storedJob struct {
	line string
	// needs are jobs that the release runs first.
	needs []string
	// uses are commands that read the folder, which they call OUT.
	uses []string
	// unordered is set if the results are in no promised order.
	unordered bool
	// superseded is set if the release's folder cannot stand in for today's, which
	// has a column more, or corrects how case is folded and texts are normalised.
	superseded bool
}

const sketchRight = "sketch -i long.jsonl --text-column right --max-edits 16 -o right"

var storedJobs = map[string]storedJob{
	"score": {
		line: "score -i short.jsonl -i bad.jsonl --costs ocr --max-distance 9 --edits --keep left,right,group",
		uses: []string{"show OUT --format csv --limit 20", "score -i OUT --unit word"},
	},
	"trees":   {line: "score -i json.jsonl --as json --edits"},
	"cascade": {line: "score -i short.jsonl --costs runs.yaml --rules cascade --max-distance 3"},
	"text kernels": {
		line: "kernelize -i long.jsonl -i bad.jsonl --max-edits 40 --keep group",
		uses: []string{"score -i OUT --max-distance 40 --edits", "score -i OUT --costs costs.json --max-distance 20 --min-similarity 0.9"},
	},
	"token kernels": {
		line: "kernelize -i tokens.jsonl --max-edits 4 --max-ratio 2 --ignore-case", superseded: true,
		uses: []string{"score -i OUT --max-distance 4 --edits"},
	},
	"tree kernels": {
		line: "kernelize -i json.jsonl --as json --max-edits 40",
		uses: []string{"score -i OUT --costs examples/tree-costs.yaml --max-distance 10 --edits"},
	},
	"repair": {line: "repair -i broken-json.jsonl --text-column left --as json"},
	"search": {
		line: "search -i short.jsonl -i bad.jsonl --text-column left --pattern modem --max-distance 2 --edits",
		uses: []string{"show OUT --errors"},
	},
	"join": {
		line: "join -i short.jsonl -i bad.jsonl --text-column left --max-distance 6", unordered: true,
		uses: []string{"show OUT --errors"},
	},
	"join clusters": {
		line: "join -i short.jsonl -i bad.jsonl --text-column left --max-distance 6 --clusters", unordered: true, superseded: true,
		uses: []string{"show OUT --errors", "show OUT --clusters"},
	},
	// Today's sketches are compared with the release's too.
	"sketch": {
		line: "sketch -i long.jsonl --text-column left --max-edits 16", needs: []string{sketchRight},
		uses: []string{"compare --left OUT --right right --edits", "compare --left right --right OUT --costs costs.json --max-distance 12"},
	},
	"word sketch": {
		line: "sketch -i long.jsonl --text-column left --max-edits 4 --unit word --ignore-case --normalize nfc --seed 7", superseded: true,
		needs: []string{"sketch -i long.jsonl --text-column right --max-edits 4 --unit word --ignore-case --normalize nfc --seed 7 -o right"},
		uses:  []string{"compare --left OUT --right right --edits"},
	},
	"compare": {
		line:  "compare --left left --right right --edits",
		needs: []string{"sketch -i long.jsonl --text-column left --max-edits 16 -o left", sketchRight},
	},
}

func (c *trial) read(name string) string {
	data, _ := os.ReadFile(c.path(name)) // a missing file differs from any other
	return string(data)
}

// opens checks that today's binary reads the release's folder "old" as the release does.
func (c *trial) opens(job storedJob) (err error) {
	for _, use := range append([]string{"show OUT"}, job.uses...) {
		err = errors.Join(err, c.same(strings.ReplaceAll(use, "OUT", "old")))
	}
	return err
}

func (job storedJob) sameResults(want, got string) error {
	if want == "" {
		return errors.New("the release gives no results to compare with")
	}
	if job.unordered {
		want, got = strings.Join(slices.Sorted(strings.Lines(want)), ""), strings.Join(slices.Sorted(strings.Lines(got)), "")
	}
	return sameRows(want, got)
}

var fingerprint = regexp.MustCompile(`"fingerprint": *"\w+"`)

// writesTheSame checks that a folder of today's serves as the release's does.
func (c *trial) writesTheSame(job storedJob) (err error) {
	if r := c.run(c.today, job.line+" -o new"); r.Exit != 0 {
		return fmt.Errorf("%s: %s", job.line, r.Stderr)
	}
	err = job.sameResults(c.store("show old"), c.run(c.today, "show new").Stdout)
	for _, use := range job.uses {
		err = errors.Join(err, c.agree(strings.ReplaceAll(use, "OUT", "old"), strings.ReplaceAll(use, "OUT", "new")))
	}
	before, after := c.read("old/_SUCCESS"), c.read("new/_SUCCESS")
	if job.superseded {
		before = fingerprint.ReplaceAllString(before, fingerprint.FindString(after))
	}
	if differs := sameJSON(before, after); differs != nil {
		err = errors.Join(err, fmt.Errorf("in the manifest: %w", differs))
	}
	return err
}

var rowID = regexp.MustCompile(`\b(r\d+)\b`)

// reports checks that a report of the release's folder names the same rows.
func (c *trial) reports() error {
	if len(listed(rowID, c.store("report old"))) == 0 {
		if r := c.run(c.today, "report old"); r.Exit != 0 || !strings.Contains(r.Stdout, "</html>") {
			return fmt.Errorf("report: exit status %d: %s", r.Exit, r.Stderr)
		}
		return nil
	}
	return c.stillLists(rowID, "report old")
}

// skips checks that the release's folder is known for this job's result.
func (c *trial) skips(job storedJob) error {
	if job.superseded {
		return nil
	}
	if r := c.run(c.today, job.line+" -o old --skip-existing --log-format json"); r.Exit != 0 || !strings.Contains(r.Stderr, `"skipped":true`) {
		return fmt.Errorf("--skip-existing does not accept the release's folder; has a new setting no omitzero tag?\n%s", r.Stderr)
	}
	return nil
}

// overwrites checks that the release's folder can be replaced.
func (c *trial) overwrites(job storedJob) error {
	want := c.store("show old")
	if r := c.run(c.today, job.line+" -o old --overwrite"); r.Exit != 0 {
		return fmt.Errorf("--overwrite: %s", r.Stderr)
	}
	return job.sameResults(want, c.run(c.today, "show old").Stdout)
}

func (c *trial) storeJob(job storedJob) {
	for _, line := range append(job.needs, job.line+" -o old") {
		c.store(line)
	}
}

func TestStoredFoldersOpen(t *testing.T) {
	t.Parallel()
	for name, job := range storedJobs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := newTrial(t)
			c.storeJob(job)
			must(t, errors.Join(c.opens(job), c.reports(), c.writesTheSame(job), c.skips(job), c.overwrites(job)))
		})
	}
}

// resumes stops a job of the release, and lets today's binary finish it. The job
// fails at its bad row, by when it has staged some shards or all.
func (c *trial) resumes(line, dir string) error {
	line += " -i short.jsonl -i bad.jsonl --workers 1"
	// Whether a shard is finished before the failure is a race, which is run again if it is lost.
	for try := 0; ; try++ {
		c.run(c.release, line+" --max-errors 0 -o "+dir).Expect(c.t, 1, "--max-errors")
		if receipts, _ := filepath.Glob(c.path(dir + "/_staging/*/*.receipt")); len(receipts) > 0 {
			break
		} else if try == 20 {
			c.t.Fatalf("%s: the release leaves no finished shard", line)
		}
	}
	if r := c.run(c.today, line+" --log-format json -o "+dir); r.Exit != 0 || !regexp.MustCompile(`"reused_shards":[1-9]`).MatchString(r.Stderr) {
		return fmt.Errorf("%s: no shard of the release's is reused:\n%s", line, r.Stderr)
	}
	c.store(line + " -o " + dir + "-whole")
	return c.agree("show "+dir+"-whole", "show "+dir)
}

func TestStoppedJobsResume(t *testing.T) {
	t.Parallel()
	c := newTrial(t)
	for i, line := range []string{
		"score --edits", "kernelize --max-edits 4", "repair --text-column left", "sketch --text-column left --max-edits 2",
		"search --text-column left --pattern modem --max-distance 2",
	} {
		if err := c.resumes(line, fmt.Sprint("out", i)); err != nil {
			t.Error(err)
		}
	}
}

// takesCosts checks that cost files which the release wrote mean the same today.
func (c *trial) takesCosts() (err error) {
	c.store("costs learn -i short.jsonl --overwrite -o learned.yaml")
	c.store("costs learn -i short.jsonl --overwrite -o learned.json --unit word")
	c.write("printed.yaml", c.store("costs keyboard"))
	for _, costs := range []string{"learned.yaml", "learned.json --unit word", "printed.yaml"} {
		err = errors.Join(err, c.same("costs "+costs), c.same("score -i short.jsonl --costs "+costs))
	}
	return err
}

func TestStoredCostFilesOpen(t *testing.T) {
	t.Parallel()
	must(t, newTrial(t).takesCosts())
}
