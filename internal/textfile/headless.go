package textfile

import (
	"bytes"
	"strconv"
)

// NumberColumns makes up the header of a file that has none, with the names 1, 2
// and so on. The dialect is the one under which most of the first rows have one
// width above 1; among equals, the earliest. If ragged is set, as it is for a
// sheet, the widest row counts instead.
func NumberColumns(dialects []Dialect, sample []byte, final, ragged bool) Header {
	best, bestRows, width := Header{Dialect: dialects[0]}, 0, 1
	if line, _, _ := bytes.Cut(sample, []byte{best.LineEnd}); len(bytes.TrimSuffix(line, []byte("\r"))) == len("sep=;") && bytes.HasPrefix(line, []byte("sep=")) {
		best.Delimiter, best.Size, best.Lines = line[4], min(len(line)+1, len(sample)), 1
		dialects = []Dialect{best.Dialect}
	}
	var r Record
	for _, d := range dialects {
		rowsOf := make(map[int]int) // by width
		for rest, seen := sample[best.Size:], 0; len(rest) > 0 && seen < sampledRows; seen++ {
			n := d.Scan(&r, rest, final)
			if n == 0 {
				break
			}
			fields := len(r.Fields)
			if rest = rest[n:]; r.Blank(0) || r.StrayQuote || fields == 1 {
				continue
			}
			if rowsOf[fields]++; ragged && fields > width || !ragged && rowsOf[fields] > bestRows {
				best.Dialect, bestRows, width = d, rowsOf[fields], fields
			}
		}
	}
	for i := range width {
		best.Names = append(best.Names, strconv.Itoa(i+1))
	}
	best.countFields()
	return best
}
