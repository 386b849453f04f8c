package text

import (
	"errors"
	"fmt"
	"iter"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/weights"
	"github.com/editbeam/editbeam/kernels/internal/work"
)

// Up to these sizes, in bytes of both sides, a pair skips stage one, which could
// not save what it costs.
const (
	shortPair      = 96
	shortPlainPair = 512 // without edits, under costs that suit waves or lanes
)

// Scorer compares many pairs under the same options, reusing its memory: once
// warm, it allocates only for edits. It is for one goroutine at a time.
type Scorer struct {
	options Options
	// A rule's text is split for texts and whole for tokens, so each has its
	// own engine. That for tokens is made when first needed.
	texts, tokens *engine
	views         [2][]string
}

// Distance compares two texts. For many pairs, a [Scorer] is faster.
func Distance(left, right string, options Options) (kernels.Result, error) {
	s, err := NewScorer(options)
	if err != nil {
		return kernels.Result{}, err
	}
	return s.Score(left, right)
}

// NewScorer checks the options. The cost table must not change afterwards.
func NewScorer(options Options) (*Scorer, error) {
	split, err := symbols.NewSplitter(string(options.Unit), string(options.Normalize), options.IgnoreCase)
	if err == nil {
		split, err = split.With((*symbols.Steps)(options.Clean))
	}
	if err != nil {
		return nil, err
	}
	texts, err := newEngine(options, split)
	if err != nil {
		return nil, err
	}
	return &Scorer{options: options, texts: texts}, nil
}

func (s *Scorer) engine(tokens bool) (e *engine, err error) {
	if !tokens {
		return s.texts, nil
	}
	if s.tokens == nil {
		s.tokens, err = newEngine(s.options, s.texts.split.ForTokens())
	}
	return s.tokens, err
}

// Notes returns what a person should be told once about these options.
func (s *Scorer) Notes() []string {
	notes := s.texts.split.Notes()
	if s.texts.aligner.Costs.Free() {
		notes = append(notes, "some edits cost 0, so pairs are not shrunk: distances are exact, but long pairs are slower")
	}
	return notes
}

// Score compares two texts.
func (s *Scorer) Score(left, right string) (r kernels.Result, err error) {
	e := s.texts
	if len(left)+len(right) <= e.uncut && e.plain && (e.split.Unit == symbols.Byte || symbols.AreASCII(left, right)) {
		err = e.scoreShort(&r, symbols.Bytes(left), symbols.Bytes(right))
		return r, err
	}
	return e.score(left, right)
}

// score is both stages for any two texts.
func (e *engine) score(left, right string) (kernels.Result, error) {
	short := len(left)+len(right) <= e.uncut
	defer e.release(len(left) + len(right))
	if err := e.loadMiddle(left, right); err != nil {
		return kernels.Result{}, err
	}
	// Kernelize would hand this pair whole to stage two, so that is the size to report.
	whole := !short && len(left)+len(right) <= e.short
	e.aligner.Hasty = whole
	err := e.stageOne(short)
	e.aligner.Hasty = false
	if err != nil {
		return kernels.Result{}, err
	}
	r, err := e.solve()
	if whole {
		r.KernelSize = r.LeftSize + r.RightSize
	}
	return r, err
}

// ScoreTokens compares two lists of ready-made symbols, whatever the unit.
func (s *Scorer) ScoreTokens(left, right []string) (kernels.Result, error) {
	e, err := s.engine(true)
	if err != nil {
		return kernels.Result{}, err
	}
	defer e.release(len(left) + len(right))
	if err := e.loadTokens(left, right); err != nil {
		return kernels.Result{}, err
	}
	if err := e.stageOne(false); err != nil {
		return kernels.Result{}, err
	}
	return e.solve()
}

// Symbols shows what the positions of edits count. It returns a text as it is
// compared, after Normalize and IgnoreCase, and yields where each of its
// symbols starts and ends, in bytes.
func (s *Scorer) Symbols(text string) (compared string, spans iter.Seq2[int, int]) {
	split := s.texts.split
	compared = split.Clean(new([]byte), text)
	return compared, func(yield func(int, int) bool) {
		for at := 0; ; {
			start, end, next := split.Next(compared[at:])
			if next == 0 || !yield(at+start, at+end) {
				return
			}
			at += next
		}
	}
}

// Kernelize is stage one alone: it appends the pair's kernel to dst. A kernel
// is for [Scorer.Solve] under the same options, in the same release; to keep
// one, use a [Reducer].
func (s *Scorer) Kernelize(dst, left, right []byte) ([]byte, error) {
	e := s.texts
	if len(left)+len(right) <= e.short {
		return append(append(append(dst, tagShort, byte(len(left)), byte(len(left)>>8)), left...), right...), nil
	}
	defer e.release(len(left) + len(right))
	if err := e.loadMiddle(symbols.View(left), symbols.View(right)); err != nil {
		return dst, err
	}
	if err := e.stageOne(false); err != nil {
		return dst, err
	}
	return e.appendKernel(e.appendPart(dst)), nil
}

// KernelizeTokens is [Scorer.Kernelize] for lists of ready-made symbols.
func (s *Scorer) KernelizeTokens(dst []byte, left, right [][]byte) ([]byte, error) {
	e, err := s.engine(true)
	if err != nil {
		return dst, err
	}
	defer e.release(len(left) + len(right))
	if err := e.loadTokens(views(&s.views[0], left), views(&s.views[1], right)); err != nil {
		return dst, err
	}
	if err := e.stageOne(false); err != nil {
		return dst, err
	}
	return e.appendKernel(e.appendPart(dst)), nil
}

// Solve is stage two alone. A fault in a short pair is reported here.
func (s *Scorer) Solve(kernel []byte) (kernels.Result, error) {
	if len(kernel) < 3 {
		return kernels.Result{}, errCorrupt
	}
	if left, right, ok := shortKernel(kernel); ok {
		return s.Score(left, right)
	}
	var within part
	if kernel[0] == tagPart {
		within, kernel = readPart(kernel)
	}
	if len(kernel) == 0 {
		return kernels.Result{}, errCorrupt
	}
	e, err := s.engine(kernel[0] == tagTokens)
	if err != nil {
		return kernels.Result{}, err
	}
	e.part = within
	defer e.release(len(kernel))
	if err := e.readKernel(kernel); err != nil {
		return kernels.Result{}, err
	}
	return e.solve()
}

func views(memory *[]string, tokens [][]byte) []string {
	*memory = (*memory)[:0]
	for _, token := range tokens {
		*memory = append(*memory, symbols.View(token))
	}
	return *memory
}

// engine is the state for one way of splitting: the costs, and the pair at hand
// as it goes from load to reduce to solve.
type engine struct {
	split           symbols.Splitter
	table           *weights.Table
	strings         *weights.Strings
	bounds          weights.Bounds
	options         Options
	edits, noKernel bool // edits says that a script is traced, for either of its forms
	free            align.Free
	mirrored        *align.Costs // for reading backwards, if the start is free
	// A pair of up to short bytes goes whole to stage two, where a Batch can put it in a
	// lane. On its own, one of more than uncut bytes is still solved sooner if it is cut.
	short, uncut int
	plain        bool // ASCII is its own code, and nothing but the distance is wanted

	alphabet *symbols.Alphabet
	aligner  align.Aligner
	cleaned  []byte
	tokens   []string // cleaned
	steps    []align.Step
	cigar    cigar
	part     part
	unread   unread

	kernel
	// Only one of these is in use: the narrow one if the pair's codes fit.
	narrow coded[uint8]
	wide   coded[uint32]
}

func newEngine(options Options, split symbols.Splitter) (*engine, error) {
	table, err := weights.CompileAffine(options.Costs, split.RuleSide)
	if err != nil {
		return nil, err
	}
	bounds, err := table.Bounds(options.MaxDistance, options.MinSimilarity)
	if err != nil {
		return nil, err
	}
	if err := work.Check(options.WorkLimit); err != nil {
		return nil, err
	}
	free, err := options.Align.free()
	if err != nil {
		return nil, err
	}
	strings, script := table.Strings(), options.Edits || options.CIGAR
	e := &engine{
		split: split, table: table, strings: strings, bounds: bounds, options: options, edits: script, noKernel: options.NoKernel, free: free,
		plain:    split.Unit <= symbols.Byte && !split.Cleans() && !script && free == align.Free{},
		alphabet: symbols.NewAlphabet(split.Unit, strings.ClassOf),
	}
	e.aligner = align.Aligner{Costs: strings.Align(), Class: e.alphabet.Class, WorkLimit: options.WorkLimit}
	if free.Start {
		e.mirrored = e.aligner.Costs.Mirrored()
	}
	c := e.aligner.Costs
	if e.uncut = shortPair; c.WavesSuit() && !e.edits {
		e.uncut = shortPlainPair
	}
	if e.short = e.uncut; !c.HasRules() && lanesKnow(options) {
		e.short = shortPlainPair
	}
	return e, nil
}

// hugePair is the size past which a pair's working memory is not kept.
const hugePair = 16 << 20

func (e *engine) release(size int) {
	if size > hugePair {
		e.alphabet = symbols.NewAlphabet(e.split.Unit, e.strings.ClassOf)
		e.aligner = align.Aligner{Costs: e.aligner.Costs, Class: e.alphabet.Class, WorkLimit: e.aligner.WorkLimit, Taken: e.aligner.Taken}
		e.cigar, e.tokens = cigar{}, nil
		e.cleaned, e.steps, e.kernel, e.narrow, e.wide = nil, nil, kernel{}, coded[uint8]{}, coded[uint32]{}
	}
}

// explain turns the aligner's refusal into one that says what to do.
func explain(err error) error {
	if errors.Is(err, align.ErrWork) {
		return fmt.Errorf("%w: the two values are too long and too different to compare; set a lower bound on the distance or a larger unit, or raise --work-limit", ErrLimit)
	}
	return err
}
