package costs

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/editbeam/editbeam/kernels/internal/micro"
)

// maxMatrix is the most symbols of a matrix. It keeps their pairs within maxRules.
const maxMatrix = 700

// ErrMatrix is wrapped by the error of [Parse] for a file that is for [ConvertMatrix].
var ErrMatrix = errors.New(`this is a similarity matrix; turn it into costs with "editbeam costs MATRIX --gap-open 11 --gap-extend 1 > costs.yaml"`)

// ConvertMatrix turns a similarity matrix in NCBI's text format into a commented
// YAML cost file, for [Parse]. A gap of n symbols scores -gapOpen - n*gapExtend.
//
// The costs rank the alignments of two whole texts as the scores do. The score of
// one is half the sum of what each symbol of both texts scores with itself, less
// its cost. Symbols that the matrix lacks cannot be edited.
func ConvertMatrix(name string, data []byte, gapOpen, gapExtend float64) ([]byte, error) {
	for _, gap := range []float64{gapOpen, gapExtend} {
		if !(0 <= gap && gap <= maxCost) {
			return nil, fmt.Errorf("the penalties of a gap must be from 0 to %.0f, not %v", maxCost, gap)
		}
	}
	data, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	m, err := parseMatrix(name, data)
	if err != nil {
		return nil, err
	}
	t, err := m.costs(gapOpen, gapExtend)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	out := fmt.Appendf(nil, "# From a similarity matrix, with %v to open a gap and %v for each of its symbols.\n", gapOpen, gapExtend)
	out = append(out, "# score = half the sum of these over the symbols of both sides - distance:"...)
	for a, symbol := range m.symbols {
		if a%12 == 0 { // to a line
			out = append(out, "\n#"...)
		}
		out = fmt.Appendf(out, "  %q %v", symbol, m.scores[a][a])
	}
	return append(append(out, '\n'), t.YAML()...), nil
}

// matrix holds the score of aligning each symbol of left with each of right.
type matrix struct {
	symbols []string
	scores  [][]float64
}

// matrixLines yields the number and the words of each line that is not a comment.
func matrixLines(data []byte) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		number := 0
		for line := range strings.Lines(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))) {
			number++
			var words []string
			for word := range strings.FieldsSeq(line) {
				if words = append(words, word); len(words) > maxMatrix+1 {
					break
				}
			}
			if len(words) > 0 && words[0][0] != '#' && !yield(number, words) {
				return
			}
		}
	}
}

// isMatrix reports whether data starts with a line of symbols, and a row of
// scores for one of them.
func isMatrix(data []byte) bool {
	var symbols []string
	for _, words := range matrixLines(data) {
		if symbols != nil {
			return len(words) > 2 && slices.Contains(symbols, words[0]) && decimal.MatchString(words[1])
		}
		symbols = words
	}
	return false
}

func parseMatrix(name string, data []byte) (*matrix, error) {
	m := &matrix{}
	for line, words := range matrixLines(data) {
		if err := m.addLine(words); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, line, err)
		}
	}
	if m.symbols == nil {
		return nil, fmt.Errorf("%s: the matrix is empty", name)
	}
	for a, row := range m.scores {
		if row == nil {
			return nil, fmt.Errorf("%s: the matrix has no row for %.100q", name, m.symbols[a])
		}
	}
	return m, nil
}

// addLine takes the line of symbols, and then the rows in any order.
func (m *matrix) addLine(words []string) error {
	if m.symbols == nil {
		if len(words) > maxMatrix {
			return fmt.Errorf("a matrix can have at most %d symbols", maxMatrix)
		}
		for i, symbol := range words {
			if slices.Contains(words[:i], symbol) {
				return fmt.Errorf("%.100q heads two columns", symbol)
			}
		}
		m.symbols, m.scores = words, make([][]float64, len(words))
		return nil
	}
	a := slices.Index(m.symbols, words[0])
	switch {
	case a < 0:
		return fmt.Errorf("the row starts with %.100q, which heads no column", words[0])
	case m.scores[a] != nil:
		return fmt.Errorf("%.100q has two rows", words[0])
	case len(words)-1 != len(m.symbols):
		return fmt.Errorf("the row has %d scores, and the matrix %d symbols", len(words)-1, len(m.symbols))
	}
	for _, word := range words[1:] {
		score, err := strconv.ParseFloat(word, 64)
		if err != nil || !decimal.MatchString(word) || math.Abs(score) > maxCost {
			return fmt.Errorf("%.100q is not a score; write a number such as -2", word)
		}
		m.scores[a] = append(m.scores[a], score)
	}
	return nil
}

// costs charges each edit what it scores less than matching its symbols would.
func (m *matrix) costs(gapOpen, gapExtend float64) (*Table, error) {
	inf, s := math.Inf(1), m.scores
	t := &Table{Insert: inf, Delete: inf, Substitute: inf, GapOpen: gapOpen, Symmetric: true}
	// Sums of decimal scores are off by a little in binary, perhaps to below 0.
	round := func(cost float64) float64 { return math.Round(cost*micro.One) / micro.One }
	for a, from := range m.symbols {
		cost := round(gapExtend + s[a][a]/2)
		if cost < 0 {
			return nil, fmt.Errorf("%q scores %v with itself, less than in two gaps; extending a gap must cost at least %v", from, s[a][a], -s[a][a]/2)
		}
		t.Rules = append(t.Rules, Rule{From: []string{from}, Cost: cost})
	}
	for a, from := range m.symbols {
		for b, to := range m.symbols {
			cost := round((s[a][a]+s[b][b])/2 - s[a][b])
			if cost < 0 {
				return nil, fmt.Errorf("%q and %q score %v, more than the mean of %v and %v that they score with themselves, so no costs rank alignments alike; take one of them out of the matrix",
					from, to, s[a][b], s[a][a], s[b][b])
			}
			if a < b || s[a][b] != s[b][a] {
				t.Rules = append(t.Rules, Rule{From: []string{from}, To: []string{to}, Cost: cost})
			}
		}
	}
	return t, t.Check()
}
