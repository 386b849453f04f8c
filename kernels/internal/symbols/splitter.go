// Package symbols turns text into symbols, and symbols into small integers.
package symbols

import (
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/unicode/norm"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// Unit says what one symbol is.
type Unit uint8

// The units. Whole is for ready-made symbols, such as tokens and labels.
const (
	CodePoint Unit = iota
	Byte
	Grapheme
	Word
	Line
	Whole
)

// ErrInvalidUTF8 reports a text that only the Byte unit can read.
var ErrInvalidUTF8 = errors.New("invalid UTF-8")

// Splitter says how a text becomes symbols. It is a value that any number of
// goroutines may use.
type Splitter struct {
	Unit      Unit
	normalize bool
	form      norm.Form
	fold      bool
	steps     *steps // nil if there are none
}

// NewSplitter takes the names that users type; "" is the default for both.
func NewSplitter(unit, form string, ignoreCase bool) (Splitter, error) {
	s := Splitter{fold: ignoreCase, normalize: form != ""}
	var ok bool
	units := map[string]Unit{"": CodePoint, "codepoint": CodePoint, "byte": Byte, "grapheme": Grapheme, "word": Word, "line": Line}
	if s.Unit, ok = units[unit]; !ok {
		return s, fmt.Errorf("unknown unit %q; the units are codepoint, byte, grapheme, word and line", unit)
	}
	if s.form, ok = map[string]norm.Form{"": norm.NFC, "nfc": norm.NFC, "nfkc": norm.NFKC}[form]; !ok {
		return s, fmt.Errorf("unknown normal form %q; the forms are nfc and nfkc", form)
	}
	return s, nil
}

// ForTokens returns the splitter that cleans as s does, and never splits.
func (s Splitter) ForTokens() Splitter {
	s.Unit = Whole
	return s
}

// Cleans reports whether [Splitter.Clean] can change a text.
func (s Splitter) Cleans() bool { return s.normalize || s.fold || s.steps != nil }

// unify normalises and case-folds text, as [Splitter.Clean] does first.
func (s Splitter) unify(memory *[]byte, text string) string {
	if !s.normalize && !s.fold {
		return text
	}
	if IsASCII(text) {
		if !s.fold {
			return text
		}
		start := len(*memory)
		*memory = append(*memory, text...)
		lower := (*memory)[start:]
		lowerASCII(lower)
		return View(lower)
	}
	if s.normalize {
		text = normalize(s.form, text)
	}
	if s.fold {
		// Folding can undo a normal form.
		if text = fold(text); s.normalize {
			text = normalize(s.form, text)
		}
	}
	return text
}

func lowerASCII(s []byte) {
	const each = 0x0101010101010101
	for ; len(s) >= 8; s = s[8:] {
		// The top bit of each byte is set from A on, and cleared again after Z.
		w := binary.LittleEndian.Uint64(s)
		capitals := (w + (0x80-'A')*each) &^ (w + (0x7F-'Z')*each) & (0x80 * each)
		binary.LittleEndian.PutUint64(s, w|capitals>>2)
	}
	for i, c := range s {
		if c-'A' < 26 {
			s[i] = c + 'a' - 'A'
		}
	}
}

// Check reports where text is not UTF-8, unless the unit is Byte.
func (s Splitter) Check(text string) error {
	if s.Unit == Byte {
		return nil
	}
	if _, valid := simd.Runes(Bytes(text[simd.ASCII(Bytes(text)):])); valid {
		return nil
	}
	at := 0
	for {
		r, size := utf8.DecodeRuneInString(text[at:])
		if r == utf8.RuneError && size == 1 {
			return fmt.Errorf("%w at byte %d", ErrInvalidUTF8, at)
		}
		at += size
	}
}

// Next finds the first symbol of a clean text, text[start:end], and where the
// search for the one after it starts. If there is none, next is 0.
//
// Words are split at Unicode white space. A line ends with LF or CR LF, which
// are not part of it; the last line need not.
func (s Splitter) Next(text string) (start, end, next int) {
	if text == "" {
		return 0, 0, 0
	}
	switch s.Unit {
	case Byte:
		end = 1
	case CodePoint:
		_, end = utf8.DecodeRuneInString(text)
	case Grapheme:
		end = firstGrapheme(text)
	case Word:
		if start = skip(text, 0, true); start == len(text) {
			return 0, 0, 0
		}
		end = skip(text, start, false)
	case Line:
		if end = strings.IndexByte(text, '\n'); end >= 0 {
			return 0, len(strings.TrimSuffix(text[:end], "\r")), end + 1
		}
		end = len(text)
	case Whole:
		end = len(text)
	}
	return start, end, end
}

// skip returns the end of the white space, or of the rest, that starts at i.
func skip(text string, i int, space bool) int {
	for i < len(text) {
		c, size := text[i], 1
		is := c == ' ' || c-'\t' < 5
		if c >= utf8.RuneSelf {
			var r rune
			r, size = utf8.DecodeRuneInString(text[i:])
			is = unicode.IsSpace(r)
		}
		if is != space {
			break
		}
		i += size
	}
	return i
}

// Split returns the symbols of a clean text.
func (s Splitter) Split(text string) []string {
	var all []string
	if s.Unit <= Byte && text != "" {
		all = make([]string, 0, utf8.RuneCountInString(text))
	}
	for symbol := range s.All(text) {
		all = append(all, symbol)
	}
	return all
}

// All is [Splitter.Split] without the memory for a list.
func (s Splitter) All(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for rest := text; ; {
			start, end, next := s.Next(rest)
			if next == 0 || !yield(rest[start:end]) {
				return
			}
			rest = rest[next:]
		}
	}
}

// RuleSide returns the symbols of one side of a cost rule. Each string of it
// is one word, line or token, but any number of the smaller units.
func (s Splitter) RuleSide(side []string) []string {
	var all []string
	var memory []byte
	for _, typed := range side {
		if clean := s.unify(&memory, typed); s.Unit >= Word {
			all = append(all, clean)
		} else if all == nil {
			all = s.Split(clean)
		} else {
			all = append(all, s.Split(clean)...)
		}
	}
	return all
}

// AppendKey appends bytes that differ for any two different lists of sides, to
// serve as the key of a map.
func AppendKey(key []byte, sides ...[]string) []byte {
	for _, side := range sides {
		key = binary.AppendUvarint(key, uint64(len(side)))
		for _, symbol := range side {
			key = append(binary.AppendUvarint(key, uint64(len(symbol))), symbol...)
		}
	}
	return key
}

// Join writes several symbols as one text, for people to read.
func (s Splitter) Join(symbols []string) string {
	switch s.Unit {
	case Word, Whole:
		return strings.Join(symbols, " ")
	case Line:
		return strings.Join(symbols, "\n")
	}
	return strings.Join(symbols, "")
}

// IsASCII reports whether every byte of text is below 128.
func IsASCII(text string) bool {
	return simd.ASCII(Bytes(text)) == len(text)
}

// AreASCII is [IsASCII] for both texts of a pair, without its calls and loops for the
// lengths of most words.
func AreASCII(left, right string) bool {
	x, y := Bytes(left), Bytes(right)
	if min(len(x), len(y)) < 4 || max(len(x), len(y)) > 16 {
		return IsASCII(left) && IsASCII(right)
	}
	return (orQuarters(x)|orQuarters(y))&0x80808080 == 0
}

// orQuarters combines four words that overlap, and cover from 4 to 16 bytes.
func orQuarters(b []byte) uint32 {
	last, le := len(b)-4, binary.LittleEndian
	return le.Uint32(b) | le.Uint32(b[min(4, last):]) | le.Uint32(b[max(0, last-4):]) | le.Uint32(b[last:])
}

// View returns b as a string without copying; b must not change while the
// string is in use.
func View(b []byte) string {
	return unsafe.String(unsafe.SliceData(b), len(b))
}

// Bytes returns the memory of s, for reading only.
func Bytes(s string) []byte {
	return unsafe.Slice(unsafe.StringData(s), len(s))
}
