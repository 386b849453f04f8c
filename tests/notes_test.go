package tests

import (
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

func TestFlagGivenTwiceIsNoted(t *testing.T) {
	in := e2e.File(t, "a.csv", "id,left,right\n1,ann,green\n2,bob,green\n")
	e2e.Run(t, "join", "-i", in, "--text-column", "left", "--text-column=right", "--max-distance", "0").
		Expect(t, 0, `--text-column is given 2 times, and only the last counts: "right"`, "giving 1 result")
	e2e.Run(t, "score", "-i", in, "-o", e2e.Folder(t), "--output", e2e.Folder(t)).Expect(t, 0, "--output is given 2 times")
	e2e.Run(t, "diff", in, in, "--unit", "word", "--unit", "line").Expect(t, 0, "--unit is given 2 times")
	e2e.Run(t, "costs", "ocr", "--all", "--all=false").Expect(t, 0, "--all is given 2 times")
	if r := e2e.OK(t, "score", "-i", in, "-i", in, "--keep", "left", "--keep", "right"); strings.Contains(r.Stderr, "is given") {
		t.Errorf("flags that repeat were noted: %s", r.Stderr)
	}
}

func TestBlankValuesThatJoinAreNoted(t *testing.T) {
	file := func(rows string) string { return e2e.File(t, "a.csv", "id,text,city\n"+rows) }
	one, two := file("1,,Leeds\n2,Al,Hull\n3,Al,Hull\n"), file("1,,Leeds\n2,,York\n")
	for _, c := range []struct {
		args  []string
		noted bool
	}{
		{[]string{"-i", two}, true},
		{[]string{"-i", file("1, ,Leeds\n2, ,York\n")}, true},
		{[]string{"-i", one, "--against", one}, true},
		{[]string{"-i", one}, false},
		{[]string{"-i", two, "--block-column", "city"}, false},
	} {
		r := e2e.OK(t, append([]string{"join", "--min-similarity", "0.9"}, c.args...)...)
		if strings.Contains(r.Stderr, "empty or only white space") != c.noted {
			t.Errorf("%v: %s", c.args, r.Stderr)
		}
	}
}
