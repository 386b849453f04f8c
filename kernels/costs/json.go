package costs

import (
	"encoding/json"
	"math"

	"github.com/editbeam/editbeam/kernels/internal/micro"
)

// version is the version of the cost file format. A file without one has it.
const version = 1

// MarshalJSON writes t as a cost file that [Parse] reads back.
func (t *Table) MarshalJSON() ([]byte, error) {
	type rule struct {
		From any `json:"from"`
		To   any `json:"to"`
		Cost any `json:"cost"`
	}
	type gaps struct {
		Insert     any  `json:"insert,omitempty"`
		Delete     any  `json:"delete,omitempty"`
		Substitute any  `json:"substitute,omitempty"`
		Graded     bool `json:"graded,omitempty"`
	}
	out := struct {
		Version int `json:"version"`
		gaps
		GapOpen   any             `json:"gap_open,omitempty"`
		Transpose any             `json:"transpose,omitempty"`
		Symmetric bool            `json:"symmetric,omitempty"`
		Rules     []rule          `json:"rules,omitempty"`
		Classes   map[string]gaps `json:"classes,omitempty"`
	}{
		Version:   version,
		gaps:      gaps{jsonCost(&t.Insert), jsonCost(&t.Delete), jsonCost(&t.Substitute), false},
		GapOpen:   jsonCost(t.gapOpen()),
		Transpose: jsonCost(t.Transpose),
		Symmetric: t.Symmetric,
		Classes:   map[string]gaps{},
	}
	out.Rules = make([]rule, 0, len(t.Rules))
	for _, r := range t.Rules {
		out.Rules = append(out.Rules, rule{jsonSide(r.From), jsonSide(r.To), jsonCost(&r.Cost)})
	}
	for name, c := range t.Classes {
		out.Classes[name] = gaps{jsonCost(c.Insert), jsonCost(c.Delete), jsonCost(c.Substitute), c.Graded}
	}
	return json.Marshal(out)
}

// UnmarshalJSON reads a cost file into t.
func (t *Table) UnmarshalJSON(data []byte) error {
	parsed, err := (&yamlFile{name: "costs", maxRules: math.MaxInt}).parse(data)
	if err != nil {
		return err
	}
	*t = *parsed
	return t.Check()
}

// gapOpen is nil for a table without one, which is then written without the key.
// Manifests hash what is written.
func (t *Table) gapOpen() *float64 {
	if t.GapOpen == 0 {
		return nil
	}
	return &t.GapOpen
}

func jsonCost(c *float64) any {
	switch {
	case c == nil:
		return nil
	case math.IsInf(*c, 1):
		return "inf"
	case checkCost(*c) != nil:
		return *c
	}
	return micro.Float(micro.Round(*c))
}

func jsonSide(symbols []string) any {
	switch {
	case len(symbols) == 0:
		return ""
	case len(symbols) == 1 && symbols[0] != "":
		return symbols[0]
	}
	return symbols
}
