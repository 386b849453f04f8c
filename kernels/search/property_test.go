package search

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/internal/sieve"
	"github.com/editbeam/editbeam/tests/oracle"
)

// expected returns the matches of a problem by the plain table, without edits.
func (p problem) expected(separator string) (want []Match) {
	plain := oracle.NewStringCosts(p.opts.Costs, oracle.CodePoints)
	for id, pattern := range p.patterns {
		found := plain.Ends(pattern, p.text, *p.opts.MaxDistance)
		if !p.opts.AllEnds {
			found = oracle.Apart(found, len(pattern))
		}
		for _, o := range found {
			want = append(want, Match{
				Pattern: id, Start: int64(o.Start), End: int64(o.End), Distance: o.Distance, Text: strings.Join(p.text[o.Start:o.End], separator),
			})
		}
	}
	slices.SortStableFunc(want, func(a, b Match) int { return cmp.Compare(a.End, b.End) })
	return want
}

// searcher returns nil for a problem in which everything matches, having checked
// that this is so.
func (p problem) searcher(t *testing.T) *Searcher {
	t.Helper()
	var patterns []string
	everything, plain := false, oracle.NewStringCosts(p.opts.Costs, oracle.CodePoints)
	for _, pattern := range p.patterns {
		patterns = append(patterns, strings.Join(pattern, ""))
		everything = everything || plain.Distance(pattern, nil) <= *p.opts.MaxDistance
	}
	s, err := Compile(patterns, p.opts)
	if everything != errors.As(err, new(*PatternError)) || !everything && err != nil {
		t.Fatalf("%v: everything matches: %v, but the error is %v", p, everything, err)
	}
	return s
}

func (p problem) String() string {
	return fmt.Sprintf("%q in %q within %v, all ends %v, costs %+v", p.patterns, strings.Join(p.text, ""), *p.opts.MaxDistance, p.opts.AllEnds, p.opts.Costs)
}

func same(t *testing.T, about any, got []Match, err error, want []Match) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v: %v", about, err)
	}
	for i := range max(len(got), len(want)) {
		if i >= min(len(got), len(want)) || !reflect.DeepEqual(got[i], want[i]) {
			t.Fatalf("%v:\nmatch %d of %d is %+v\nwant one of %d, %+v", about, i, len(got), got[i:min(i+1, len(got))], len(want), want[i:min(i+1, len(want))])
		}
	}
}

func scan(m *Matcher, r io.Reader) (all []Match, err error) {
	err = m.Scan(r, func(match Match) error {
		all = append(all, match)
		return nil
	})
	return all, err
}

func rounds(n int) int {
	if testing.Short() {
		return n / 5
	}
	return n
}

// The table that the other tests trust agrees with trying every substring.
func TestOracleAgreesWithEverySubstring(t *testing.T) {
	for seed := range rounds(300) {
		p := newGenerator(seed).problem(4, 8)
		plain := oracle.NewStringCosts(p.opts.Costs, oracle.CodePoints)
		var want []oracle.Occurrence
		got := plain.Ends(p.patterns[0], p.text, *p.opts.MaxDistance)
		for end := range len(p.text) + 1 {
			best := oracle.Occurrence{End: end, Distance: plain.Distance(p.patterns[0], p.text[:end])}
			for start := 1; start <= end; start++ {
				// Either way of breaking a tie will do here.
				d := plain.Distance(p.patterns[0], p.text[start:end])
				if d < best.Distance || d == best.Distance && len(want) < len(got) && got[len(want)].Start == start {
					best.Start, best.Distance = start, d
				}
			}
			if best.Distance <= *p.opts.MaxDistance {
				want = append(want, best)
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("%v: got %v, want %v", p, got, want)
		}
	}
}

func TestFindAgreesWithSellers(t *testing.T) {
	var taken sieve.Paths
	var matches, rewrites, endless int
	for seed := range max(rounds(2000), 1200) { // fewer would not reach every path
		g := newGenerator(seed)
		p := g.problem(pick(g, 4, 12, 12, 30), 150)
		switch seed % 40 {
		case 0:
			p = g.problem(150, 500)
		case 1, 2, 3, 4, 5:
			p = g.problem(16, 1200)
		}
		p.opts.Edits, p.opts.NoFilter = seed%3 == 0, seed%7 == 0
		s := p.searcher(t)
		if s == nil {
			continue
		}
		m := s.NewMatcher()
		m.block, m.sifter.Taken = pick(g, m.block, m.block, 1+g.IntN(100)), taken
		m.room, m.sifter.MaxMarks = pick(g, m.room, len(m.patterns)+g.IntN(8)), pick(g, m.sifter.MaxMarks, g.IntN(3))
		if _, err := m.Find(strings.Join(p.text[len(p.text)/2:], "")); err != nil { // leaves its traces
			t.Fatal(err)
		}
		got, err := m.Find(strings.Join(p.text, ""))
		if p.opts.Edits {
			rewrites += p.replay(t, got)
		}
		same(t, p, got, err, p.expected(""))
		if taken, matches = m.sifter.Taken, matches+len(got); s.reach == unbounded {
			endless++
		}
	}
	if least := min(taken.Seed, taken.Flood, taken.Along, taken.Across, taken.Bare, matches, rewrites, endless); least == 0 {
		t.Errorf("some path was not taken: %+v, %d matches, %d rewrites, %d without a reach", taken, matches, rewrites, endless)
	}
}

// replay checks the edits of each match and removes them. It counts the rewrites.
func (p problem) replay(t *testing.T, matches []Match) (rewrites int) {
	t.Helper()
	plain := oracle.NewStringCosts(p.opts.Costs, oracle.CodePoints)
	for i, m := range matches {
		for k := range m.Edits {
			if m.Edits[k].RightPos -= int(m.Start); m.Edits[k].Op == kernels.Rewrite {
				rewrites++
			}
		}
		cost, err := plain.Replay(p.patterns[m.Pattern], p.text[m.Start:m.End], m.Edits, oracle.CodePoints)
		if err != nil || cost != m.Distance {
			t.Fatalf("%v: the edits of %+v cost %v: %v", p, m, cost, err)
		}
		matches[i].Edits = nil
	}
	return rewrites
}

func TestStreamCutAtEveryOffset(t *testing.T) {
	for seed := range rounds(400) {
		p := newGenerator(seed).problem(10, 60)
		s := p.searcher(t)
		if s == nil {
			continue
		}
		m, text, want := s.NewMatcher(), strings.Join(p.text, ""), p.expected("")
		for cut := range len(text) + 1 {
			got, err := scan(m, io.MultiReader(strings.NewReader(text[:cut]), strings.NewReader(text[cut:])))
			same(t, p, got, err, want)
		}
		got, err := scan(m, iotest.DataErrReader(iotest.OneByteReader(strings.NewReader(text))))
		same(t, p, got, err, want)
	}
}

// inParts scans a text in parts that end at the first cut after each offset.
func inParts(s *Searcher, m *Matcher, text string, offsets ...int) (all []Match, parts int, err error) {
	start, from := 0, int64(0)
	for _, offset := range append(offsets, len(text)) {
		end := len(text)
		if cut := s.Cut([]byte(text[offset:])); cut >= 0 {
			end = offset + cut
		}
		if end <= start {
			continue
		}
		n, err := m.Count(strings.NewReader(text[start:end]))
		if err == nil {
			err = m.ScanPart(strings.NewReader(text[start:]), from, from+n, func(match Match) error {
				all = append(all, match)
				return nil
			})
		}
		if err != nil {
			return nil, 0, err
		}
		start, from, parts = end, from+n, parts+1
	}
	return all, parts, nil
}

func TestPartsLoseAndRepeatNothing(t *testing.T) {
	seams := 0
	for seed := range rounds(400) {
		g := newGenerator(seed)
		p := g.problem(8, 120)
		s := p.searcher(t)
		if s == nil || s.reach == unbounded {
			continue
		}
		m, text, want := s.NewMatcher(), strings.Join(p.text, ""), p.expected("")
		for offset := range len(text) {
			m.block, m.room = pick(g, 5, 40, 1000), pick(g, m.room, len(m.patterns)+g.IntN(8))
			got, parts, err := inParts(s, m, text, offset, min(len(text), offset+g.IntN(50)))
			same(t, p, got, err, want)
			seams += parts - 1
		}
	}
	if seams < 1000 {
		t.Errorf("only %d seams were tried", seams)
	}
}
