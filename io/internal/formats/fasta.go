package formats

import (
	"bytes"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/internal/corpus"
)

// FASTA is the format of sequences that each follow a ">" line. Package corpus
// streams those that need not fit in memory.
const FASTA = "fasta"

func init() {
	registerDocuments(Format{
		Name: FASTA, Extensions: []string{".fa", ".fasta", ".fas", ".fna", ".faa", ".ffn", ".frn", ".mfa"}, Looks: looksLikeFASTA,
	}, func(*File) scanner { return scanFASTA })
}

// scanFASTA reads a record. Its id is the first word of its header, and its text
// has no white space and no ";" comment lines.
func scanFASTA(lines *lineReader, r *record) bool {
	header, ok := lines.takeFilled()
	for ok && header[0] == ';' {
		header, ok = lines.takeFilled()
	}
	if !ok {
		return false
	}
	if header[0] != '>' {
		lines.err = corpus.ErrNotFASTA
		return false
	}
	id, _ := cutWord(bytes.TrimLeft(header[1:], blanks))
	r.id, r.line = append(r.id, id...), lines.number
	for !lines.nextStarts('>') {
		line, ok := lines.take()
		if !ok {
			break
		}
		if !bytes.HasPrefix(line, []byte(";")) {
			r.text = lines.grow(r.text, withoutBlanks(line))
		}
	}
	return true
}

// nextStarts reports whether there is another line, and it starts with c.
func (l *lineReader) nextStarts(c byte) bool {
	line, _ := l.peek()
	line = bytes.TrimPrefix(line, []byte("\ufeff"))
	return len(line) > 0 && line[0] == c
}

// withoutBlanks removes white space, in place.
func withoutBlanks(line []byte) []byte {
	return slices.DeleteFunc(line, func(c byte) bool { return c <= ' ' && strings.IndexByte(blanks, c) >= 0 })
}

// looksLikeFASTA tells FASTA from, say, a quoted mail: it starts with a header,
// and its other lines hold residues alone.
func looksLikeFASTA(_ *File, sample []byte) bool {
	if !bytes.HasPrefix(sample, []byte(">")) {
		return false
	}
	residues := 0
	for line := range bytes.FieldsFuncSeq(sample, isLineEnd) {
		if line = bytes.TrimSpace(line); !bytes.HasPrefix(line, []byte(">")) {
			if residues += len(line); !areResidues(line) {
				return false
			}
		}
	}
	return residues > 0
}

func areResidues(line []byte) bool {
	return !slices.ContainsFunc(line, func(c byte) bool { return c|0x20-'a' >= 26 && c != '*' && c != '-' })
}
