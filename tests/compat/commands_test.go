package compat

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

// printing holds commands whose standard output must stay as it is.
var printing = []string{
	"score -i short.jsonl --edits --keep group",
	"score -i short.jsonl --costs keyboard --min-similarity 0.8 --ignore-case --normalize nfkc --unit grapheme",
	"score -i short.jsonl --costs runs.yaml --rules cascade --max-distance 6 --edits",
	"score -i short.jsonl --costs likely.yaml --semiring viterbi --unit word",
	"score -i long.jsonl --edits",
	"score -i long.jsonl --costs ocr --max-distance 200 --edits",
	"score -i long.jsonl --costs costs.csv --unit byte --max-distance 30 --no-kernel",
	"score -i tokens.jsonl --costs indel --edits",
	"score -i bad.jsonl",
	"score -i examples/ocr.csv --costs examples/ocr-costs.yaml --edits --format csv",
	"score -i json.jsonl --as json --costs examples/tree-costs.yaml --edits",
	"score -i json.jsonl --as json --tree-distance top-down --keep-order",
	"score -i tags.jsonl --as xml --edits --keep-whitespace",
	"score -i broken-tags.jsonl --as html --max-distance 10",
	"score -i broken-json.jsonl --as json --repair",
	"score -i bracket.csv --as bracket --edits",
	"repair -i broken-json.jsonl --text-column left --as json",
	"repair -i broken-json.jsonl --text-column right --pairs []{} --max-distance 3",
	"repair -i broken-json.jsonl --text-column right --as code",
	"repair -i broken-tags.jsonl --text-column left --as xml",
	"repair -i broken-tags.jsonl --text-column left --as html",
	"search -i long.jsonl --text-column left --patterns patterns.csv --costs ocr --max-distance 1 --edits",
	"search -i genes.fa --pattern GATTACA --min-similarity 0.7 --all-ends",
	"search -i tags.jsonl --text-column left --as xml --pattern <b>form</b> --max-distance 1",
	"join -i short.jsonl --text-column left --max-distance 8 --edits --keep group",
	"join -i short.jsonl --text-column left --against short.jsonl --against-text-column right --min-similarity 0.7 --best 1 --costs costs.json",
	"join -i json.jsonl --text-column left --as json --max-distance 4 --block-column group",
	"costs ocr", "costs keyboard", "costs dna", "costs indel", "costs costs.csv", "costs examples/tree-costs.yaml",
	"costs learn -i short.jsonl",
	"diff examples/diff/old.json examples/diff/new.json",
	"diff examples/diff/draft.txt examples/diff/final.txt --unit word",
	"diff examples/diff/draft.txt examples/diff/final.txt --max-distance 1",
}

func TestCommandsGiveTheSameRows(t *testing.T) {
	t.Parallel()
	c := newTrial(t)
	for _, line := range printing {
		if err := c.same(line); err != nil {
			t.Error(err)
		}
	}
}

func TestPublicDataGivesTheSameRows(t *testing.T) {
	t.Parallel()
	c := newTrial(t)
	must(t, os.Symlink(e2e.Data(t, "data"), c.path("data")))
	for _, line := range []string{
		"score -i data/typos.jsonl.gz --costs keyboard",
		"score -i data/dna.jsonl.gz --costs dna --max-distance 50",
		"score -i data/revisions-text.jsonl.gz --max-distance 100 --edits",
		"score -i data/revisions-json.jsonl.gz --as json --max-distance 20 --edits",
		"score -i data/revisions-xml.jsonl.gz --as xml --max-distance 20",
		"score -i data/tables.jsonl.gz --as html --max-distance 20",
	} {
		if err := c.same(line); err != nil {
			t.Error(err)
		}
	}
}

var (
	listedCommand = regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
	listedFlag    = regexp.MustCompile(`(?m)^ +((?:-\w, )?--[a-z-]+) `)
	listedPreset  = regexp.MustCompile(`(?m)^([a-z]+) `)
)

func listed(pattern *regexp.Regexp, text string) (names []string) {
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		names = append(names, match[1])
	}
	return names
}

// stillLists checks that a command lists all that it did in the release.
func (c *trial) stillLists(pattern *regexp.Regexp, line string) error {
	before, after := listed(pattern, c.store(line)), listed(pattern, c.run(c.today, line).Stdout)
	if len(before) == 0 {
		c.t.Fatalf("%s: the release lists nothing", line)
	}
	for _, name := range before {
		if !slices.ContainsFunc(after, func(now string) bool { return strings.HasSuffix(now, name) }) {
			return fmt.Errorf("%s: %s is gone", line, name)
		}
	}
	return nil
}

// commands asks the release for its commands, and theirs.
func (c *trial) commands(parent string) (all []string) {
	for _, name := range listed(listedCommand, c.store(parent+" --help")) {
		name = strings.TrimSpace(parent + " " + name)
		all = append(append(all, name), c.commands(name)...)
	}
	return all
}

func TestCommandsAndFlagsAreKept(t *testing.T) {
	t.Parallel()
	c := newTrial(t)
	tried := slices.Concat(printing, []string{"show ", "report "}) // every stored job tries these two
	for _, job := range storedJobs {
		tried = append(tried, job.line)
	}
	commands := c.commands("")
	if !slices.Contains(commands, "costs learn") {
		t.Fatalf("the release's help was misread: %q", commands)
	}
	for _, name := range commands {
		if err := c.stillLists(listedFlag, name+" --help"); err != nil {
			t.Error(err)
		}
		byCobra := name == "help" || strings.HasPrefix(name, "completion")
		if !byCobra && !slices.ContainsFunc(tried, func(line string) bool { return strings.HasPrefix(line, name+" ") }) {
			t.Errorf("no test here compares the release's %s with today's", name)
		}
	}
	if err := c.stillLists(listedPreset, "costs"); err != nil {
		t.Error(err)
	}
}
