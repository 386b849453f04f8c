package rules

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/weights"
	"github.com/editbeam/editbeam/kernels/text"
)

// maxAllPairs is the most named symbols of which every pair is checked.
const maxAllPairs = 500

// chainFinder looks for cascades that undercut single edits.
type chainFinder struct {
	scorer *cascader
	spell  func(text string) string
	lines  []string
}

// newChainFinder takes a table whose strings are whole symbols.
func newChainFinder(t *costs.Table, spell func(string) string) (*chainFinder, error) {
	scorer, err := newCascader(text.Options{Costs: t, Unit: text.Word, Edits: true})
	return &chainFinder{scorer: scorer, spell: spell}, err
}

// try returns the cheapest way from one side to the other. It adds a line if
// that is cheaper than both the listed cost and known, a chain already reported.
func (f *chainFinder) try(what string, from, to []string, listed, known float64) float64 {
	r, err := f.scorer.ScoreTokens(from, to)
	if err != nil || len(r.Edits) < 2 || r.Distance >= min(listed, known) {
		return min(listed, known)
	}
	var steps []string
	for _, e := range r.Edits {
		var step string
		switch {
		case e.From == "":
			step = "insert " + f.spell(e.To)
		case e.To == "":
			step = "delete " + f.spell(e.From)
		default:
			step = f.spell(e.From) + " to " + f.spell(e.To)
		}
		steps = append(steps, fmt.Sprintf("%s (%s)", step, decimal(e.Cost)))
	}
	f.lines = append(f.lines, fmt.Sprintf("%s costs %s, but this chain costs %s: %s", what, decimal(listed), decimal(r.Distance), strings.Join(steps, ", ")))
	return r.Distance
}

func decimal(cost float64) string {
	if math.IsInf(cost, 1) {
		return "inf"
	}
	return strconv.FormatFloat(cost, 'f', -1, 64)
}

// findChains returns the lines of [Explanation.Chains], and what it could not check.
func findChains(t *costs.Table, table *weights.Table, split symbols.Splitter) (lines []string, skipped string) {
	// Each symbol goes by a number, which is one word whatever the symbol is.
	number, named := map[string]string{}, map[string]string{}
	words := func(side []string) (all []string) {
		for _, symbol := range side {
			if number[symbol] == "" {
				number[symbol] = strconv.Itoa(len(named))
				named[number[symbol]] = symbol
			}
			all = append(all, number[symbol])
		}
		return all
	}
	spell := func(text string) string {
		side := strings.Fields(text)
		for i, word := range side {
			symbol, ok := named[word]
			if word == "x" {
				return "a symbol"
			} else if !ok {
				return "another symbol"
			}
			side[i] = symbol
		}
		return strconv.Quote(split.Join(side))
	}
	numbered := &costs.Table{Insert: table.Float(table.Insert), Delete: table.Float(table.Delete), Substitute: table.Float(table.Substitute)}
	defaults, listed := *numbered, map[string]bool{}
	for _, r := range table.Rules {
		from, to := words(r.From), words(r.To)
		if listed[fmt.Sprint(from, to)] = true; kind(r) != generalRule {
			numbered.Rules = append(numbered.Rules, costs.Rule{From: from, To: to, Cost: table.Float(r.Cost)})
		}
	}
	f, err := newChainFinder(numbered, spell)
	if err != nil {
		return nil, fmt.Sprintf("Chains of edits were not checked: %v.", err)
	}
	for _, r := range table.Rules {
		f.try(r.Typed.String(), words(r.From), words(r.To), table.Float(r.Cost), math.Inf(1))
	}
	x, y := []string{"x"}, []string{"y"} // no rule names these
	insert := f.try("insert", nil, x, defaults.Insert, math.Inf(1))
	remove := f.try("delete", x, nil, defaults.Delete, math.Inf(1))
	substitute := f.try("substitute", x, y, defaults.Substitute, math.Inf(1))
	if t.Transpose != nil {
		f.try("transpose", []string{"x", "y"}, []string{"y", "x"}, table.Float(table.Transpose), math.Inf(1))
	}

	byDefault := func(what string, from, to []string, cost, known float64) {
		if !listed[fmt.Sprint(from, to)] && !slices.Equal(from, to) {
			f.try("by default, "+what, from, to, cost, known)
		}
	}
	all := slices.Sorted(maps.Keys(number))
	for _, symbol := range all {
		a := []string{number[symbol]}
		byDefault("inserting "+spell(a[0]), nil, a, defaults.Insert, insert)
		byDefault("deleting "+spell(a[0]), a, nil, defaults.Delete, remove)
		for _, other := range all {
			if len(all) > maxAllPairs {
				skipped = fmt.Sprintf("The rules name more than %d symbols, so the default substitutions between them were not checked.", maxAllPairs)
				break
			}
			byDefault(spell(a[0])+" to "+spell(number[other]), a, []string{number[other]}, defaults.Substitute, substitute)
		}
	}
	return append(f.lines, classChains(t, defaults)...), skipped
}

// classChains checks the costs of kinds of tree node, as rules about two nodes
// of each kind.
func classChains(t *costs.Table, nodes costs.Table) []string {
	for _, name := range slices.Sorted(maps.Keys(t.Classes)) {
		c, a, b := t.Classes[name], []string{name}, []string{name + "'"}
		add := func(key string, cost *float64, from, to, twinFrom, twinTo []string) {
			if cost != nil {
				nodes.Rules = append(nodes.Rules,
					costs.Rule{From: from, To: to, Cost: *cost, Source: name + "." + key}, costs.Rule{From: twinFrom, To: twinTo, Cost: *cost})
			}
		}
		add("insert", c.Insert, nil, a, nil, b)
		add("delete", c.Delete, a, nil, b, nil)
		add("substitute", c.Substitute, a, b, b, a)
	}
	f, err := newChainFinder(&nodes, func(word string) string {
		if word == "?" {
			return "a node of another class"
		}
		return strings.TrimSuffix(word, "'")
	})
	if err != nil {
		return nil // the costs were checked with the table's
	}
	for _, r := range nodes.Rules {
		if r.Source != "" {
			f.try("in trees, "+r.Source, r.From, r.To, r.Cost, math.Inf(1))
		}
	}
	return f.lines
}
