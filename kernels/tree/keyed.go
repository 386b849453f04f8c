package tree

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/abridge"
	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/graded"
	"github.com/editbeam/editbeam/kernels/internal/keyed"
	"github.com/editbeam/editbeam/kernels/internal/ted"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
)

// scoreKeyed is [Scorer.Score] for the keyed distance.
func (s *Scorer) scoreKeyed(left, right *forest.Forest) (result Result, err error) {
	defer s.release(left.Len() + right.Len())
	p, err := s.loadKeyed(left, right)
	if err != nil {
		return Result{}, err
	}
	result.LeftSize, result.RightSize = p.compared[0].Len(), p.compared[1].Len()
	scale := ticks.Max(s.total(p.compared[0], s.costs.Delete), s.total(p.compared[1], s.costs.Insert))
	solve := func() error {
		bound := s.bounds.Of(scale)
		distance, err := s.keyed.Distance(bound)
		if err != nil {
			return err
		} else if distance > bound {
			return s.checkBeyond(bound, result.LeftSize+result.RightSize)
		}
		result.Within, result.Distance, result.Similarity = true, s.costs.Ticks.Float(distance), scale.Similarity(distance)
		if s.options.Edits || s.options.Patch {
			return s.describeKeyed(&result, p, distance)
		}
		return nil
	}
	if s.keyed.Load(p.compared[0], p.compared[1]); s.costs.GradedClass != "" {
		err = s.graded.Labels.Run(solve)
	} else {
		err = solve()
	}
	if errors.Is(err, keyed.ErrWork) || errors.Is(err, graded.ErrWork) {
		err = errWork
	}
	if err != nil {
		return Result{}, err
	}
	return result, nil
}

// loadKeyed is [Scorer.load] for JSON. Of the members with one key it keeps the
// last, as the programs that apply patches do.
func (s *Scorer) loadKeyed(left, right *forest.Forest) (pair, error) {
	p, err := s.load(left, right)
	if err != nil {
		return p, err
	}
	written := p.written
	for side, f := range p.written {
		repeating, err := keyed.Check(p.compared[side])
		if errors.Is(err, keyed.ErrDepth) {
			err = fmt.Errorf("%w: %w", ErrLimit, err)
		}
		if err != nil {
			return p, fmt.Errorf("%s: %w", [2]string{"left", "right"}[side], err)
		}
		overridden := map[int]bool{}
		for _, object := range repeating {
			last := map[string]int{}
			for v := object + 1; v < object+f.Size(object); v += f.Size(v) {
				if before, ok := last[string(f.Label(v))]; ok {
					overridden[before] = true
				}
				last[string(f.Label(v))] = v
			}
		}
		if len(overridden) > 0 {
			written[side] = new(forest.Forest)
			f.Prune(written[side], func(v, _, _ int) bool { return overridden[v] })
		}
	}
	if written == p.written {
		return p, nil
	}
	return s.load(written[0], written[1])
}

// describeKeyed gives the result its edits and its patch, as far as they are wanted.
func (s *Scorer) describeKeyed(result *Result, p pair, distance int64) error {
	w := keyedScript{Scorer: s, trees: p.compared, result: result, room: maxScriptBytes}
	patch := []byte{'['}
	err := s.keyed.Script(distance, func(c keyed.Change) {
		if w.room < len(patch) {
			return
		}
		if w.add(c); s.options.Patch {
			if len(patch) > 1 {
				patch = append(patch, ',')
			}
			patch = keyed.AppendOperation(patch, c, p.written[0], p.written[1])
		}
	})
	for side := 0; side < 2 && err == nil && w.room >= len(patch); side++ {
		w.addPaths(p.written[side], side == 1)
	}
	switch {
	case err != nil:
		return err
	case w.room < len(patch):
		return errLongScript
	case w.sum != distance:
		return check.Failed("the edits cost %v, and the distance is %v", s.costs.Ticks.Float(w.sum), result.Distance)
	case s.options.Patch:
		result.Patch = string(append(patch, ']'))
	}
	return nil
}

// keyedScript turns changes into edits.
type keyedScript struct {
	*Scorer
	trees  [2]*forest.Forest
	result *Result
	sum    int64
	room   int // in bytes
}

func (w *keyedScript) add(c keyed.Change) {
	at := keyed.Stop{Parent: -1}
	if len(c.Route) > 0 {
		at = c.Route[len(c.Route)-1]
	}
	if c.Left >= 0 && c.Right >= 0 && at.Right != c.Right { // the values of a member
		at = keyed.Stop{Left: c.Left, Right: c.Right, Parent: at.Right}
	}
	e := kernels.Edit{LeftPos: at.Left, RightPos: at.Right}
	if c.Relabel {
		e.Op = kernels.Substitute
		w.put(e, Place{}, w.keyed.Relabel(c.Left, c.Right))
		return
	}
	if c.Left >= 0 {
		e.Op = kernels.Delete
		w.put(e, Place{Nodes: w.trees[0].Size(c.Left)}, w.keyed.Gap(0, c.Left))
		e.LeftPos += w.trees[0].Size(c.Left)
	}
	if c.Right >= 0 {
		e.Op = kernels.Insert
		w.put(e, Place{Nodes: w.trees[1].Size(c.Right), Parent: at.Parent, Index: at.Index}, w.keyed.Gap(1, c.Right))
	}
}

// put fills in the labels, the kinds and the cost of an edit, and adds it.
func (w *keyedScript) put(e kernels.Edit, p Place, cost int64) {
	if w.sum = min(w.sum+cost, ted.Inf); !w.options.Edits {
		return
	}
	spell := func(f *forest.Forest, v int) (string, forest.Kind) {
		if f.Size(v) == 1 {
			return string(f.Label(v)), f.Kind(v)
		}
		return string(keyed.AppendJSON(nil, f, v)), f.Kind(v)
	}
	if e.Op != kernels.Insert {
		e.From, p.FromKind = spell(w.trees[0], e.LeftPos)
	}
	if e.Op != kernels.Delete {
		e.To, p.ToKind = spell(w.trees[1], e.RightPos)
	}
	e.Cost, w.room = w.costs.Ticks.Float(cost), w.room-editBytes-len(e.From)-len(e.To)
	w.result.Edits, w.result.Places = append(w.result.Edits, e), append(w.result.Places, p)
}

// addPaths gives the insertions their paths in right, or the other edits theirs in left.
func (w *keyedScript) addPaths(f *forest.Forest, insertions bool) {
	var nodes, edits []int
	for i, e := range w.result.Edits {
		if e.Op == kernels.Insert && insertions {
			nodes, edits = append(nodes, e.RightPos), append(edits, i)
		} else if e.Op != kernels.Insert && !insertions {
			nodes, edits = append(nodes, e.LeftPos), append(edits, i)
		}
	}
	for path := range f.FullPaths(nodes) {
		p := &w.result.Places[edits[0]]
		p.Path, edits = abridge.Path(path), edits[1:]
		if w.room -= len(p.Path); w.room < 0 {
			return
		}
	}
}

// The keyed distance is found in stage one, so its kernel is the result itself.

var keyedOps = []kernels.Op{kernels.Insert, kernels.Delete, kernels.Substitute}

func appendResult(dst []byte, r *Result) []byte {
	text := func(s string) { dst = append(varint.Append(dst, len(s)), s...) }
	number := func(n float64) { dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(n)) }
	if dst = varint.Append(append(dst, tagResult), r.LeftSize, r.RightSize); !r.Within {
		return dst
	}
	number(r.Distance)
	number(r.Similarity)
	text(r.Patch)
	for i, e := range r.Edits {
		p := &r.Places[i]
		dst = varint.Append(dst, slices.Index(keyedOps, e.Op), e.LeftPos, e.RightPos, int(p.FromKind), int(p.ToKind), p.Parent+1, p.Index, p.Nodes)
		text(e.From)
		text(e.To)
		text(p.Path)
		number(e.Cost)
	}
	return dst
}

func readResult(kernel []byte) (result Result, err error) {
	r := varint.NewReader(kernel)
	node := func() int { return r.Int(forest.MaxNodes) }
	text := func() string { return string(r.Bytes(r.Count())) }
	number := func() float64 { return math.Float64frombits(r.Fixed64()) }
	r.Check(r.Int(math.MaxInt8) == tagResult)
	result.LeftSize, result.RightSize = node(), node()
	if result.Within = r.Len() > 0; result.Within {
		result.Distance, result.Similarity, result.Patch = number(), number(), text()
	}
	for r.Len() > 0 && r.OK() {
		e := kernels.Edit{Op: keyedOps[r.Int(len(keyedOps)-1)], LeftPos: node(), RightPos: node()}
		p := Place{FromKind: forest.Kind(r.Int(kinds - 1)), ToKind: forest.Kind(r.Int(kinds - 1)), Parent: node() - 1, Index: node(), Nodes: node()}
		e.From, e.To, p.Path, e.Cost = text(), text(), text(), number()
		result.Edits, result.Places = append(result.Edits, e), append(result.Places, p)
	}
	if !r.OK() {
		return Result{}, errCorrupt
	}
	return result, nil
}
