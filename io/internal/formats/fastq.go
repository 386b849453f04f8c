package formats

import (
	"bytes"
	"fmt"
)

func init() {
	registerDocuments(Format{Name: "fastq", Extensions: []string{".fastq", ".fq"}, Looks: looksLikeFASTQ}, func(*File) scanner { return scanFASTQ })
}

// scanFASTQ reads a read: "@id", its sequence, a "+" line, and a quality for each
// base, which is passed over. A line of qualities may itself start with "@" or "+".
func scanFASTQ(lines *lineReader, r *record) bool {
	header, ok := lines.takeFilled()
	if r.line = lines.number; !ok {
		return false
	}
	if header[0] != '@' {
		r.fault = `a FASTQ read must start with an "@" line`
		for ok && !lines.nextStarts('@') {
			_, ok = lines.take()
		}
		return true
	}
	id, _ := cutWord(bytes.TrimLeft(header[1:], blanks))
	r.id = append(r.id, id...)
	for !lines.nextStarts('+') {
		line, ok := []byte(nil), !lines.nextStarts('@')
		if ok {
			line, ok = lines.take()
		}
		if !ok {
			r.fault = `the read has no "+" line`
			return true
		}
		r.text = lines.grow(r.text, withoutBlanks(line))
	}
	wrapped := lines.number > r.line+1
	lines.take()
	qualities := 0
	for ok && qualities < len(r.text) && (qualities == 0 || wrapped || !lines.nextStarts('@')) {
		var line []byte
		line, ok = lines.takeFilled()
		qualities += len(line)
	}
	if qualities != len(r.text) {
		r.fault = fmt.Sprintf("the read has %d bases and %d qualities", len(r.text), qualities)
	}
	return true
}

// looksLikeFASTQ judges the first read, which a long one may not end within the sample.
func looksLikeFASTQ(f *File, sample []byte) bool {
	if !bytes.HasPrefix(sample, []byte("@")) {
		return false
	}
	lines := bytes.FieldsFunc(sample, isLineEnd)
	for i, line := range lines[1:] {
		if line[0] == '+' {
			return i > 0
		} else if !areResidues(bytes.TrimSpace(line)) {
			return false
		}
	}
	return len(lines) == 2 && len(f.sample) == lookBytes
}
