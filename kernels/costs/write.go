package costs

import (
	"bytes"
	"encoding/csv"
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
	for _, field := range t.fields() {
		out = fmt.Appendln(out, field)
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
		out = fmt.Appendf(out, "  %s: {%s}\n", name, strings.Join(t.Classes[name].fields(), ", "))
	}
	return out
}

// CSV writes t as a cost file that [Parse] reads back under a name that ends in
// .csv. Symbols are written as they are, so a spreadsheet may take one for a
// formula. It fails if a side of a rule is a list, which CSV cannot hold.
func (t *Table) CSV() ([]byte, error) {
	rows, fields := [][]string{{"from", "to", "cost", keyColumn}}, t.fields()
	for _, name := range slices.Sorted(maps.Keys(t.Classes)) {
		for _, field := range t.Classes[name].fields() {
			fields = append(fields, name+"."+field)
		}
	}
	for _, field := range fields {
		key, value, _ := strings.Cut(field, ": ")
		rows = append(rows, []string{"", "", value, key})
	}
	for _, r := range t.Rules {
		from, oneFrom := jsonSide(r.From).(string)
		to, oneTo := jsonSide(r.To).(string)
		if !oneFrom || !oneTo {
			return nil, fmt.Errorf("%v has a list for a side, which only YAML and JSON can hold", r)
		}
		rows = append(rows, []string{from, to, strings.TrimPrefix(yamlField("", &r.Cost)[0], ": "), ""})
	}
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(rows)
	return out.Bytes(), err
}

// fields returns "key: value" for all but the rules and the classes.
func (t *Table) fields() []string {
	defaults := Class{Insert: &t.Insert, Delete: &t.Delete, Substitute: &t.Substitute}
	return slices.Concat(defaults.fields(), yamlField("gap_open", t.gapOpen()), yamlField("transpose", t.Transpose), yamlFlag("symmetric", t.Symmetric))
}

func (c Class) fields() []string {
	return slices.Concat(yamlField("insert", c.Insert), yamlField("delete", c.Delete), yamlField("substitute", c.Substitute), yamlFlag("graded", c.Graded))
}

// yamlFlag returns "key: true", or nothing.
func yamlFlag(key string, set bool) []string {
	if !set {
		return nil
	}
	return []string{key + ": true"}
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
