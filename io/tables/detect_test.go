package tables

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"
)

func TestDetect(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, "\xff\xfe>\x00a\x00\n\x00A\x00C\x00G\x00T\x00") // in UTF-16
	w.Close()
	for _, c := range []struct {
		path, content string
		want          string
	}{
		{"a.CSV.gz", "", "table"},
		{"part-0", "PAR1....", "table"},
		{"part-0", `{"text": "a"}`, "table"},
		{"a.docx", "PK\x03\x04", "table"},
		{"a.txt", `{"text": "a"}`, "text"},
		{"tree", "{a{b}}", "text"},
		{"empty", "", "text"},
		{"mail.txt", "> you wrote\nand I agree", "text"},
		{"sequence.txt", "\n>one x\r\nACGT\r\nacgt*\r\n", "fasta"},
		{"genome.gz", packed.String(), "fasta"},
		{"a.FNA", "", "fasta"},
	} {
		if got, err := Detect(c.path, io.NewSectionReader(strings.NewReader(c.content), 0, int64(len(c.content)))); got != c.want || err != nil {
			t.Errorf("%s %q: got %s, %v; want %s", c.path, c.content, got, err, c.want)
		}
	}
}
