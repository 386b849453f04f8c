package text

import (
	"strings"
	"testing"
)

func TestCleaning(t *testing.T) {
	phrases := map[string]string{"Mr.": "Mister", "um": "", "new": "old", "New York": "NY", "old": "new", "&": "and"}
	for _, c := range []struct {
		clean      Cleaning
		ignoreCase bool
		text, want string
	}{
		{Cleaning{Accents: true}, false, "Crème Brûlée, 한글 ø e\u0301\xff", "Creme Brulee, 한글 ø e\xff"},
		{Cleaning{Punctuation: true}, false, "it's «so»—$5+_x_\xff!", "its so$5+x\xff"},
		{Cleaning{Spaces: true}, false, " a\u00a0\tb\r\nc ", "a b c"},
		{Cleaning{SortWords: true}, false, "é b\nB  a", "B a b é"},
		{Cleaning{Replace: phrases}, false, "um new New\n York, New York um\nold umbrella & um", "old New\n York, NY\nnew umbrella and"},
		{Cleaning{Replace: phrases, Punctuation: true}, true, "MR. Um, of New  York; new!", "mister of ny old"},
		{Cleaning{Accents: true, Punctuation: true, Replace: phrases, Spaces: true, SortWords: true}, true, " York, néw - um! Mr ", "mister old york"},
	} {
		s := must(NewScorer(Options{Clean: &c.clean, IgnoreCase: c.ignoreCase, Unit: Byte}))
		if got, _ := s.Symbols(c.text); got != c.want {
			t.Errorf("%+v: got %q, want %q", c.clean, got, c.want)
		}
		if got := must(s.Score(c.text, "")); got.LeftSize != len(c.want) {
			t.Errorf("%+v: got %+v, want %d bytes", c.clean, got, len(c.want))
		}
		if notes := s.Notes(); (len(notes) > 0) != (c.clean.Punctuation && c.clean.Replace != nil) {
			t.Errorf("%+v: notes %q", c.clean, notes)
		}
	}
}

func TestCleaningTokens(t *testing.T) {
	clean := &Cleaning{Punctuation: true, Replace: map[string]string{"do not": "don't go", "um": ""}, SortWords: true}
	s := must(NewScorer(Options{Clean: clean, Edits: true}))
	got := must(s.ScoreTokens([]string{"um", "we", ",", "do", "not", "", "a b"}, nil))
	var left []string
	for _, e := range got.Edits {
		left = append(left, e.From)
	}
	if want := "|a b|dont|go|we"; strings.Join(left, "|") != want {
		t.Errorf("got %q, want %s", left, want)
	}
}

func TestCleaningLeavesRulesAlone(t *testing.T) {
	o := Options{Clean: &Cleaning{Punctuation: true, Spaces: true}, Costs: withRules(rule("a.", "b", 0.1), rule(" ", "", 0.25))}
	if got := must(Distance("a  c.", "bc", o)); got.Distance != 1.25 {
		t.Errorf("got %+v", got)
	}
}

func TestPhrasesInConflict(t *testing.T) {
	_, err := NewScorer(Options{IgnoreCase: true, Clean: &Cleaning{Replace: map[string]string{"US": "states", "us": "we"}}})
	if err == nil || !strings.Contains(err.Error(), `"US"`) {
		t.Errorf("got %v", err)
	}
}
