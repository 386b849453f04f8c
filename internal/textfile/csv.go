package textfile

import (
	"bytes"
	"slices"
	"strings"
)

// Dialect is one way of writing CSV.
type Dialect struct {
	Delimiter, LineEnd byte

	// Backslash tells that within quotes, \" is a quote and \\ a backslash.
	Backslash bool

	// A row has from minFields to maxFields, once the header is known. They are 0
	// if quotes need no judging.
	minFields, maxFields int
}

// Field is a field of a record, without its outer quotes.
type Field struct {
	raw       []byte
	quoted    bool
	backslash bool // as in [Dialect]
}

// AppendTo appends the field's value to dst.
func (f Field) AppendTo(dst []byte) []byte {
	raw := f.raw
	if f.backslash {
		for i := 0; i < len(raw); i++ {
			if i+1 < len(raw) && (raw[i] == '"' || raw[i] == '\\' && (raw[i+1] == '"' || raw[i+1] == '\\')) {
				i++
			}
			dst = append(dst, raw[i])
		}
		return dst
	}
	for f.quoted {
		i := bytes.IndexByte(raw, '"')
		if i < 0 {
			break
		}
		dst, raw = append(dst, raw[:i+1]...), raw[i+2:]
	}
	return append(dst, raw...)
}

func (f Field) String() string { return string(f.AppendTo(nil)) }

// Record is one row of a CSV file. encoding/csv is not used because it turns
// CRLF within a value into LF, and allocates for every row.
type Record struct {
	Fields []Field

	// StrayQuote reports that a field starts with a quote that does not end
	// where a field can. The field was read as if it were not quoted, so the
	// damage stays within its line. In TSV, such text is ordinary.
	StrayQuote bool

	Doubt Doubt
}

// Blank reports whether the fields from the first'th on hold only unquoted white
// space.
func (r *Record) Blank(first int) bool {
	for _, f := range r.Fields[min(first, len(r.Fields)):] {
		if len(f.raw) > 0 && (f.quoted || f.raw[0] > ' ' || len(bytes.TrimSpace(f.raw)) > 0) {
			return false
		}
	}
	return true
}

// Spells reports whether the fields are these names, trimmed. The first may
// follow a byte-order mark.
func (r *Record) Spells(names []string) bool {
	if len(r.Fields) != len(names) {
		return false
	}
	for i := len(names) - 1; i >= 0; i-- {
		raw := r.Fields[i].raw
		if len(raw) > len(names[i])+8 { // the quick way out for most rows
			return false
		}
		if rest, marked := bytes.CutPrefix(raw, []byte("\ufeff")); marked {
			raw = bytes.Trim(rest, `"`)
		}
		if string(bytes.TrimSpace(raw)) != names[i] {
			return false
		}
	}
	return true
}

func (r *Record) spaced() bool {
	return len(r.Fields) > 1 && !slices.ContainsFunc(r.Fields[1:], func(f Field) bool { return f.quoted || !bytes.HasPrefix(f.raw, []byte(" ")) })
}

// Scan reads the record at the start of data into r, and returns its length with
// its line end. Unless data is final, it returns 0 when it needs more.
func (d Dialect) Scan(r *Record, data []byte, final bool) int {
	r.Fields, r.StrayQuote, r.Doubt = r.Fields[:0], false, NoDoubt
	for at := 0; ; {
		field, end := Field{}, -1
		if at < len(data) && data[at] == '"' {
			closer, more := d.closer(data, at, final)
			if d.Delimiter == '\t' && d.minFields > 0 {
				closer, more = d.judgeQuote(r, data, at, closer, more, final)
			}
			if more {
				return 0
			}
			if closer >= 0 {
				field, end = Field{data[at+1 : closer], true, d.Backslash}, closer+1
				if end < len(data) && data[end] == '\r' && d.LineEnd == '\n' {
					end++
				}
			} else if d.Delimiter != '\t' {
				r.StrayQuote = true
			}
		}
		if end < 0 {
			end = at + d.plainLength(data[at:])
			field.raw = data[at:end]
			if end > at && data[end-1] == '\r' && (end == len(data) || data[end] == d.LineEnd) {
				field.raw = data[at : end-1]
			}
		}
		r.Fields = append(r.Fields, field)
		switch {
		case end == len(data) && final:
			return end
		case end == len(data):
			return 0
		case data[end] == d.LineEnd:
			return end + 1
		}
		at = end + 1
	}
}

func (d Dialect) plainLength(data []byte) int {
	const short = 32 // beyond this, a vector search pays for its call
	for i, c := range data[:min(len(data), short)] {
		if c == d.Delimiter || c == d.LineEnd {
			return i
		}
	}
	if i := bytes.IndexByte(data, d.LineEnd); i >= 0 {
		data = data[:i]
	}
	if i := bytes.IndexByte(data, d.Delimiter); i >= 0 {
		return i
	}
	return len(data)
}

// closer returns the quote that ends the field whose first quote is at open, or
// -1 if there is none, or asks for more data.
func (d Dialect) closer(data []byte, open int, final bool) (closer int, more bool) {
	for at := open + 1; ; at += 2 {
		i := bytes.IndexByte(data[at:], '"')
		if i < 0 {
			return -1, !final
		}
		backslashes := 0
		if d.Backslash {
			backslashes = i - len(bytes.TrimRight(data[at:at+i], `\`))
		}
		at += i
		switch after := data[at+1:]; {
		case backslashes%2 == 1:
			at-- // this quote is text, and the next may follow it at once
		case len(after) == 0:
			return at, !final
		case after[0] == '"':
		case after[0] == d.Delimiter || after[0] == d.LineEnd:
			return at, false
		case after[0] == '\r' && (len(after) == 1 || after[1] == '\n'):
			return at, len(after) == 1 && !final
		default:
			return -1, false
		}
	}
}

// Whole returns the length of the records that are complete in data, which
// starts with one and is not final.
func (d Dialect) Whole(data []byte) int {
	var r Record
	for at := 0; ; {
		quote := bytes.IndexByte(data[at:], '"')
		if quote < 0 {
			return at + bytes.LastIndexByte(data[at:], d.LineEnd) + 1
		}
		at += bytes.LastIndexByte(data[at:at+quote], d.LineEnd) + 1
		n := d.Scan(&r, data[at:], false)
		if n == 0 {
			return at
		}
		at += n
	}
}

// maxPreamble is how many records, such as a title or Excel's "sep=;", may come
// before the header. Blank ones do not count.
const maxPreamble = 20

// Header is the row that names the columns of a CSV file.
type Header struct {
	Dialect
	Names []string // trimmed
	Size  int      // bytes up to the first row
	Lines int      // lines up to the first row

	// Spaced tells that a space follows each delimiter of the header and of the
	// first row, as people type it. The spaces still belong to the values.
	Spaced bool

	quoted bool // whether the first name is in quotes
}

// Width counts the fields up to the last that has a name.
func (h *Header) Width() int {
	width := len(h.Names)
	for width > 0 && h.Names[width-1] == "" {
		width--
	}
	return width
}

// FindHeader finds the header and the delimiter in the start of a file: they are
// the ones that name most of the wanted columns. Failing any, the header is the
// widest of the first rows. It has no names if the sample is blank.
func FindHeader(sample []byte, final bool, wanted []string) Header {
	return FindHeaderIn(Dialects(sample, false), sample, final, wanted)
}

// Dialects lists the ways in which a file that starts with sample may be written.
func Dialects(sample []byte, backslash bool) (all []Dialect) {
	lineEnd := LineEnd(sample)
	for _, delimiter := range []byte(",\t;|") {
		all = append(all, Dialect{Delimiter: delimiter, LineEnd: lineEnd, Backslash: backslash})
	}
	return all
}

// FindHeaderIn is [FindHeader] for a file in one of these dialects.
func FindHeaderIn(dialects []Dialect, sample []byte, final bool, wanted []string) Header {
	best, bestFound := Header{Dialect: dialects[0]}, 0
	var r Record
	for _, d := range dialects {
		for at, seen := 0, 0; at < len(sample) && seen <= maxPreamble; {
			n := d.Scan(&r, sample[at:], final)
			if n == 0 {
				break
			}
			if at += n; r.Blank(0) {
				continue
			}
			seen++
			names := make([]string, len(r.Fields))
			for i, f := range r.Fields {
				names[i] = strings.TrimSpace(f.String())
			}
			found := 0
			for _, name := range wanted {
				if slices.ContainsFunc(names, func(s string) bool { return SameName(s, name) }) {
					found++
				}
			}
			if found > bestFound || bestFound == 0 && len(names) > len(best.Names) && (seen == 1 || len(best.Names) == 1) {
				best, bestFound = Header{Dialect: d, Names: names, Size: at, quoted: r.Fields[0].quoted}, found
				best.Spaced = r.spaced() && d.Scan(&r, sample[at:], final) > 0 && r.spaced()
			}
		}
	}
	best.Lines = bytes.Count(sample[:best.Size], []byte{best.LineEnd})
	best.countFields()
	return best
}

// countFields tells the dialect what a row looks like, so that it can judge the
// quotes of TSV. A program that quotes its header leaves nothing to judge.
func (h *Header) countFields() {
	if !h.quoted {
		h.minFields, h.maxFields = h.Width(), len(h.Names)
	}
}

// SameName reports whether two column names differ at most in letter case and
// in the white space around them.
func SameName(a, b string) bool { return strings.EqualFold(strings.TrimSpace(a), strings.TrimSpace(b)) }

// Matches returns the positions of a name among names: of those that equal it,
// or else of those that are the [SameName].
func Matches(names []string, name string) []int {
	var exact, loose []int
	for i, s := range names {
		if s == name {
			exact = append(exact, i)
		} else if SameName(s, name) {
			loose = append(loose, i)
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return loose
}
