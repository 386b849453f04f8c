package formats

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/schemas"
)

// JSONL is the format of a file that has one JSON object on each line.
const JSONL = "jsonl"

func init() {
	register(Format{
		Name: JSONL, Extensions: []string{".jsonl", ".ndjson", ".json"}, Parallel: true, Survey: surveyJSON, Divide: divideJSONL, Open: readJSONL,
		Looks: func(f *File, sample []byte) bool {
			return bytes.HasPrefix(sample, []byte(`{"`)) && !slices.Contains(proseExtensions, textfile.Extension(f.Path))
		},
	})
}

func readJSONL(f *File, part Part, kept []schemas.Field, batchBytes int) (_ Source, err error) {
	var text *textFile
	if part.Bytes == f.Size() {
		text, err = openText(f, batchBytes)
	} else {
		stored := io.NewSectionReader(f.Section(part.Offset, part.Offset+part.Bytes), part.Offset, part.Bytes)
		text, err = newTextFile(stored, stored, batchBytes, '\n')
	}
	if err != nil {
		return nil, err
	}
	return newTextSource(text, newJSONL(text.lineEnd, f.Columns, kept), kept, position{rows: part.First, lines: part.Lines}), nil
}

type jsonlSyntax struct {
	lineEnd byte
	names   []string // as [Columns.Names] orders them
	values  int
	labels  []string
	kept    []schemas.Field
	asText  bool // see [Columns.Documents]
	dotted  bool // whether a name may lead into a nested object
}

func newJSONL(lineEnd byte, columns Columns, kept []schemas.Field) *jsonlSyntax {
	names := columns.Names()
	return &jsonlSyntax{
		lineEnd: lineEnd, names: names, values: len(columns.Values), labels: columns.Labels, asText: columns.Documents, kept: kept,
		dotted: strings.Contains(strings.Join(names, ""), "."),
	}
}

func (j *jsonlSyntax) whole(text []byte) int { return bytes.LastIndexByte(text, j.lineEnd) + 1 }

// jsonRow holds the members of one line that have the wanted names.
type jsonRow struct {
	members [][]byte // as written, or nil
	exact   []bool   // whether the name matched in letter case too
	seen    func(name []byte)
}

func (j *jsonlSyntax) newRow() *jsonRow {
	return &jsonRow{members: make([][]byte, len(j.names)), exact: make([]bool, len(j.names))}
}

// lines calls use for each line of text that is not blank, after scanning it into
// row. cause is "" unless the line is broken.
func (j *jsonlSyntax) lines(text []byte, row *jsonRow, use func(line int64, cause string)) {
	for number := int64(0); len(text) > 0; number++ {
		line := text
		if i := bytes.IndexByte(text, j.lineEnd); i >= 0 {
			line, text = text[:i], text[i+1:]
		} else {
			text = nil
		}
		// Files that were joined keep their byte-order marks.
		s := jsonScanner{text: bytes.TrimPrefix(line, []byte("\ufeff"))}
		first := s.peek()
		if s.at == len(s.text) {
			continue
		}
		for i := range row.members {
			row.members[i], row.exact[i] = nil, false
		}
		if first != '{' {
			use(number, "the line is not a JSON object")
			continue
		}
		j.object(&s, row, nil)
		switch s.peek(); {
		case !s.failed && s.at == len(s.text):
			use(number, "")
		case s.depth > maxJSONDepth:
			use(number, fmt.Sprintf("the line is nested past the limit of %d levels", maxJSONDepth))
		case s.at == len(s.text):
			use(number, "broken JSON: the line ends inside the object")
		default:
			c, _ := utf8.DecodeRune(s.text[s.at:])
			use(number, fmt.Sprintf("broken JSON: unexpected %q at column %d", c, utf8.RuneCount(s.text[:s.at])+1))
		}
	}
}

// maxDotted bounds the dotted names that are searched for nested columns.
const maxDotted = 1000

// object scans an object whose members' names start with prefix. Of members with
// one name, the last counts.
func (j *jsonlSyntax) object(s *jsonScanner, row *jsonRow, prefix []byte) {
	for first := true; s.more(first, '}'); first = false {
		name := s.key()
		if len(prefix) > 0 {
			name = append(prefix[:len(prefix):len(prefix)], name...)
		}
		nested := s.peek() == '{' && (j.dotted || row.seen != nil) && len(name) < maxDotted
		start := s.at
		if nested {
			j.object(s, row, append(name[:len(name):len(name)], '.'))
		} else {
			s.value()
		}
		if s.failed {
			return
		}
		if row.seen != nil {
			row.seen(name)
		}
		for i, wanted := range j.names {
			if string(name) == wanted {
				row.members[i], row.exact[i] = s.text[start:s.at], true
			} else if !row.exact[i] && looselyNamed(name, wanted) {
				row.members[i] = s.text[start:s.at]
			}
		}
	}
}

// looselyNamed is textfile.SameName, made quick for names that start apart.
func looselyNamed(name []byte, wanted string) bool {
	if len(name) > 0 && len(wanted) > 0 {
		if a, b := name[0], wanted[0]; min(a, b) > ' ' && a|b < utf8.RuneSelf && a|0x20 != b|0x20 {
			return false
		}
	}
	return strings.EqualFold(string(bytes.TrimSpace(name)), strings.TrimSpace(wanted))
}

func (j *jsonlSyntax) parse(b *schemas.Batch, text []byte) remark {
	row := j.newRow()
	var symbol []byte
	j.lines(text, row, func(line int64, cause string) {
		if cause != "" {
			fault(b, b.Rows, "%s", cause)
			clear(row.members[:j.values])
			clear(row.members[j.values+1:])
		}
		for i, member := range row.members[:j.values] {
			v := &b.Values[i]
			switch kind := typeOf(member); {
			case kind == jsonString:
				v.Data = appendUnquoted(v.Data, member)
			case cause != "":
			case member == nil:
				fault(b, b.Rows, "%s is missing", j.names[i])
			case kind == 0:
				fault(b, b.Rows, "%s is null", j.names[i])
			case kind == jsonNaN:
				fault(b, b.Rows, "%s is NaN", j.names[i])
			case j.asText, kind != jsonOther && slices.Contains(j.labels, j.names[i]):
				v.Data = append(v.Data, member...)
			case member[0] != '[':
				fault(b, b.Rows, "%s is %.20s, and must be a string in quotes or a list", j.names[i], member)
			default:
				markList(v, b.Rows)
				if item := appendJSONList(v, member, &symbol); item != nil {
					fault(b, b.Rows, "%s has the item %.20s, and items must be strings or integers", j.names[i], item)
				}
			}
			v.End()
		}
		appendJSONMember(&b.Columns[0], &idField, row.members[j.values])
		for i := range j.kept {
			member := row.members[j.values+1+i]
			appendJSONMember(&b.Columns[1+i], &j.kept[i], member)
			if j.kept[i].Logical.Kind == schemas.JSON && !utf8.Valid(member) {
				noteKeptBytes(b, j.kept[i].Name)
			}
		}
		b.Rows, b.Lines = b.Rows+1, append(b.Lines, line)
	})
	return remark{}
}

var idField = jsonString.Field("id")

// appendJSONList appends the items of a list as symbols, and returns the first
// that cannot be one.
func appendJSONList(v *schemas.Values, list []byte, scratch *[]byte) []byte {
	s := jsonScanner{text: list}
	for first := true; s.more(first, ']'); first = false {
		switch item := s.value(); typeOf(item) {
		case jsonString:
			*scratch = appendUnquoted((*scratch)[:0], item)
			v.AppendSymbol(*scratch)
		case jsonSmallInt, jsonLargeInt, jsonHugeInt:
			v.AppendSymbol(item)
		default:
			return item
		}
	}
	return nil
}

// appendJSONMember appends a member to a column whose type can hold it.
func appendJSONMember(c *schemas.Column, field *schemas.Field, member []byte) {
	if len(member) == 0 || member[0] == 'n' || member[0] == 'N' && field.Type != schemas.Double { // NaN is pandas' null
		c.Def = append(c.Def, 0)
		return
	}
	c.Def = append(c.Def, 1)
	switch {
	case field.Type == schemas.Boolean && member[0] == 't':
		c.Data = append(c.Data, 1)
	case field.Type == schemas.Boolean:
		c.Data = append(c.Data, 0)
	case field.Type == schemas.Int64:
		n, _ := strconv.ParseInt(string(member), 10, 64) // the plan has checked it
		c.AppendInt64(n)
	case field.Type == schemas.Double:
		f, _ := strconv.ParseFloat(string(member), 64) // likewise
		c.AppendDouble(f)
	case field.Logical.Kind == schemas.String && member[0] == '"':
		c.Data = appendUnquoted(c.Data, member)
		c.End()
	default:
		c.Data = append(c.Data, bytes.ToValidUTF8(member, []byte(`\ufffd`))...)
		c.End()
	}
}
