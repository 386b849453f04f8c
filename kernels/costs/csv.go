package costs

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
)

// decode returns a cost file's text as UTF-8.
func decode(data []byte) ([]byte, error) {
	return bytes.TrimPrefix(data, []byte("\ufeff")), nil
}

// parseCSV reads a list of rules with the columns from, to and cost.
func parseCSV(name string, data []byte) (*Table, error) {
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(rows) == 0 || !slices.Equal(rows[0], []string{"from", "to", "cost"}) {
		return nil, fmt.Errorf("%s:1: the columns must be from, to and cost", name)
	}
	t := Unit()
	for i, row := range rows[1:] {
		source := fmt.Sprintf("%s:%d", name, i+2)
		c, err := parseCost(row[2])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", source, err)
		}
		t.Rules = append(t.Rules, Rule{From: side(row[0]), To: side(row[1]), Cost: c, Source: source})
	}
	return t, nil
}
