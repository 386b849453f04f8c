package report

import (
	"fmt"
	"testing"
)

func TestTallyKeepsTheFrequentInBoundedMemory(t *testing.T) {
	var all tally[int]
	const keys = 10 * tallySize
	for i := range keys {
		all.add(fmt.Append(nil, i), func() int { return i })
		if i > keys/2 && i%1000 == 0 {
			all.add([]byte("late but frequent"), func() int { return -1 })
		}
	}
	if top := all.Top(1)[0]; top.First != -1 || top.Count > 99 || top.Count+all.Slack < 99 || all.Slack == 0 || len(all.entries) > tallySize {
		t.Errorf("got %+v, slack %d, %d entries", top, all.Slack, len(all.entries))
	}
}

func TestErrorsOfOneKindAreCountedTogether(t *testing.T) {
	for _, message := range []string{`a: b.csv: row 1: left: invalid UTF-8 at byte 2, near "x"`, `c.csv: row 70 (line 72): left: invalid UTF-8 at byte 911, near "\"y"`} {
		if got := string(kindOf([]byte(message))); got != "left: invalid UTF-8 at byte …, near …" {
			t.Errorf("got %q", got)
		}
	}
}
