package report

import (
	"cmp"
	"maps"
	"slices"
)

// tallySize is the most keys that a tally holds.
const tallySize = 20_000

// tally finds the most frequent keys in bounded memory, after Misra and Gries.
// When it is full it forgets the rarer half, and counts are then lower bounds.
type tally[T any] struct {
	entries map[string]*entry[T]
	// Slack is the most by which a count can be too low.
	Slack int64
}

type entry[T any] struct {
	key   string
	Count int64
	rank  int64 // Count, plus the most that was forgotten before it
	First T
}

// add counts a key. first is called if the key is new.
func (t *tally[T]) add(key []byte, first func() T) {
	if e := t.entries[string(key)]; e != nil {
		e.Count++
		e.rank++
		return
	}
	if t.entries == nil {
		t.entries = map[string]*entry[T]{}
	}
	if len(t.entries) == tallySize {
		byRank := slices.SortedFunc(maps.Values(t.entries), func(a, b *entry[T]) int { return cmp.Compare(a.rank, b.rank) })
		t.Slack = byRank[tallySize/2].rank
		maps.DeleteFunc(t.entries, func(_ string, e *entry[T]) bool { return e.rank <= t.Slack })
	}
	e := &entry[T]{key: string(key), Count: 1, rank: t.Slack + 1, First: first()}
	t.entries[e.key] = e
}

// Top returns the n most frequent entries.
func (t *tally[T]) Top(n int) []*entry[T] {
	all := slices.SortedFunc(maps.Values(t.entries), func(a, b *entry[T]) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.key, b.key))
	})
	return all[:min(n, len(all))]
}
