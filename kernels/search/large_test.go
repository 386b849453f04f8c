package search

import (
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestAPatternTakesLittleMemory(t *testing.T) {
	g, patterns := newGenerator(0), make([]string, 20_000)
	g.Letters = strings.Split("ACGT", "")
	for i := range patterns {
		patterns[i] = strings.Join(g.Random(32), "")
	}
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	m := matcher(t, within(1), patterns...)
	runtime.GC()
	runtime.ReadMemStats(&after)
	if each := (int(after.HeapAlloc) - int(before.HeapAlloc)) / len(patterns); each > 1200 {
		t.Errorf("a pattern takes %d bytes", each)
	}
	if got, err := m.Find("x" + patterns[777]); err != nil || len(got) != 1 || got[0].Pattern != 777 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestALongRunOfMarksGainsNoSymbol(t *testing.T) {
	opts := within(0)
	opts.Normalize = "nfc"
	acutes := strings.Repeat("\u0301", 40)
	got, err := scan(matcher(t, opts, "\u1ea1"+acutes+"z"), strings.NewReader("a"+acutes+"\u0323z"))
	if err != nil || len(got) != 1 || got[0].End != 42 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestDenseMatchesAreNotHeldTogether(t *testing.T) {
	patterns, text := slices.Repeat([]string{"aa"}, 300), strings.Repeat("a", 3000)
	for _, noFilter := range []bool{false, true} {
		opts := within(0)
		opts.NoFilter = noFilter
		m, matches := matcher(t, opts, patterns...), 0
		err := m.Scan(strings.NewReader(text), func(Match) error {
			matches++
			return nil
		})
		// The text is one block, with 900,000 candidates.
		held := max(cap(m.fresh), cap(m.selector.open), cap(m.selector.ready))
		if err != nil || matches != len(patterns)*len(text)/2 || held > 2*minRoom {
			t.Errorf("NoFilter %v: %d matches, with room for %d, and %v", noFilter, matches, held, err)
		}
	}
}
