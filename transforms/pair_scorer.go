package transforms

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/kernels/tree"
	"github.com/editbeam/editbeam/schemas"
)

// Scoring says how pairs are compared, by [ScorePairs] and its two stages, and
// by [Kernelize] and [Solve]. The zero value gives the Levenshtein distance.
type Scoring struct {
	// Text holds the costs, the bounds and the other options for trees as well.
	Text      text.Options
	Documents Documents

	// TopDown, Keyed and Patch are those of [tree.Options].
	TopDown      bool
	Keyed, Patch bool `json:",omitempty"`

	// Repair mends the brackets of JSON or XML that does not parse.
	Repair bool

	// With Repair, these are as in [brackets.Options].
	Grammar, FollowIndentation bool `json:",omitempty"`
}

// Schema returns the columns of the results, without the kept ones.
func (s Scoring) Schema() []schemas.Field {
	if s.Documents.MayBeTrees() {
		schema := schemas.ScoreTrees(s.Text.Edits, s.Repair)
		if s.Patch {
			schema = slices.Insert(schema, len(schema)-1, schemas.TextField("patch", schemas.Optional))
		}
		return schema
	}
	schema := schemas.Score(s.Text.Edits)
	var more []schemas.Field
	if s.alignsPart() {
		more = append(more,
			schemas.Field{Name: "right_start", Repetition: schemas.Optional, Type: schemas.Int64},
			schemas.Field{Name: "right_end", Repetition: schemas.Optional, Type: schemas.Int64})
	}
	if s.Text.CIGAR {
		more = append(more, schemas.TextField("cigar", schemas.Optional))
	}
	return slices.Insert(schema, len(schema)-1, more...) // the error stays last
}

func (s Scoring) alignsPart() bool { return s.Text.Align != "" && s.Text.Align != text.Whole }

// checkForTrees refuses the options that only texts have.
func (s Scoring) checkForTrees() error {
	switch {
	case s.Text.Clean != nil:
		return cause.Errorf("cleaning is for texts, not trees")
	case s.alignsPart():
		return cause.Errorf("only a text can be aligned with a part of the other, not a tree")
	case s.Text.CIGAR:
		return cause.Errorf("a CIGAR is for texts, not trees")
	}
	return nil
}

// TreeScorer returns the scorer that these settings give trees. A table that
// only texts can use is an error here.
func (s Scoring) TreeScorer() (*tree.Scorer, error) {
	if err := s.checkForTrees(); err != nil {
		return nil, err
	}
	o := treeOptions(s.Text)
	o.TopDown, o.Keyed, o.Patch = s.TopDown, s.Keyed, s.Patch
	return tree.NewScorer(o)
}

// Check reports settings that are wrong, or that could have no effect.
func (s Scoring) Check() error {
	d := s.Documents
	if err := d.Check(); err != nil {
		return err
	}
	switch as := d.syntax(); {
	case s.Patch && !s.Keyed:
		return cause.Errorf("only the keyed distance gives a patch")
	case s.Keyed && d.AsColumn == "" && !as.IsJSON():
		return cause.Errorf("the keyed distance is for JSON and YAML")
	case s.Keyed && d.KeepOrder:
		return cause.Errorf("the keyed distance pairs members by key, so it cannot keep their order")
	case s.TopDown && !d.MayBeTrees():
		return cause.Errorf("TopDown is for trees; set Documents.As")
	case s.Repair && d.AsColumn == "" && as != syntax.JSON && as != syntax.XML:
		return cause.Errorf(`Repair is for JSON and XML; set Documents.As to "json" or "xml"`)
	case (s.Grammar || s.FollowIndentation) && !s.Repair:
		return cause.Errorf("Grammar and FollowIndentation say how to repair; set Repair")
	case s.Grammar && d.AsColumn == "" && as != syntax.JSON:
		return cause.Errorf(`Grammar is for JSON; set Documents.As to "json"`)
	case s.Text.Unit != "" && !d.MayBeTexts():
		return errors.New("Text.Unit is for texts; the symbols of a tree are its nodes")
	}
	_, err := text.NewScorer(s.Text)
	if err == nil && d.MayBeTrees() {
		_, err = s.TreeScorer()
	}
	return err
}

// kernelBuffers holds what stage one hands to stage two.
type kernelBuffers struct {
	// data is the kernel itself.
	data []byte

	// extra is empty for a pair of texts. For trees it holds what the result
	// needs besides the kernel: the cost of repairing each side.
	extra []byte
}

// extraBytes is the length of a tree's [kernelBuffers.extra]: two float64s.
const extraBytes = 2 * 8

// pairScorer is the two stages for one pair at a time. All transforms that take
// a [Scoring] do their work here, whether on structs or on batches. It is for one
// goroutine.
type pairScorer struct {
	settings Scoring
	texts    *text.Scorer

	// The parts for trees are made at the first tree. Where each row names its
	// syntax, a cost table that only texts can use is thus no fault until then.
	trees  func() (*tree.Scorer, error)
	parser *pairParser

	scratch kernelBuffers // for score
}

func newPairScorer(settings Scoring) (*pairScorer, error) {
	texts, err := text.NewScorer(settings.Text)
	return &pairScorer{settings: settings, texts: texts, trees: sync.OnceValues(settings.TreeScorer)}, err
}

// kernelize is stage one. It appends to k, unless it returns an error.
func (p *pairScorer) kernelize(k *kernelBuffers, in *pairRow) (err error) {
	var data []byte
	switch left, right := &in.sides[0], &in.sides[1]; {
	case in.as != "":
		return p.kernelizeTrees(k, in)
	case left.isList != right.isList:
		return errMixedPair
	case left.isList:
		data, err = p.texts.KernelizeTokens(k.data, left.symbols, right.symbols)
	default:
		data, err = p.texts.Kernelize(k.data, left.text, right.text)
	}
	if err == nil {
		k.data = data
	}
	return err
}

func (p *pairScorer) kernelizeTrees(k *kernelBuffers, in *pairRow) error {
	scorer, err := p.trees()
	if err != nil {
		return err
	}
	if p.parser == nil {
		p.parser = newPairParser(p.settings.Documents, p.settings.Text, scorer.Fold)
		p.parser.repair = p.settings.Repair
		p.parser.mending.Grammar, p.parser.mending.FollowIndentation = p.settings.Grammar, p.settings.FollowIndentation
	}
	if err := p.parser.parse(in); err != nil {
		return err
	}
	data, err := scorer.Kernelize(k.data, &p.parser.sides[0], &p.parser.sides[1])
	if err != nil {
		return err
	}
	k.data = data
	for _, cost := range p.parser.repairCosts {
		k.extra = binary.LittleEndian.AppendUint64(k.extra, math.Float64bits(cost))
	}
	return nil
}

var errForeignKernel = errors.New("the kernel is damaged, or was made by another version")

// solve is stage two. It sets all of out but the ID, unless it returns an error.
func (p *pairScorer) solve(out *Scored, k kernelBuffers) error {
	if len(k.extra) == 0 {
		result, err := p.texts.Solve(k.data)
		out.set(&result, nil)
		return err
	}
	scorer, err := p.trees()
	if err != nil {
		return err
	}
	if len(k.extra) != extraBytes {
		return errForeignKernel
	}
	result, err := scorer.Solve(k.data)
	out.set(&result.Result, result.Places)
	out.Patch = result.Patch
	out.LeftRepairCost = math.Float64frombits(binary.LittleEndian.Uint64(k.extra))
	out.RightRepairCost = math.Float64frombits(binary.LittleEndian.Uint64(k.extra[8:]))
	return err
}

// solveStored is [pairScorer.solve] for a kernel that [Reduce] made.
func (p *pairScorer) solveStored(out *Scored, kernel []byte, isTree bool) error {
	if !isTree {
		result, err := p.texts.SolveStored(kernel)
		out.set(&result, nil)
		return err
	}
	scorer, err := p.trees()
	if err != nil {
		return err
	}
	result, err := scorer.SolveStored(kernel)
	out.set(&result.Result, result.Places)
	return err
}

// score is both stages.
func (p *pairScorer) score(out *Scored, in *pairRow) error {
	k := &p.scratch
	k.data, k.extra = k.data[:0], k.extra[:0]
	err := p.kernelize(k, in)
	if err == nil {
		err = p.solve(out, *k)
	}
	if len(k.data) > hugeDocuments {
		k.data = nil
	}
	return err
}

// set copies what a scorer returned, and leaves the ID as it is.
func (s *Scored) set(r *kernels.Result, places []tree.Place) {
	s.Status, s.Distance, s.Similarity = statusOf(r.Within), r.Distance, r.Similarity
	s.LeftSize, s.RightSize, s.KernelSize = int64(r.LeftSize), int64(r.RightSize), int64(r.KernelSize)
	s.Edits, s.Places, s.Patch = r.Edits, places, ""
	s.RightStart, s.RightEnd, s.CIGAR = int64(r.RightStart), int64(r.RightEnd), r.CIGAR
	s.LeftRepairCost, s.RightRepairCost = 0, 0
}

func statusOf(within bool) string {
	if within {
		return schemas.StatusWithin
	}
	return schemas.StatusBeyond
}

// advise adds to an error of the library the flag that would mend it.
func advise(err error) error {
	if errors.Is(err, text.ErrInvalidUTF8) {
		return cause.Errorf("%w; compare bytes, or save the file as UTF-8", err)
	}
	return err
}
