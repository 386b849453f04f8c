package formats

import (
	"strings"
	"testing"
)

func TestOpenQuoteDoesNotHoldTheFileInMemory(t *testing.T) {
	text := &textFile{pending: []byte("left\tright\n\"a\tb\n" + strings.Repeat("c\td\n", 100))}
	text.lineEnd = '\n'
	csv, err := newCSV(&File{Columns: Columns{Values: []string{"left", "right"}}}, text, false)
	if rows := text.pending[len("left\tright\n"):]; err != nil || csv.whole(rows) != len(rows) {
		t.Errorf("the rows after the quote wait for more of the file: %v", err)
	}
}
