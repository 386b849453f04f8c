// Package costs reads and checks cost tables: what it costs to insert, delete
// or substitute each symbol.
//
// Costs are decimals. Every algorithm rounds them to six places and adds them
// as integers, so three edits of 0.1 cost exactly 0.3 on every machine. They
// need not be symmetric or obey the triangle inequality. +Inf forbids an edit.
package costs

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// maxCost is the dearest finite cost. Millionths of it, and of a distance of
// a few times as much, are still exact in a float64.
const maxCost = 1e9

// classNames are the kinds of tree node.
var classNames = []string{"object", "array", "key", "value", "element", "attribute", "text"}

// Table is a cost table. Its zero value makes every edit free: to write one in
// Go, start from [Unit].
type Table struct {
	// Insert, Delete and Substitute are the costs of whatever no rule names.
	Insert, Delete, Substitute float64

	// GapOpen is paid once for each run of insertions and once for each run of
	// deletions, on top of the costs of their symbols. It is for texts only.
	GapOpen float64

	// Transpose, if set, is the cost of swapping two neighbours.
	Transpose *float64

	// Symmetric adds the reverse of each rule whose reverse is not listed.
	Symmetric bool

	Rules []Rule

	// Classes holds costs by kind of tree node: object, array, key, value,
	// element, attribute or text. A rule beats a class, and a class a default.
	Classes map[string]Class
}

// Rule is the cost of turning From into To. An empty From makes it an
// insertion, and an empty To a deletion.
type Rule struct {
	// From and To are text as typed. Each string is one whole word, line,
	// token or label, or else as many symbols as it has bytes, code points or
	// graphemes.
	From, To []string

	Cost float64

	// Source says where the rule was written, such as "costs.yaml:7". It is
	// used in messages only.
	Source string
}

// Class holds the costs of one kind of tree node. Substitute applies between
// two nodes of that kind. A nil cost leaves the table's default in force.
type Class struct {
	Insert, Delete, Substitute *float64

	// Graded multiplies the cost of a substitution within the class by the
	// Levenshtein distance of the two labels over the longer length, both in code
	// points. The product is rounded to six places.
	Graded bool
}

// Unit returns a new table in which every edit costs 1.
func Unit() *Table {
	return &Table{Insert: 1, Delete: 1, Substitute: 1}
}

// String describes the rule for a message, with its source if it has one.
func (r Rule) String() string {
	s := fmt.Sprintf("rule %s to %s", quoteSide(r.From), quoteSide(r.To))
	if r.Source != "" {
		s = r.Source + ": " + s
	}
	return s
}

func quoteSide(side []string) string {
	switch {
	case len(side) == 0:
		return `""`
	case len(side) == 1 && side[0] != "":
		return strconv.Quote(side[0])
	}
	return fmt.Sprintf("%q", side)
}

// Check reports the first fault in t: a cost that is negative, not a number or
// too large, an unknown class, a graded class without substitutions, or two rules
// in conflict. Tables from [Parse] and [Load] have passed it.
func (t *Table) Check() error {
	named := map[string]*float64{
		"insert": &t.Insert, "delete": &t.Delete, "substitute": &t.Substitute, "transpose": t.Transpose,
		"gap_open": &t.GapOpen,
	}
	for _, name := range slices.Sorted(maps.Keys(t.Classes)) {
		if !slices.Contains(classNames, name) {
			return fmt.Errorf("unknown class %q; the classes are %s", name, strings.Join(classNames, ", "))
		}
		c := t.Classes[name]
		named[name+".insert"], named[name+".delete"], named[name+".substitute"] = c.Insert, c.Delete, c.Substitute
		if c.Graded && math.IsInf(*cmp.Or(c.Substitute, &t.Substitute), 1) {
			return fmt.Errorf("%s.graded scales the cost of a substitution, which is inf; give the class a finite substitute", name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(named)) {
		if c := named[name]; c != nil {
			if err := checkCost(*c); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	if math.IsInf(t.GapOpen, 1) {
		return errInfiniteGap
	}
	return checkRules(t.Rules)
}

var errInfiniteGap = errors.New("gap_open cannot be inf; to forbid gaps, set insert and delete to inf")

func checkRules(rules []Rule) error {
	seen := make(map[string]int, len(rules))
	var key []byte
	for i, r := range rules {
		if err := checkCost(r.Cost); err != nil {
			return fmt.Errorf("%v: %w", r, err)
		}
		if slices.Equal(r.From, r.To) && r.Cost != 0 {
			return fmt.Errorf("%v changes nothing, so it cannot cost %v", r, r.Cost)
		}
		key = symbols.AppendKey(key[:0], r.From, r.To)
		if first, ok := seen[string(key)]; ok && rules[first].Cost != r.Cost {
			return fmt.Errorf("%v costs %v, but %v costs %v", r, r.Cost, rules[first], rules[first].Cost)
		}
		seen[string(key)] = i
	}
	return nil
}

func checkCost(c float64) error {
	switch {
	case math.IsNaN(c):
		return errors.New("a cost cannot be NaN")
	case c < 0:
		return fmt.Errorf("a cost cannot be negative, and this is %v", c)
	case c > maxCost && !math.IsInf(c, 1):
		return fmt.Errorf("a cost can be at most %.0f, and this is %v; write inf to forbid an edit", maxCost, c)
	}
	return nil
}
