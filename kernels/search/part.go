package search

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// part is the share of a text that one matcher reports: the matches that end
// after head, and at tail or before.
//
// Which candidates are occurrences can depend on text any distance before them,
// as in a long run of one letter. So head and tail are moved on to seams, which
// no candidate spans. The matchers on both sides of one start from the same
// position, far enough into the later part for it to see every candidate, and
// so they find the same seam.
type part struct {
	offset     int // the symbols before what the matcher reads
	head, tail int // counted from there
}

var wholeText = part{tail: math.MaxInt}

// moveSeams moves head and tail past the candidates that span them. Those of
// earlier steps ended before these, and so cannot span the new places.
func (p *part) moveSeams(fresh []candidate) {
	for _, seam := range []*int{&p.head, &p.tail} {
		if !slices.ContainsFunc(fresh, func(c candidate) bool { return c.start < *seam && *seam < c.end }) {
			continue
		}
		for _, c := range slices.SortedFunc(slices.Values(fresh), func(a, b candidate) int { return cmp.Compare(a.start, b.start) }) {
			if c.start < *seam {
				*seam = max(*seam, c.end)
			}
		}
	}
}

// Cut returns the first place inside data, which may be any stretch of a text,
// at which the text can be cut into parts for [Matcher.ScanPart]. It returns -1
// if there is none, as there never is if the costs put no limit on the length of
// a match.
func (s *Searcher) Cut(data []byte) int {
	if s.reach == unbounded {
		return -1
	}
	visible := func(c byte) bool { return ' ' <= c && c <= '~' }
	for i := 1; i < len(data) && s.splitter.Unit != symbols.Line; i++ {
		if data[i-1] == '\n' || visible(data[i-1]) && visible(data[i]) && (s.splitter.Unit != symbols.Word || data[i-1] == ' ') {
			return i
		}
	}
	if i := bytes.IndexByte(data, '\n') + 1; i > 0 && i < len(data) {
		return i
	}
	return -1
}

// Count returns the number of symbols in a text, or in a part between two cuts.
func (m *Matcher) Count(r io.Reader) (int64, error) {
	buf, more := &m.buffer, m.reading(r)
	for buf.reset(); ; buf.drop(buf.keys.end()) {
		if last, err := more(); last || err != nil {
			return int64(buf.keys.end()), err
		}
		if len(buf.written.bytes) > 2*maxHeldBytes {
			return 0, errLongText
		}
	}
}

// ScanPart is [Matcher.Scan] for the part of a text from one cut to the next, so
// that several matchers can share a long text. The part holds the symbols from
// number from up to number to, which for the last part may be [math.MaxInt64].
// r must start at the first of them and go on to the end of the whole text: the
// matcher reads a little past its part. Part after part, the matches are exactly
// those of one scan of the whole.
func (m *Matcher) ScanPart(r io.Reader, from, to int64, report func(Match) error) error {
	if from == 0 && to == math.MaxInt64 {
		return m.Scan(r, report)
	}
	if from < 0 || to < from || m.reach == unbounded {
		return errors.New("the part does not lie between two cuts")
	}
	seam := func(at int64) int {
		if at == 0 {
			return 0
		}
		return int(min(at-from, unbounded)) + m.reach
	}
	return m.run(m.reading(r), part{int(from), seam(from), seam(to)}, report)
}
