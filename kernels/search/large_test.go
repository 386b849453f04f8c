package search

import (
	"runtime"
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
