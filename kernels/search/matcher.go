package search

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/sieve"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

const (
	// A text is searched in blocks that fit the processor's cache. Many patterns
	// make them smaller, since each could match at every position of one; long
	// patterns make them larger, since blocks overlap by the longest match.
	minBlock, cacheBlock, maxBlock = 1 << 12, 1 << 17, 1 << 22
	maxBlockEnds                   = 1 << 22

	// minRoom is how many candidates one step may find, at 32 bytes each. The
	// selector can hold each of them twice more.
	minRoom = 1 << 18

	// maxHeldSymbols and maxHeldBytes limit what unfinished matches may span.
	maxHeldSymbols = 1 << (lengthBits - 1)
	maxHeldBytes   = 1 << 28
)

var (
	errLongMatch = pastLimit("a match could span more than %d symbols, because insertions cost nothing or next to it", maxHeldSymbols)
	errLongText  = pastLimit("a symbol, or the symbols of one match, take more than %d MiB", maxHeldBytes>>20)
	errTokens    = errors.New("patterns from CompileTokens are for FindTokens, and those from Compile for the other methods")
)

// Matcher searches one text at a time, and reuses its memory for the next. It
// is for one goroutine.
type Matcher struct {
	*compiled
	block int

	// A block is searched in steps of at most stride symbols. The stride shrinks
	// where the patterns find more than room candidates in one step.
	stride, room int

	buffer buffer
	done   int // the matches that end here or before have been found

	sifter  *sieve.Sifter
	scratch table   // for what the sieve lets through
	loaded  int32   // the pattern whose rows scratch has
	carried []table // by unsifted pattern
	subs    subCache
	text    []uint32
	pattern []uint32 // the codes of one, for its edits

	fresh    []candidate // found in this step
	selector selector
	aligner  align.Aligner
	steps    []align.Step
	report   func(Match) error
}

// NewMatcher returns a matcher for one goroutine.
func (s *Searcher) NewMatcher() *Matcher {
	m := &Matcher{
		compiled: &s.compiled, block: min(cacheBlock, max(minBlock, maxBlockEnds/len(s.patterns))),
		buffer: buffer{splitter: s.splitter, codes: s.codes},
		sifter: s.sieve.NewSifter(), loaded: -1, carried: make([]table, len(s.unsifted)),
		aligner: align.Aligner{Costs: s.scripts, Class: s.codes.class},
		subs:    subCache{columns: make([][]cell, len(s.prices.Del))},
	}
	for i, rows := range s.unsiftedRows {
		m.carried[i].rows = rows
	}
	if s.reach != unbounded {
		m.block = min(maxBlock, max(m.block, 16*s.reach))
	}
	m.stride, m.room = maxBlock, max(minRoom, 2*len(s.patterns))
	if s.splitter.Cleans() {
		m.buffer.cleaner = &cleaner{splitter: s.splitter, normalize: s.opts.Normalize != ""}
	}
	return m
}

// Find returns the matches in a text, ordered by end and then by pattern.
func (m *Matcher) Find(text string) ([]Match, error) {
	if m.splitter.Unit == symbols.Whole {
		return nil, errTokens
	}
	return m.collect(func() (last bool, err error) {
		n := min(len(text), m.block)
		m.buffer.written.bytes, text = append(m.buffer.written.bytes, text[:n]...), text[n:]
		return text == "", m.buffer.digest(text == "")
	})
}

// FindTokens is [Matcher.Find] for patterns from [CompileTokens].
func (m *Matcher) FindTokens(tokens []string) ([]Match, error) {
	if m.splitter.Unit != symbols.Whole {
		return nil, errTokens
	}
	return m.collect(func() (last bool, err error) {
		n := min(len(tokens), m.block)
		for _, token := range tokens[:n] {
			m.buffer.addToken(token)
		}
		tokens = tokens[n:]
		return len(tokens) == 0, nil
	})
}

// source adds symbols to the buffer. An error makes them the last.
type source func() (last bool, err error)

func (m *Matcher) collect(more source) (matches []Match, err error) {
	err = m.run(more, wholeText, func(match Match) error {
		matches = append(matches, match)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return matches, nil
}

// Scan reads a text of any size and reports the matches of [Matcher.Find] as
// they become certain, after each read. With Options.AllEnds that is as soon as
// a match's last symbol is complete; without it, when enough has followed that
// no better match can overlap it.
//
// An error from report stops the scan at once. After one from r, or invalid
// UTF-8, the text before it is searched as if it were all. Scan returns the error.
func (m *Matcher) Scan(r io.Reader, report func(Match) error) error {
	return m.run(m.reading(r), wholeText, report)
}

func (m *Matcher) reading(r io.Reader) source {
	return func() (last bool, err error) {
		if m.splitter.Unit == symbols.Whole {
			return true, errTokens
		}
		written := &m.buffer.written
		written.bytes = slices.Grow(written.bytes, m.block)
		n, err := io.ReadAtLeast(r, written.bytes[len(written.bytes):][:m.block], 1)
		written.bytes, last = written.bytes[:len(written.bytes)+n], err != nil
		if invalid := m.buffer.digest(last); err == nil || err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure
			err = invalid
		}
		return last, err
	}
}

// run searches a text block by block.
func (m *Matcher) run(more source, part part, report func(Match) error) error {
	m.buffer.reset()
	m.selector.reset(part)
	m.done, m.report = 0, report
	for i, id := range m.unsifted {
		m.restart(&m.carried[i], &m.patterns[id], 0)
	}
	for keep := 0; ; m.buffer.drop(keep) {
		last, failure := more()
		last = last || failure != nil
		if m.reach == unbounded && m.buffer.keys.end()-keep > maxHeldSymbols {
			return errLongMatch
		}
		needed, finished, err := m.searchBlock(last)
		switch {
		case err != nil:
			return err
		case last:
			return failure
		case finished:
			return nil
		case len(m.buffer.written.bytes) > 2*maxHeldBytes:
			return errLongText
		}
		keep = max(keep, needed)
	}
}

// searchBlock searches the symbols that are new to the buffer, and reports the
// matches that become certain. It returns the first position that is still
// needed, and whether the part that is being searched is finished.
func (m *Matcher) searchBlock(last bool) (needed int, finished bool, err error) {
	for end := m.buffer.keys.end(); ; {
		m.step(end)
		frontier := math.MaxInt
		if !last || m.done < end {
			frontier = m.frontier()
		}
		needed, finished, err = m.settle(frontier)
		if err != nil || finished || m.done == end {
			return min(frontier, needed), finished, err
		}
	}
}

// step moves m.done towards end, and finds the candidates that end on the way.
func (m *Matcher) step(end int) {
	// The tables that are carried cannot go back, so the step is short enough
	// for all of them to match everywhere.
	if len(m.unsifted) > 0 {
		end = min(end, m.done+max(1, m.room/len(m.unsifted)))
	}
	to := min(end, m.done+m.stride)
	for !m.sift(to) {
		// A try is wasted work, so the stride falls faster than it rises.
		m.stride = max(1, (to-m.done)/8)
		to = m.done + m.stride
	}
	if len(m.fresh) < m.room/4 {
		m.stride = min(2*m.stride, maxBlock)
	}
	for i, id := range m.unsifted {
		m.advance(&m.carried[i], id, 0, to, false)
	}
	m.done = to
}

// sift sets m.fresh to the candidates of the sifted patterns that end after m.done
// and up to end. It gives up if there is no room for them. There always is for
// one position, where each pattern has one at most.
func (m *Matcher) sift(end int) (fitted bool) {
	keys := &m.buffer.keys
	m.fresh = m.fresh[:0]
	m.sifter.Sift(keys.bytes[:end-keys.base], m.done+1-keys.base, func(i, lo, hi int) {
		if len(m.fresh) > m.room {
			return
		}
		id := m.sifted[i]
		lo, hi = keys.base+lo, keys.base+hi
		m.load(id)
		m.restart(&m.scratch, &m.patterns[id], max(0, lo-m.patterns[id].reach))
		m.advance(&m.scratch, id, lo, hi, true)
	})
	return len(m.fresh) <= m.room
}

// load gives the scratch table the rows of a pattern.
func (m *Matcher) load(id int32) {
	if m.loaded != id {
		m.scratch.rows, m.loaded = m.book.unpack(m.scratch.rows, &m.patterns[id]), id
	}
}

// frontier returns the first position that a later step can need. No match
// that it finds starts before that.
func (m *Matcher) frontier() int {
	frontier := m.done + 1 - m.boundedReach
	for i := range m.carried {
		frontier = min(frontier, m.earliest(&m.carried[i]))
	}
	return frontier
}

// emit reports a candidate.
func (m *Matcher) emit(c candidate, offset int) error {
	if p := &m.patterns[c.pattern]; c.cost > p.bound || c.start < m.buffer.keys.base || c.start >= c.end ||
		c.end-c.start > p.reach || c.end-c.start < int(p.length-p.shrink) {
		return check.Failed("the match from %d to %d has a distance of %v or a length that its bound rules out", offset+c.start, offset+c.end, m.weights.Float(c.cost))
	}
	match := Match{
		Pattern: int(c.pattern), Start: int64(offset + c.start), End: int64(offset + c.end),
		Distance: m.weights.Float(c.cost), Text: m.buffer.excerpt(c.start, c.end),
	}
	if m.opts.Edits {
		var err error
		if match.Edits, err = m.edits(c, offset); err != nil {
			return fmt.Errorf("the edits of the match from %d to %d: %w", match.Start, match.End, err)
		}
	}
	return m.report(match)
}
