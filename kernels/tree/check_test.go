package tree

import (
	"errors"
	"testing"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
)

func TestAContradictionIsAnError(t *testing.T) {
	left, _ := syntax.Parse(syntax.Bracket, []byte("{a{b}{c}}"))
	right, _ := syntax.Parse(syntax.Bracket, []byte("{a{x}{y}}"))
	for name, spoil := range map[string]func(*kernel){
		"the edits do not add up":  func(k *kernel) { k.settled++ },
		"below the lower bound":    func(k *kernel) { k.sizes[0] += 9 },
		"above replacing the tree": func(k *kernel) { k.scale = ticks.Sum{} },
		"above the guide":          func(k *kernel) { k.pieces[0].bound-- },
	} {
		s, _ := NewScorer(Options{Edits: true})
		if _, err := s.Score(left, right); err != nil {
			t.Fatal(err)
		}
		spoil(&s.kernel)
		if got, err := s.solve(); !errors.Is(err, check.ErrFailed) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}
