package sketch

import (
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/text"
)

const (
	// streamBlock is how many bytes a stream takes at once.
	streamBlock = 16 << 10

	// maxSymbol is the most bytes of one word, line or grapheme. Memory depends
	// on the longest symbol, and on nothing else in the text.
	maxSymbol = 64 << 20
)

var errLongSymbol = fmt.Errorf("%w: a word, line or grapheme has more than %d MiB; use a smaller unit", text.ErrLimit, maxSymbol>>20)

// stream turns bytes into symbols, the same ones however the bytes are divided.
// It holds back what later bytes could change.
type stream struct {
	split symbols.Splitter
	*digester

	offset  int    // of raw in the text
	raw     []byte // not yet cleaned
	clean   []byte // not yet split
	scratch []byte

	// A buffer that could not be emptied is tried again at twice its length.
	rawDue, cleanDue int
}

func (s *stream) write(p []byte) error {
	for len(p) > 0 {
		n := min(len(p), streamBlock)
		if s.raw, p = append(s.raw, p[:n]...), p[n:]; len(s.raw) < max(s.rawDue, streamBlock) {
			continue
		}
		if err := s.take(s.safeCut(), false); err != nil {
			return err
		}
		if s.rawDue = 2 * len(s.raw); len(s.raw) > maxSymbol {
			return errLongSymbol
		}
	}
	return nil
}

func (s *stream) finish() (*digest, error) {
	if err := s.take(len(s.raw), true); err != nil {
		return nil, err
	}
	return s.digester.finish(), nil
}

// safeCut returns the last place where raw can be cleaned in two parts, or 0.
func (s *stream) safeCut() int {
	if s.split.Unit == symbols.Byte && !s.split.Cleans() {
		return len(s.raw)
	}
	for at := len(s.raw) - utf8.UTFMax; at > 0; at-- {
		rest := s.raw[at:]
		if !utf8.RuneStart(rest[0]) {
			// No character has four continuation bytes.
			if !utf8.RuneStart(rest[1]) && !utf8.RuneStart(rest[2]) && !utf8.RuneStart(rest[3]) {
				return at + 3
			}
			continue
		}
		if !s.split.Cleans() || rest[0] < utf8.RuneSelf {
			return at
		}
		// The character must not join the one before, as typed or once cleaned.
		_, size := utf8.DecodeRune(rest)
		cleaned := s.split.Clean(new([]byte), string(rest[:size]))
		if norm.NFKC.Properties(rest).BoundaryBefore() && norm.NFKC.PropertiesString(cleaned).BoundaryBefore() {
			return at
		}
	}
	return 0
}

// take passes on the first n bytes of raw.
func (s *stream) take(n int, last bool) error {
	part := symbols.View(s.raw[:n])
	if err := checkText(s.split, part, s.offset); err != nil {
		return err
	}
	s.scratch = s.scratch[:0]
	part = s.split.Clean(&s.scratch, part)
	switch s.split.Unit {
	case symbols.Byte:
		s.addBytes(part)
	case symbols.CodePoint:
		s.addRunes(part)
	default:
		if s.clean = append(s.clean, part...); last || len(s.clean) >= s.cleanDue {
			if err := s.splitClean(last); err != nil {
				return err
			}
		}
	}
	s.raw, s.offset = append(s.raw[:0], s.raw[n:]...), s.offset+n
	return nil
}

// splitClean passes on the symbols of clean that are known to have ended.
func (s *stream) splitClean(last bool) error {
	rest := symbols.View(s.clean)
	for {
		start, end, next := s.split.Next(rest)
		if end-start > maxSymbol {
			return errLongSymbol
		}
		if next == 0 || end == len(rest) && !last {
			// Only white space is left, or a symbol that may go on.
			if rest = rest[start:]; next == 0 {
				rest = ""
			}
			break
		}
		s.addSymbol(rest[start:end])
		rest = rest[next:]
	}
	s.clean = append(s.clean[:0], rest...)
	s.cleanDue = 2 * len(s.clean)
	return nil
}

// checkText is [symbols.Splitter.Check] for a part that starts at offset.
func checkText(split symbols.Splitter, part string, offset int) error {
	if split.Check(part) == nil {
		return nil
	}
	for at := 0; ; {
		r, size := utf8.DecodeRuneInString(part[at:])
		if r == utf8.RuneError && size == 1 {
			return fmt.Errorf("%w at byte %d", symbols.ErrInvalidUTF8, offset+at)
		}
		at += size
	}
}
