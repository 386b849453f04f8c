package formats

import (
	"bytes"
)

const trn = "trn"

func init() {
	registerDocuments(Format{Name: trn, Extensions: []string{".trn"}}, func(*File) scanner { return scanTrn })
}

// scanTrn reads a line of a NIST transcript: a text or none, then "(id)".
func scanTrn(lines *lineReader, r *record) bool {
	line, ok := lines.takeFilled()
	for ok && bytes.HasPrefix(line, []byte(";;")) { // a comment
		line, ok = lines.takeFilled()
	}
	text, id := cutTrn(line)
	if len(id) == 0 {
		r.fault = "the line does not end with an id in parentheses"
	}
	r.id, r.text, r.line = append(r.id, id...), append(r.text, text...), lines.number
	return ok
}

func cutTrn(line []byte) (text, id []byte) {
	open := bytes.LastIndexByte(line, '(')
	if open < 0 || line[len(line)-1] != ')' {
		return nil, nil
	}
	return bytes.TrimRight(line[:open], blanks), bytes.Trim(line[open+1:len(line)-1], blanks)
}

// looksLikeTrn reports whether several lines each end in an id of their own. An
// id has a digit and something else, unlike a year or a remark, and stands apart
// from the text, unlike the argument of a call.
func looksLikeTrn(sample []byte) bool {
	lines := bytes.FieldsFunc(sample, isLineEnd)
	if len(sample) == lookBytes && len(lines) > 0 {
		lines = lines[:len(lines)-1] // it is cut short
	}
	ids := make(map[string]bool)
	for _, line := range lines {
		if line = bytes.Trim(line, blanks); len(line) == 0 || bytes.HasPrefix(line, []byte(";;")) {
			continue
		}
		text, id := cutTrn(line)
		if !bytes.ContainsAny(id, digits) || len(bytes.Trim(id, digits)) == 0 || bytes.ContainsAny(id, blanks) || ids[string(id)] || len(text) > 0 && line[len(text)] == '(' {
			return false
		}
		ids[string(id)] = true
	}
	return len(ids) > 1
}

const digits = "0123456789"

func isLineEnd(r rune) bool { return r == '\n' || r == '\r' }
