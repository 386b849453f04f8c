package costs

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"

	"go.yaml.in/yaml/v3"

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
		Insert     any `json:"insert,omitempty"`
		Delete     any `json:"delete,omitempty"`
		Substitute any `json:"substitute,omitempty"`
	}
	out := struct {
		Version int `json:"version"`
		gaps
		Transpose any             `json:"transpose,omitempty"`
		Symmetric bool            `json:"symmetric,omitempty"`
		Rules     []rule          `json:"rules,omitempty"`
		Classes   map[string]gaps `json:"classes,omitempty"`
	}{
		Version:   version,
		gaps:      gaps{jsonCost(&t.Insert), jsonCost(&t.Delete), jsonCost(&t.Substitute)},
		Transpose: jsonCost(t.Transpose),
		Symmetric: t.Symmetric,
		Classes:   map[string]gaps{},
	}
	for _, r := range t.Rules {
		out.Rules = append(out.Rules, rule{jsonSide(r.From), jsonSide(r.To), jsonCost(&r.Cost)})
	}
	for name, c := range t.Classes {
		out.Classes[name] = gaps{jsonCost(c.Insert), jsonCost(c.Delete), jsonCost(c.Substitute)}
	}
	return json.Marshal(out)
}

// UnmarshalJSON reads a cost file into t.
func (t *Table) UnmarshalJSON(data []byte) error {
	parsed, err := parseYAML("costs", data)
	if err != nil {
		return err
	}
	*t = *parsed
	return t.Check()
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

// jsonNodes turns valid JSON into YAML nodes. The YAML parser cannot do that
// itself: it refuses surrogate pairs, which is how Python writes an emoji.
type jsonNodes struct {
	dec     *json.Decoder
	data    []byte
	counted int64 // data[:counted] holds line-1 line ends
	line    int
}

func newJSONNodes(data []byte) *jsonNodes {
	dec := json.NewDecoder(bytes.NewReader(data))
	dec.UseNumber()
	return &jsonNodes{dec: dec, data: data, line: 1}
}

// next reads one value. json.Valid has already limited its depth.
func (j *jsonNodes) next() (*yaml.Node, error) {
	token, err := j.dec.Token()
	if err != nil {
		return nil, err
	}
	j.line += bytes.Count(j.data[j.counted:j.dec.InputOffset()], []byte("\n"))
	j.counted = j.dec.InputOffset()
	n := &yaml.Node{Kind: yaml.ScalarNode, Line: j.line}
	switch token := token.(type) {
	case nil:
		n.Tag = "!!null"
	case string:
		n.Value, n.Style = token, yaml.DoubleQuotedStyle
	case json.Delim:
		n.Kind = yaml.SequenceNode
		if token == '{' {
			n.Kind = yaml.MappingNode
		}
		for j.dec.More() {
			child, err := j.next()
			if err != nil {
				return nil, err
			}
			n.Content = append(n.Content, child)
		}
		_, err = j.dec.Token()
	default:
		n.Value = fmt.Sprint(token)
	}
	return n, err
}
