package tree

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/ted"
)

// maxScriptBytes limits one script, each edit of which takes about editBytes
// besides its labels and its path.
const (
	maxScriptBytes = 1 << 30
	editBytes      = 128
)

var errLongScript = fmt.Errorf("%w: the edit script takes more than %d GiB", ErrLimit, maxScriptBytes>>30)

// change is an edit by the numbers of its nodes in the pair, and by their
// symbols in the kernel. The side that an edit does not have is -1.
type change struct{ nodes, symbols [2]int }

func (k *kernel) appendChanges(changes []change, p piece, script []ted.Edit) []change {
	for _, e := range script {
		c := change{[2]int{-1, -1}, [2]int{-1, -1}}
		for side, v := range [2]int32{e.Left, e.Right} {
			if at := p.sides[side].from + int(v); v >= 0 {
				c.nodes[side], c.symbols[side] = int(k.nodes[at]), int(k.symbols[at])
			}
		}
		changes = append(changes, c)
	}
	return changes
}

// inOrder yields the changes from left to right, each with the number of nodes
// of each side that come before it. Deletions go before insertions.
func inOrder(changes []change, yield func(c change, before [2]int) bool) {
	var queues [2][]change
	for side := range queues {
		queues[side] = slices.DeleteFunc(slices.Clone(changes), func(c change) bool { return c.nodes[side] < 0 })
		slices.SortFunc(queues[side], func(a, b change) int { return cmp.Compare(a.nodes[side], b.nodes[side]) })
	}
	var at [2]int
	for len(queues[0])+len(queues[1]) > 0 {
		matches := [2]int{2 * forest.MaxNodes, 2 * forest.MaxNodes} // before the next change on each side
		for side, queue := range queues {
			if len(queue) > 0 {
				matches[side] = queue[0].nodes[side] - at[side]
			}
		}
		next := 1
		if matches[0] < matches[1] || matches[0] == matches[1] && queues[0][0].nodes[1] < 0 {
			next = 0
		}
		c := queues[next][0]
		at = [2]int{at[0] + matches[next], at[1] + matches[next]}
		if !yield(c, at) {
			return
		}
		for side, queue := range queues {
			if c.nodes[side] >= 0 && len(queue) > 0 {
				queues[side], at[side] = queue[1:], at[side]+1
			}
		}
	}
}

// describe gives the result its edits and their places. Their costs must add
// up to distance.
func (s *Scorer) describe(result *Result, changes []change, distance int64) (err error) {
	k := &s.kernel
	left := sites{Reader: varint.NewReader(k.sites[0])}
	right := sites{Reader: varint.NewReader(k.sites[1]), withFamilies: true}
	room, sum := maxScriptBytes, int64(0)
	inOrder(changes, func(c change, before [2]int) bool {
		e, p := kernels.Edit{LeftPos: before[0], RightPos: before[1]}, Place{}
		from, to := c.symbols[0], c.symbols[1]
		if from >= 0 {
			e.From, p.FromKind, p.Path = strings.Clone(k.labels[from].text), k.labels[from].kind, left.find(c.nodes[0]).path
		}
		if to >= 0 {
			e.To, p.ToKind = strings.Clone(k.labels[to].text), k.labels[to].kind
		}
		var cost int64
		switch {
		case to < 0:
			e.Op, cost = kernels.Delete, s.costs.Delete(k.tariffs[from])
		case from < 0:
			e.Op, cost = kernels.Insert, s.costs.Insert(k.tariffs[to])
			at := right.find(c.nodes[1])
			p.Path, p.Parent, p.Index, p.Children = at.path, at.parent, at.index, at.children
		case s.solver.Prices != nil:
			e.Op, cost = kernels.Substitute, s.graded.Relabel(int32(from), int32(to), ted.Inf)
		default:
			e.Op, cost = kernels.Substitute, s.costs.Substitute(k.tariffs[from], k.tariffs[to])
		}
		e.Cost, sum = s.costs.Ticks.Float(cost), min(sum+cost, ted.Inf)
		result.Edits, result.Places = append(result.Edits, e), append(result.Places, p)
		room -= editBytes + len(e.From) + len(e.To) + len(p.Path)
		return room >= 0
	})
	switch {
	case !left.OK() || !right.OK():
		*result, err = Result{}, errCorrupt
	case room < 0:
		*result, err = Result{}, errLongScript
	case sum != distance:
		*result, err = Result{}, check.Failed("the edits cost %v, and the distance is %v", s.costs.Ticks.Float(sum), result.Distance)
	default:
		countAdopted(result)
	}
	return err
}

// countAdopted turns the children that each inserted node ends up with into
// those that it adopts. A child that is inserted later is not there yet; the
// nodes that it will adopt are.
func countAdopted(result *Result) {
	extra := map[int]int{} // by node of right
	for i, e := range slices.Backward(result.Edits) {
		if p := &result.Places[i]; e.Op == kernels.Insert {
			p.Children += extra[e.RightPos]
			extra[p.Parent] += p.Children - 1
		}
	}
}
