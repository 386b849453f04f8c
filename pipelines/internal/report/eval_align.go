package report

import (
	"bytes"
	"encoding/json"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels"
	scoring "github.com/editbeam/editbeam/kernels/text"
)

const (
	// An excerpt is about three lines of the page.
	shownWords      = 70
	shownCharacters = 400

	// leadIn is the share of an excerpt that comes before its first edit.
	leadIn = 10

	// sourceBytes is how much of a table or of JSON is aligned.
	sourceBytes = 64 << 10
)

// excerpt is the stretch of a row that has the most edits, with the reference
// above and the hypothesis below.
type excerpt struct {
	Cells         []cell
	Words         bool // whether the cells are set apart
	Before, After bool // whether the row goes on
}

type cell struct {
	Above, Below string
	Edited       bool
}

// alignText returns the excerpt of the row at hand, from the edits that it has stored.
func (r *Eval) alignText(reference string, c *evalColumns) excerpt {
	var edits []kernels.Edit
	for i := 0; c.op.item(i) != nil; i++ {
		edits = append(edits, kernels.Edit{LeftPos: int(c.leftPos.whole(i)), From: string(c.from.item(i)), To: string(c.to.item(i))})
	}
	unit := r.settings.Text.Unit
	words := unit == scoring.Word || unit == scoring.Line
	symbols := func(s string) iter.Seq[string] {
		return func(yield func(string) bool) {
			_, spans := r.splitter.Symbols(s)
			for start, end := range spans {
				if !yield(s[start:end]) {
					return
				}
			}
		}
	}
	length := func(e kernels.Edit) (n int) {
		for range symbols(e.From) {
			n++
		}
		return n
	}
	return align(symbols(reference), edits, length, words)
}

// align lays out the symbols of a reference and their edits. length tells how many
// symbols an edit takes away.
func align(symbols iter.Seq[string], edits []kernels.Edit, length func(kernels.Edit) int, words bool) excerpt {
	width := shownCharacters
	if words {
		width = shownWords
	}
	start := max(0, densest(edits, width-width/leadIn)-width/leadIn)
	x, at, edited := excerpt{Words: words, Before: start > 0}, 0, 0
	add := func(above, below string, isEdit bool) {
		if at >= start && !x.After {
			if x.After = width == 0; !x.After {
				x.add(cell{text([]byte(above)), text([]byte(below)), isEdit})
				width--
			}
		}
	}
	addEdits := func() {
		for ; len(edits) > 0 && edits[0].LeftPos <= at; edits = edits[1:] {
			add(edits[0].From, edits[0].To, true)
			edited = at + length(edits[0])
		}
	}
	for symbol := range symbols {
		if addEdits(); at >= edited {
			add(symbol, symbol, false)
		}
		if at++; x.After {
			break
		}
	}
	addEdits()
	return x
}

// add joins characters that are alike in one cell, up to the end of a word, where a line may break.
func (x *excerpt) add(c cell) {
	if n := len(x.Cells) - 1; !x.Words && n >= 0 && x.Cells[n].Edited == c.Edited && !strings.HasSuffix(x.Cells[n].Above, " ") {
		x.Cells[n].Above += c.Above
		x.Cells[n].Below += c.Below
		return
	}
	x.Cells = append(x.Cells, c)
}

// densest returns the position of the edit that begins the stretch of some width with the most edits.
func densest(edits []kernels.Edit, width int) (position int) {
	most, end := 0, 0
	for i, e := range edits {
		for end < len(edits) && edits[end].LeftPos < e.LeftPos+width {
			end++
		}
		if end-i > most {
			most, position = end-i, e.LeftPos
		}
	}
	return position
}

// source returns the start of a document. JSON is spelled in one way, with sorted
// keys, so that only what matters differs.
func source(document []byte, metric string) string {
	if metric == "nted" && len(document) <= sourceBytes && json.Valid(document) {
		var value any
		var spelled bytes.Buffer
		decoder, encoder := json.NewDecoder(bytes.NewReader(document)), json.NewEncoder(&spelled)
		decoder.UseNumber()
		encoder.SetEscapeHTML(false)
		if decoder.Decode(&value) == nil && encoder.Encode(value) == nil {
			document = spelled.Bytes()
		}
	} else if start := bytes.Index(document, []byte("<table")); metric != "nted" && start >= 0 {
		document = document[start:]
		if end := bytes.LastIndex(document, []byte("</table>")); end >= 0 {
			document = document[:end+len("</table>")]
		}
	}
	return strings.ToValidUTF8(string(document[:min(len(document), sourceBytes)]), "")
}

var (
	htmlTokens = regexp.MustCompile(`<[^<>]{0,80}>|[^<\s]+|<`)
	jsonTokens = regexp.MustCompile(`"(?:[^"\\]|\\.){0,80}"[:,]?|[][{}],?|[^][{}"\s]+|"`)
)

// alignSources aligns two documents by their tags and words. That shows where they
// differ, and is not the mapping of trees that the score comes from.
func alignSources(reference, hypothesis, metric string) excerpt {
	tokens := htmlTokens
	if metric == "nted" {
		tokens = jsonTokens
	}
	left, right := tokens.FindAllString(reference, -1), tokens.FindAllString(hypothesis, -1)
	scorer, err := scoring.NewScorer(scoring.Options{Edits: true})
	if err != nil {
		return excerpt{}
	}
	r, err := scorer.ScoreTokens(left, right)
	if err != nil { // the row is listed without an excerpt
		return excerpt{}
	}
	return align(slices.Values(left), r.Edits, func(e kernels.Edit) int { return min(1, len(e.From)) }, true)
}
