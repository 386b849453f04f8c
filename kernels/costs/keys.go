package costs

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/internal/usage"
)

// The keys that hold one value, in a table and in a class.
var (
	tableKeys = []string{"insert", "delete", "substitute", "gap_open", "transpose", "symmetric"}
	classKeys = []string{"insert", "delete", "substitute", "graded"}
)

// set gives one of tableKeys the value that a file has for it.
func (t *Table) set(key, value string) (err error) {
	if key == "symmetric" {
		t.Symmetric, err = parseFlag(key, value)
		return err
	}
	cost, err := parseCost(value)
	switch key {
	case "insert":
		t.Insert = cost
	case "delete":
		t.Delete = cost
	case "substitute":
		t.Substitute = cost
	case "transpose":
		t.Transpose = &cost
	case "gap_open":
		if t.GapOpen = cost; math.IsInf(cost, 1) {
			return errInfiniteGap
		}
	}
	return err
}

// setInClass is [Table.set] for one of classKeys.
func (t *Table) setInClass(name, key, value string) (err error) {
	c, cost := t.Classes[name], new(float64)
	switch key {
	case "insert":
		c.Insert = cost
	case "delete":
		c.Delete = cost
	case "substitute":
		c.Substitute = cost
	}
	if key == "graded" {
		c.Graded, err = parseFlag(key, value)
	} else {
		*cost, err = parseCost(value)
	}
	if t.Classes == nil {
		t.Classes = map[string]Class{}
	}
	t.Classes[name] = c
	return err
}

// setOnce sets a key as CSV names it, such as gap_open or value.graded. given
// holds the keys that were set before.
func (t *Table) setOnce(key, value string, given map[string]bool) error {
	if given[key] {
		return fmt.Errorf("%s is given twice", key)
	}
	given[key] = true
	if slices.Contains(tableKeys, key) {
		return t.set(key, value)
	}
	if name, inner, _ := strings.Cut(key, "."); slices.Contains(classNames, name) && slices.Contains(classKeys, inner) {
		return t.setInClass(name, inner, value)
	}
	return fmt.Errorf("unknown key %.100q%s; the keys are %s, and those of classes, such as value.graded",
		key, usage.Suggest(key, tableKeys), strings.Join(tableKeys, ", "))
}

// parseFlag reads the spellings of YAML 1.1, which include those of spreadsheets.
func parseFlag(key, value string) (bool, error) {
	switch strings.ToLower(value) {
	case "true", "yes", "y", "on":
		return true, nil
	case "false", "no", "n", "off":
		return false, nil
	}
	return false, fmt.Errorf("%s must be true or false", key)
}
