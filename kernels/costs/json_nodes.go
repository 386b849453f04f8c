package costs

import (
	"bytes"
	"encoding/json"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// jsonNodes turns valid JSON into YAML nodes. The YAML parser cannot do that
// itself: it refuses surrogate pairs, which is how Python writes an emoji.
// json.Valid has already checked the syntax and limited the depth.
type jsonNodes struct {
	file  *yamlFile
	rest  []byte
	line  int
	nodes int // how many are held
}

// peek moves on to the next value or closing bracket, and returns its first byte.
func (j *jsonNodes) peek() byte {
	for ; ; j.rest = j.rest[1:] {
		switch c := j.rest[0]; c {
		case '\n':
			j.line++
		case ' ', '\t', '\r', ',', ':':
		default:
			return c
		}
	}
}

// more reports whether an array or object has another item, and otherwise
// moves past its closing bracket.
func (j *jsonNodes) more() bool {
	if c := j.peek(); c != ']' && c != '}' {
		return true
	}
	j.rest = j.rest[1:]
	return false
}

// next reads one value. The rules of the root go to the file one at a time, and
// leave an empty list.
func (j *jsonNodes) next(root bool) (*yaml.Node, error) {
	first := j.peek()
	if j.nodes++; j.nodes > maxNodes {
		return nil, errManyNodes
	}
	n := &yaml.Node{Kind: yaml.ScalarNode, Line: j.line}
	switch first {
	case '"':
		n.Style = yaml.DoubleQuotedStyle
		return n, j.text(&n.Value)
	case '[':
		n.Kind = yaml.SequenceNode
	case '{':
		n.Kind = yaml.MappingNode
	default:
		size := bytes.IndexAny(j.rest, " \t\r\n,]}")
		if size < 0 {
			size = len(j.rest)
		}
		if n.Value, j.rest = string(j.rest[:size]), j.rest[size:]; n.Value == "null" {
			n.Value, n.Tag = "", "!!null"
		}
		return n, nil
	}
	for j.rest = j.rest[1:]; j.more(); {
		var child *yaml.Node
		var err error
		if k := len(n.Content); root && first == '{' && k%2 == 1 && strings.ToLower(n.Content[k-1].Value) == "rules" && j.peek() == '[' {
			child, err = j.rules()
		} else {
			child, err = j.next(false)
		}
		if err != nil {
			return nil, err
		}
		n.Content = append(n.Content, child)
	}
	return n, nil
}

func (j *jsonNodes) rules() (*yaml.Node, error) {
	list, held := &yaml.Node{Kind: yaml.SequenceNode, Line: j.line}, j.nodes+1
	for j.rest = j.rest[1:]; j.more(); {
		j.nodes = held
		item, err := j.next(false)
		if err != nil {
			return nil, err
		}
		j.file.addRule(item)
	}
	j.nodes = held
	return list, nil
}

// text reads a string.
func (j *jsonNodes) text(value *string) error {
	end, escapes := 1, false
	for ; j.rest[end] != '"'; end++ {
		if j.rest[end] == '\\' {
			end, escapes = end+1, true
		}
	}
	quoted := j.rest[:end+1]
	j.rest = j.rest[end+1:]
	if escapes || !utf8.Valid(quoted) {
		return json.Unmarshal(quoted, value)
	}
	*value = string(quoted[1:end])
	return nil
}
