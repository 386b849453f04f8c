package tests

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

func TestWorkLimitReachesEveryEngine(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(n int, parts ...string) string {
		var s strings.Builder
		for range n {
			s.WriteString(parts[random.IntN(len(parts))])
		}
		return s.String()
	}
	a, b := draw(3000, "a", "b", "c"), draw(3000, "a", "b", "c")
	tree := func() string { return "{r" + draw(200, "{a}", "{b{c}}", "{c{a}{b}}") + "}" }
	left, right := tree(), tree()
	texts := e2e.JSONL(t, e2e.Row{"left": a, "right": b, "text": draw(300, "(", ")", "[", "]")})
	trees := e2e.JSONL(t, e2e.Row{"left": left, "right": right})
	for name, args := range map[string][]string{
		"texts":      {"score", "-i", texts, "--costs", "ocr"},
		"trees":      {"score", "-i", trees, "--as", "bracket"},
		"repair":     {"repair", "-i", texts},
		"join":       {"join", "-i", e2e.JSONL(t, e2e.Row{"text": a}, e2e.Row{"text": b}), "--costs", "ocr", "--max-distance", "2000"},
		"search":     {"search", "-i", texts, "--text-column", "left", "--pattern", a[:500], "--costs", "ocr", "--max-distance", "20"},
		"diff":       {"diff", e2e.File(t, "a.txt", a), e2e.File(t, "b.txt", b), "--costs", "ocr"},
		"diff trees": {"diff", e2e.File(t, "a", left), e2e.File(t, "b", right), "--as", "bracket"},
	} {
		t.Run(name, func(t *testing.T) {
			if r := e2e.OK(t, args...); strings.Contains(r.Stdout+r.Stderr, "--work-limit") {
				t.Fatalf("refused at the default: %s", r.Stderr)
			}
			if r := e2e.Run(t, append(args, "--work-limit", "1e-9")...); !strings.Contains(r.Stdout+r.Stderr, "raise --work-limit") {
				t.Errorf("not refused with advice: %.300s\n%s", r.Stdout, r.Stderr)
			}
		})
	}
}

func TestWorkLimitIsCheckedOrRefused(t *testing.T) {
	for _, command := range []string{"score", "kernelize", "repair", "search", "join", "compare", "diff", "costs learn"} {
		e2e.Run(t, strings.Fields(command+" --work-limit 0")...).Expect(t, 2, "--work-limit", "above 0")
	}
	for _, bad := range []string{"-1", "inf", "NaN", "1e999", "twice", ""} {
		e2e.Run(t, "score", "--work-limit="+bad).Expect(t, 2, "--work-limit", "finite")
	}
	e2e.Run(t, "sketch", "--work-limit", "2").Expect(t, 2, "--work-limit", "sketch has no limit of work")
}

func TestWorkLimitDecidesReuseUnlessItIsOne(t *testing.T) {
	rows := e2e.JSONL(t, e2e.Row{"id": 1, "left": "a", "right": "b", "text": "(a"})
	sketches := filepath.Join(t.TempDir(), "sketches")
	e2e.OK(t, "sketch", "-i", rows, "--max-edits", "2", "-o", sketches)
	for _, args := range [][]string{
		{"score", "-i", rows}, {"kernelize", "-i", rows, "--max-edits", "2"}, {"repair", "-i", rows},
		{"search", "-i", rows, "--pattern", "a", "--max-distance", "0"}, {"join", "-i", rows, "--max-distance", "1"},
		{"compare", "--left", sketches, "--right", sketches},
	} {
		dir := filepath.Join(t.TempDir(), "out")
		args = append(args, "-o", dir, "--skip-existing")
		e2e.OK(t, args...)
		if settings := string(joinManifest(t, dir).Settings); strings.Contains(settings, "WorkLimit") {
			t.Errorf("%s stores the default: %s", args[0], settings)
		}
		e2e.OK(t, append(args, "--work-limit", "1")...)
		e2e.Run(t, append(args, "--work-limit", "2")...).Expect(t, 2, "other input or settings")
	}
}

func TestCPUProfile(t *testing.T) {
	rows := e2e.JSONL(t, e2e.Row{"left": "a", "right": "b"})
	path := e2e.File(t, "cpu.pprof", "an older one")
	e2e.OK(t, "score", "-i", rows, "--cpu-profile", path)
	if data, err := os.ReadFile(path); err != nil || !strings.HasPrefix(string(data), "\x1f\x8b") {
		t.Errorf("the profile is not gzip: %.20q, %v", data, err)
	}
	e2e.Run(t, "score", "-i", rows, "--cpu-profile", rows).Expect(t, 2, "--cpu-profile", "exists")
	e2e.OK(t, "score", "-i", rows)
}
