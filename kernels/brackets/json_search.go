package brackets

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/dyck"
)

// lookBack is how many tokens before a syntax error are tried as the place of
// the fault. The openers around them are tried as well, however far back.
const lookBack = 12

// workPerBracket is what the search may spend, besides three passes over the
// text, for each bracket that is left unmatched: about a millisecond.
const workPerBracket = 1 << 16

// search looks for edits that cost the known distance and give valid JSON. It
// parses up to an error, tries the edits nearby, and goes on from each one that
// leaves the rest of the brackets affordable. It chooses among the cheapest
// repairs only, so giving up never changes a distance.
type search struct {
	grammar
	r       *Repairer
	k       *kernel
	starts  []int // of the kernel's checkpoints
	work    int   // what is left, roughly in bytes parsed
	splices []splice
	rest    []dyck.Sym
}

// validJSON returns splices of the given cost that make body valid, if it finds any.
func (r *Repairer) validJSON(k *kernel, body string, cost int64) ([]splice, bool) {
	if len(k.offsets) == 0 {
		return nil, parsesAsJSON(body)
	}
	g, p := newGrammar(body)
	s := search{grammar: g, r: r, k: k, starts: k.checkpointStarts(), work: 3*len(body) + workPerBracket*min(len(k.offsets), 1024)}
	found := s.from(p, cost)
	return s.splices, found && utf8.ValidString(body)
}

// step is an edit at a place, and the place after it.
type step struct {
	splice
	next place
}

// from reports whether edits from p on, within budget, make the text valid.
func (s *search) from(p place, budget int64) bool {
	marks, how := []place{s.keep(p)}, paused
	for how == paused {
		if p, how = s.run(p, p.at+stride/2); how == paused {
			marks = append(marks, s.keep(p))
		}
	}
	s.keep(p)
	s.work -= p.at - marks[0].at
	switch {
	case how == parsed:
		return true
	case how == garbled:
		s.work = -1
		return false
	case p.at == len(s.text):
		if affordable, valid := s.closeAll(p, budget); affordable {
			return valid
		}
	}

	// Edits that get the parser past the error come first.
	steps := s.steps(s.sites(marks, p), budget)
	var others []step
	for _, st := range steps {
		after, how := s.run(st.next, p.at+1)
		if s.work -= after.at - st.next.at; how == stuck && after.at <= p.at {
			others = append(others, st)
		} else if s.take(st, budget) {
			return true
		}
		if s.work < 0 {
			return false
		}
	}
	return slices.ContainsFunc(others, func(st step) bool { return s.take(st, budget) })
}

func (s *search) take(st step, budget int64) bool {
	if s.work < 0 || !s.affords(st.next, budget-st.cost) {
		return false
	}
	s.splices = append(s.splices, st.splice)
	if s.from(st.next, budget-st.cost) {
		return true
	}
	s.splices = s.splices[:len(s.splices)-1]
	return false
}

// closeAll closes whatever is open at the end of the text. If that is within
// budget, nothing else is tried even where it is not valid: a text that was cut
// off after {"key" is not to lose its brace.
func (s *search) closeAll(p place, budget int64) (affordable, valid bool) {
	depth := 0
	for top := p.top; top != 0 && int64(depth) <= budget; top = s.frames[top].parent {
		depth++
	}
	closers := slices.Grow(s.splices, min(depth, s.k.maxEdits()))
	for top := p.top; top != 0 && budget >= 0; top = s.frames[top].parent {
		if len(closers) == s.k.maxEdits() {
			return true, false
		}
		x := s.frames[top].sym.Partner()
		closers = append(closers, splice{at: p.at, end: p.at, to: s.r.kinds.spell(x), cost: s.r.costs.Edit(dyck.None, x)})
		budget -= closers[len(closers)-1].cost
	}
	s.work -= len(closers) - len(s.splices)
	if valid = budget >= 0 && p.want.takesCloser(); valid {
		s.splices = closers
	}
	return budget >= 0, valid
}

// sites returns the places worth an edit, from the error backwards. marks are
// places on the way to it, the first being the earliest that may be edited.
func (s *search) sites(marks []place, failed place) []place {
	var sites []place
	for m := len(marks) - 1; m >= 0 && len(sites) < lookBack; m-- {
		end := failed.at
		if m+1 < len(marks) {
			end = marks[m+1].at
		}
		var stretch []place
		for p, _ := s.run(marks[m], 0); p.at < end; p, _ = s.run(p, p.at+1) {
			stretch = append(stretch, s.keep(p))
		}
		s.work -= 2 * (end - marks[m].at)
		sites = append(stretch[max(0, len(stretch)+len(sites)-lookBack):], sites...)
	}
	sites = append(sites, failed)
	slices.Reverse(sites)

	var openers []int
	for _, p := range sites {
		if at := int(s.frames[p.top].at); p.top != 0 && marks[0].at <= at && at < sites[len(sites)-1].at {
			openers = append(openers, at)
		}
	}
	slices.Sort(openers)
	for _, at := range slices.Backward(slices.Compact(openers)) {
		m, _ := slices.BinarySearchFunc(marks, at+1, func(p place, at int) int { return p.at - at })
		p, _ := s.run(marks[m-1], at)
		sites = append(sites, s.keep(p))
		s.work -= stride
	}
	return sites
}

// steps returns the edits that the grammar allows at the sites: first those that
// insert or change a closer, then those that delete one, and then the rest.
func (s *search) steps(sites []place, budget int64) []step {
	var ranked [4][]step
	for _, p := range sites {
		offer := func(from, to dyck.Sym) {
			cost := s.r.costs.Edit(from, to)
			if from == to || cost > budget {
				return
			}
			st := step{splice{at: p.at, end: p.at, cost: cost}, p}
			if to != dyck.None {
				next, ok := s.bracket(p, to)
				if !ok {
					return
				}
				st.to, st.next = s.r.kinds.spell(to), next
			}
			if from != dyck.None {
				st.end++
				st.next.at++
			}
			s.keep(st.next)
			rank := min(dyck.Offence(from, to), 3)
			ranked[rank] = append(ranked[rank], st)
		}
		for to := range closeObject + 1 {
			offer(dyck.None, to)
		}
		if p.at < len(s.text) && strings.IndexByte("[]{}", s.text[p.at]) >= 0 {
			for _, to := range []dyck.Sym{closeArray, closeObject, dyck.None, openArray, openObject} {
				offer(jsonSym(s.text[p.at]), to)
			}
		}
		s.work -= 16
	}
	return slices.Concat(ranked[:]...)
}

// affords reports whether the brackets from p on can be balanced within budget.
func (s *search) affords(p place, budget int64) bool {
	if !s.r.costs.Cancels {
		s.work -= stride / 8
		return true
	}
	rest := s.rest[:0]
	for top := p.top; top != 0; top = s.frames[top].parent {
		rest = append(rest, s.frames[top].sym)
	}
	slices.Reverse(rest)
	open := len(rest)
	rest = s.k.unmatchedFrom(rest, s.starts, p.at)
	s.rest = rest
	s.work -= min(p.at, stride/2) + 64 + 4*len(rest)
	cancelled := 0
	for cancelled < open && open+cancelled < len(rest) && rest[open+cancelled] == rest[open-1-cancelled].Partner() {
		cancelled++
	}
	effort := dyck.Effort{Steps: s.work / 4}
	_, within, _ := s.r.costs.Shrink(slices.Delete(rest, open-cancelled, open+cancelled), budget, &effort).Solve()
	s.work = 4 * effort.Steps
	return within
}
