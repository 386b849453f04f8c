package jsonmend

import (
	"fmt"
	"strings"

	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// kind is what a token is to the grammar.
type kind uint8

const (
	openArray kind = iota
	closeArray
	openObject
	closeObject
	comma
	colon
	str      // a key or a value
	scalar   // a number, true, false or null
	noise    // a comment, or anything else that can only be deleted
	half     // a member without a value, which is deleted
	lastHalf // the same at the end of the text, where } takes its place
	items    // a stretch of an array's items, with the commas between them
	members  // the same of an object
	kinds
)

// marks spells the kinds up to colon, and then the quote of a string.
const marks = `[]{},:"`

func (k kind) isBracket() bool { return k <= closeObject }
func (k kind) opens() bool     { return k == openArray || k == openObject }
func (k kind) closes() bool    { return k == closeArray || k == closeObject }
func (k kind) isStretch() bool { return k == items || k == members }

// other returns the bracket of the other sort that faces the same way.
func (k kind) other() kind { return k ^ 2 }

// rise returns how much deeper a text is after a token.
func (k kind) rise() int64 {
	switch {
	case k.opens():
		return 1
	case k.closes() || k == lastHalf:
		return -1
	}
	return 0
}

// maxTicks keeps the cost of deleting every token of 2 GiB below [weights.Inf].
const maxTicks = 1 << 27

// Prices are the costs of the edits, in ticks. They do not change once made.
type Prices struct {
	insert, remove     [len(marks)]int64
	swap               [closeObject + 1]int64 // of a bracket for its other
	delete, substitute int64

	cheapest, dearest int64 // of those above
	perLevel          int64 // the cheapest insertion or deletion of a bracket

	// inserting holds, for each slope, the cheapest insertions from want to want.
	inserting [len(slopes)][wants][wants]int64
}

// NewPrices takes what applies to JSON from a cost table, and refuses the rest.
func NewPrices(w *weights.Table) (*Prices, error) {
	p := &Prices{delete: w.Delete, substitute: w.Substitute, cheapest: maxTicks, perLevel: maxTicks}
	admit := func(name string, cost int64) error {
		switch {
		case cost == 0 || cost >= weights.Inf:
			return fmt.Errorf("%s: with --grammar no edit can be free or forbidden, so the cost cannot be %v", name, w.Float(cost))
		case cost > maxTicks:
			return fmt.Errorf("%s: with --grammar a cost can be at most %d times the step between costs, which is %v here", name, maxTicks, w.Float(1))
		}
		p.cheapest, p.dearest = min(p.cheapest, cost), max(p.dearest, cost)
		return nil
	}
	for n, cost := range []int64{w.Insert, w.Delete, w.Substitute} {
		if err := admit([]string{"insert", "delete", "substitute"}[n], cost); err != nil {
			return nil, err
		}
	}
	for k := range marks {
		p.insert[k], p.remove[k] = w.Insert, w.Delete
	}
	for k := range p.swap {
		p.swap[k] = w.Substitute
	}
	for _, rule := range w.Rules {
		price := p.named(rule)
		if price == nil {
			return nil, fmt.Errorf("%v: with --grammar a rule can insert or delete one of %s, or turn [ and { or ] and } into each other", rule.Typed, marks)
		}
		if err := admit(rule.Typed.String(), rule.Cost); err != nil {
			return nil, err
		}
		*price = rule.Cost
	}
	for k := range closeObject + 1 {
		p.perLevel = min(p.perLevel, p.insert[k], p.remove[k])
	}
	p.chainInsertions()
	return p, nil
}

// named returns the price that a rule sets, or nil if there is no such edit.
func (p *Prices) named(rule weights.Rule) *int64 {
	mark := func(side []string) int {
		if len(side) != 1 || len(side[0]) != 1 {
			return -1
		}
		return strings.Index(marks, side[0])
	}
	switch from, to := mark(rule.From), mark(rule.To); {
	case len(rule.From) == 0 && to >= 0:
		return &p.insert[to]
	case len(rule.To) == 0 && from >= 0:
		return &p.remove[from]
	case from >= 0 && kind(from).isBracket() && to == int(kind(from).other()):
		return &p.swap[from]
	}
	return nil
}

// drop returns the cost of deleting a token. Data costs by the byte, and two
// more, so that even one letter is cheaper to quote than to lose.
func (p *Prices) drop(t *token) int64 {
	switch {
	case t.kind == str || t.kind == scalar:
		return p.delete * int64(t.end-t.at+2)
	case t.kind == noise:
		return t.cost
	case t.form == respelled:
		return p.delete
	}
	return p.remove[t.kind]
}
