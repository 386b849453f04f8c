package rules

import (
	"errors"
	"fmt"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/cascade"
	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
	"github.com/editbeam/editbeam/kernels/internal/weights"
	"github.com/editbeam/editbeam/kernels/text"
)

const (
	// maxLength is the most symbols in one side of a cascade.
	maxLength = 1_000_000
	// maxAlignedCells limits the search for a piece's alignment to a wider band
	// than any cascade could fill.
	maxAlignedCells = 1 << 26
)

var sideNames = [2]string{"left", "right"}

// cascader compares pairs in cascade, adding costs.
type cascader struct {
	options text.Options
	// A rule's text is split for texts and whole for tokens, so each has its
	// own engine. That for tokens is made when first needed.
	texts, tokens *engine
}

func newCascader(options text.Options) (*cascader, error) {
	switch {
	case options.CIGAR:
		return nil, errors.New("a cascade edits a symbol many times, so it has no CIGAR; leave out --cigar, or use --rules once")
	case options.Align != "" && options.Align != text.Whole:
		return nil, fmt.Errorf("a cascade is between whole texts; leave out --align %s, or use --rules once", options.Align)
	}
	split, err := symbols.NewSplitter(string(options.Unit), string(options.Normalize), options.IgnoreCase)
	if err == nil {
		split, err = split.With((*symbols.Steps)(options.Clean))
	}
	if err != nil {
		return nil, err
	}
	texts, err := newEngine(options, split)
	return &cascader{options: options, texts: texts}, err
}

func (c *cascader) Notes() []string {
	if c.texts.scaler.Costs.Free() {
		return []string{"some edits cost 0, so pairs are not shrunk: distances are exact, but long pairs are slower"}
	}
	return nil
}

func (c *cascader) Score(left, right string) (kernels.Result, error) {
	e := c.texts
	e.reset()
	for side, typed := range [2]string{left, right} {
		var ok bool
		if e.codes[side], ok = symbols.Encode(e.split, e.alphabet, e.codes[side][:0], e.split.Clean(&e.cleaned, typed)); !ok {
			return kernels.Result{}, fmt.Errorf("%s: %w", sideNames[side], e.split.Check(typed))
		}
	}
	return e.score()
}

func (c *cascader) ScoreTokens(left, right []string) (_ kernels.Result, err error) {
	if c.tokens == nil {
		if c.tokens, err = newEngine(c.options, c.texts.split.ForTokens()); err != nil {
			return kernels.Result{}, err
		}
	}
	e := c.tokens
	e.reset()
	for side, tokens := range [2][]string{left, right} {
		e.codes[side] = e.codes[side][:0]
		for _, token := range e.split.CleanTokens(nil, &e.cleaned, tokens) {
			e.codes[side] = append(e.codes[side], e.alphabet.Code(token))
		}
	}
	return e.score()
}

// engine is the state for one way of splitting: the costs and the pair at hand.
type engine struct {
	split           symbols.Splitter
	table           *weights.Table
	listed          *weights.Strings
	bounds          weights.Bounds
	edits, noKernel bool

	solver *cascade.Solver
	names  cascade.Names
	scaler align.Aligner // under the costs as listed
	cutter cutter

	alphabet *symbols.Alphabet
	cleaned  []byte
	codes    [2][]uint32
}

func newEngine(options text.Options, split symbols.Splitter) (*engine, error) {
	table, err := weights.Compile(options.Costs, split.RuleSide)
	if err != nil {
		return nil, err
	}
	if err := cascade.Check(table); err != nil {
		return nil, err
	}
	byClass := table.Strings()
	e := &engine{split: split, table: table, listed: byClass, edits: options.Edits, noKernel: options.NoKernel, alphabet: symbols.NewAlphabet(split.Unit, byClass.ClassOf)}
	if e.bounds, err = table.Bounds(options.MaxDistance, options.MinSimilarity); err != nil {
		return nil, err
	}
	e.names = cascade.Names{Code: e.alphabet.Name, Class: make([]string, len(byClass.Del))}
	for name, class := range byClass.ClassOf {
		e.names.Class[class] = name
	}
	e.names.Class[0] = spare(split.Unit, byClass.ClassOf)
	if e.solver, err = cascade.NewSolver(byClass, e.names.Class[0] == ""); err != nil {
		return nil, err
	}
	e.scaler.Costs = byClass.Align()
	e.solver.WorkLimit, e.scaler.WorkLimit, e.cutter.WorkLimit = options.WorkLimit, options.WorkLimit, options.WorkLimit
	return e, nil
}

// spare returns a symbol that no rule names, for a chain of edits to pass
// through. It is "" if there is none.
func spare(unit symbols.Unit, named map[string]int32) string {
	for n := 0; unit != symbols.Byte || n < 256; n++ {
		name := string([]byte{byte('?' + n)})
		if unit != symbols.Byte && n > 0 {
			name = string(rune('一' + n))
		}
		if named[name] == 0 {
			return name
		}
	}
	return ""
}

func (e *engine) reset() {
	e.alphabet.Reset()
	if e.cleaned = e.cleaned[:0]; len(e.codes[0])+len(e.codes[1]) > 2*maxLength {
		e.cleaned, e.codes = nil, [2][]uint32{}
	}
}

// score compares the pair at hand.
func (e *engine) score() (kernels.Result, error) {
	for side, codes := range e.codes {
		if len(codes) > maxLength {
			return kernels.Result{}, fmt.Errorf("%w: %s has %d symbols, and a cascade takes at most %d", text.ErrLimit, sideNames[side], len(codes), maxLength)
		}
	}
	x, y := e.codes[0], e.codes[1]
	e.solver.Class, e.scaler.Class = e.alphabet.Class, e.alphabet.Class
	e.solver.Begin()
	e.scaler.Begin()
	scale := ticks.Max(ticks.Total(e.alphabet.Class, e.listed.Del, x), ticks.Total(e.alphabet.Class, e.listed.Ins, y))
	bound := e.bounds.Of(scale)
	if bound == e.bounds.Limit { // the user set none
		bound = cascade.MaxBound
	}
	r := kernels.Result{LeftSize: len(x), RightSize: len(y)}
	distance, err := e.distance(&r, bound)
	switch {
	case errors.Is(err, check.ErrFailed):
		return kernels.Result{}, err
	case errors.Is(err, cascade.ErrWork):
		return kernels.Result{}, fmt.Errorf("%w: the two values are too long and too different for a cascade; set a lower bound on the distance or a larger unit, or raise --work-limit", text.ErrLimit)
	case errors.Is(err, cascade.ErrMemory):
		return kernels.Result{}, fmt.Errorf("%w: the two values are too long and too different for a cascade; set a lower bound on the distance, or a larger unit", text.ErrLimit)
	case err != nil:
		return kernels.Result{}, fmt.Errorf("%w: %w", text.ErrLimit, err)
	case bound == cascade.MaxBound && distance > e.bounds.Limit && (distance <= bound || e.solver.Ceiling(len(x)+len(y)) > bound):
		return kernels.Result{}, fmt.Errorf("%w: the distance is more than %.0f, the most that is counted exactly; scale the costs down",
			text.ErrLimit, e.table.Float(e.bounds.Limit))
	case distance > bound:
		r.Edits = nil
		return r, nil
	}
	r.Within, r.Distance, r.Similarity = true, e.table.Float(distance), scale.Similarity(distance)
	return r, nil
}
