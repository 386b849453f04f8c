package costs

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// YAML writes t as a cost file that [Parse] reads back, one rule to a line.
// Symbols that a terminal would not just show are escaped. They must be UTF-8.
func (t *Table) YAML() []byte {
	out := fmt.Appendf(nil, "version: %d\n", version)
	for _, field := range append(yamlGaps(Class{&t.Insert, &t.Delete, &t.Substitute}), yamlField("transpose", t.Transpose)...) {
		out = fmt.Appendln(out, field)
	}
	if t.Symmetric {
		out = append(out, "symmetric: true\n"...)
	}
	if len(t.Rules) > 0 {
		out = append(out, "rules:\n"...)
	}
	for _, r := range t.Rules {
		out = fmt.Appendf(out, "  - {from: %s, to: %s, %s}\n", yamlSide(r.From), yamlSide(r.To), yamlField("cost", &r.Cost)[0])
	}
	if len(t.Classes) > 0 {
		out = append(out, "classes:\n"...)
	}
	for _, name := range slices.Sorted(maps.Keys(t.Classes)) {
		out = fmt.Appendf(out, "  %s: {%s}\n", name, strings.Join(yamlGaps(t.Classes[name]), ", "))
	}
	return out
}

func yamlGaps(c Class) []string {
	return slices.Concat(yamlField("insert", c.Insert), yamlField("delete", c.Delete), yamlField("substitute", c.Substitute))
}

// yamlField returns "key: cost", or nothing for a nil cost.
func yamlField(key string, cost *float64) []string {
	switch c := jsonCost(cost).(type) {
	case float64:
		return []string{key + ": " + strconv.FormatFloat(c, 'f', -1, 64)}
	case string:
		return []string{key + ": " + c}
	}
	return nil
}

// yamlSide relies on YAML's having every escape that Go writes.
func yamlSide(symbols []string) string {
	if text, ok := jsonSide(symbols).(string); ok {
		return strconv.Quote(text)
	}
	quoted := make([]string, len(symbols))
	for i, symbol := range symbols {
		quoted[i] = strconv.Quote(symbol)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}
