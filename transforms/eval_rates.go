package transforms

import (
	"errors"
	"strings"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/tally"
)

// rateScorer finds the error rate of one pair at a time.
type rateScorer struct {
	weighted bool

	// raw cleans texts, and scores lists of symbols as they come. Texts are scored
	// by clean, since their ends are trimmed after the cleaning.
	raw, clean *text.Scorer

	sides  [2]rowValue
	tokens [2][]string
}

func (e *evalStage) newRateScorer() (evalScorer, error) {
	o := e.Text
	o.CIGAR, o.Edits = true, e.Texts
	raw, err := text.NewScorer(o)
	if err != nil {
		return nil, err
	}
	if o.Clean = nil; o.Costs == nil { // else the rules need them
		o.Normalize, o.IgnoreCase = "", false
	}
	clean, err := text.NewScorer(o)
	return (&rateScorer{weighted: o.Costs != nil, raw: raw, clean: clean}).score, err
}

func (s *rateScorer) score(out *evalRow, in *schemas.Batch, row int, state rowState) (err error) {
	reference, hypothesis := &s.sides[0], &s.sides[1]
	if reference.load(&in.Values[0], row); state == rowMissing {
		*hypothesis = rowValue{isList: reference.isList}
	} else {
		hypothesis.load(&in.Values[1], row)
	}
	if reference.isList != hypothesis.isList {
		return errMixedPair
	}
	s.prepare(out)
	if out.Result, err = s.compare(out.texts[1], s.tokens[1], out); err != nil {
		return errors.New(inEvalTerms(advise(err).Error()))
	}
	if !out.Within {
		return errors.New("the costs forbid every way of turning the reference into the hypothesis")
	}
	cost := float64(out.LeftSize)
	if s.weighted {
		deleted, err := s.compare(nil, nil, out)
		if err != nil {
			return err
		}
		if cost = deleted.Distance; !deleted.Within {
			return errors.New("the costs forbid deleting the reference, so there is nothing to divide by")
		}
	}
	out.counts.SetRatio(out.Distance, cost)
	out.counts[tally.ReferenceSize] = int64(out.LeftSize)
	countEdits(&out.counts, out.CIGAR)
	if out.hasValue = cost > 0; out.hasValue {
		out.value = out.Distance / cost
	}
	return nil
}

// prepare sets the texts of out as they are compared, or else s.tokens.
func (s *rateScorer) prepare(out *evalRow) {
	for i, side := range s.sides {
		if out.hasTexts = !side.isList; out.hasTexts {
			cleaned, _ := s.raw.Symbols(borrow(side.text))
			out.texts[i] = bytesOf(strings.TrimSpace(cleaned))
			continue
		}
		s.tokens[i] = s.tokens[i][:0]
		for _, symbol := range side.symbols {
			s.tokens[i] = append(s.tokens[i], borrow(symbol))
		}
	}
}

// compare compares the prepared reference with a text, or if it is a list, with tokens.
func (s *rateScorer) compare(other []byte, tokens []string, prepared *evalRow) (kernels.Result, error) {
	if prepared.hasTexts {
		return s.clean.Score(borrow(prepared.texts[0]), borrow(other))
	}
	return s.raw.ScoreTokens(s.tokens[0], tokens)
}

// countEdits counts symbols, so a rule of several counts as several edits. In
// CIGAR, I is a symbol that only the left side has: a deletion from the reference.
func countEdits(counts *tally.Counts, cigar string) {
	run := int64(0)
	for _, c := range []byte(cigar) {
		switch c {
		case 'X':
			counts[tally.Substitutions] += run
		case 'I':
			counts[tally.Deletions] += run
		case 'D':
			counts[tally.Insertions] += run
		case '=':
		default:
			run = 10*run + int64(c-'0')
			continue
		}
		run = 0
	}
}

// inEvalTerms renames the side that the cause of a fault begins with.
func inEvalTerms(cause string) string {
	for side, name := range map[string]string{"left: ": "reference: ", "right: ": "hypothesis: "} {
		if rest, ok := strings.CutPrefix(cause, side); ok {
			return name + rest
		}
	}
	return cause
}
