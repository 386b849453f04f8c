package formats

import (
	"strconv"
)

func init() { registerDocuments(Format{Name: "lines", Honours: []string{flagIDStem}}, newLinesScanner) }

// newLinesScanner gives each line, empty or not, up to the last that is not
// empty. Its id is its number, so that two files pair off line by line.
func newLinesScanner(f *File) scanner {
	prefix := ""
	if !f.Alone {
		prefix = f.id() + ":"
	}
	var given int64
	var ahead []byte // the line that was taken last; those before it that are not given yet are empty
	return func(lines *lineReader, r *record) bool {
		for ok := given < lines.number; !ok; ok = len(ahead) > 0 {
			if ahead, ok = lines.take(); !ok {
				return false
			}
		}
		if given++; given == lines.number {
			r.text = append(r.text, ahead...)
		}
		r.id, r.line = strconv.AppendInt(append(r.id, prefix...), given, 10), given
		return true
	}
}
