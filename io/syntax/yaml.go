package syntax

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/editbeam/editbeam/kernels/forest"
)

const (
	// maxYAMLNodes holds the library's nodes, of 160 bytes each, to about 300 MB.
	maxYAMLNodes = 2_000_000

	// maxYAMLDepth is the library's own limit, applied again once aliases are followed.
	maxYAMLDepth = 10_000

	// Aliases may add aliasAllowance bytes, and ten times the document's size, as
	// XML's entities may. A node counts as its label and aliasNodeBytes, which is
	// what it takes in a forest.
	aliasAllowance, aliasNodeBytes = 8 << 20, 9

	// maxRadixDigits keeps the conversion of 0x and 0o numbers quick.
	maxRadixDigits = 1000
)

// parseYAML builds the tree of the same data in JSON. Several documents in one
// stream are the items of an array.
func (p *Parser) parseYAML(f *forest.Forest, doc []byte) error {
	// JSON is YAML, but the library refuses some of it, such as surrogate pairs.
	if p.parseJSON(f, doc) == nil {
		return nil
	}
	f.Reset()
	if countYAMLNodes(doc) > maxYAMLNodes {
		return fmt.Errorf("a YAML document can have about %d million keys and values; convert a larger one to JSON", maxYAMLNodes/1_000_000)
	}
	var roots []*yaml.Node
	for in := yaml.NewDecoder(bytes.NewReader(doc)); ; {
		var n yaml.Node
		if err := in.Decode(&n); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return yamlError(err)
		}
		if root := n.Content[0]; root.Tag != "!!null" || root.Value != "" { // not what a stray --- leaves
			roots = append(roots, root)
		}
	}
	if len(roots) == 0 {
		return nil
	}
	root := roots[0]
	if len(roots) > 1 {
		root = &yaml.Node{Kind: yaml.SequenceNode, Content: roots}
	}
	r := yamlReader{parser: p, f: f, room: aliasAllowance + 10*len(doc)}
	if err := r.value(root, 0); err != nil {
		return err
	}
	if !p.KeepOrder && f.Err() == nil {
		p.sorter.sortMembers(f, p.SortKey)
	}
	return nil
}

// countYAMLNodes estimates the keys and values by the punctuation that comes with them.
func countYAMLNodes(doc []byte) (nodes int) {
	for i, c := range doc {
		switch c {
		case ',', '[', '{':
			nodes += 2 // each may start a key without a value
		case ':', '?':
			if peek(doc, i+1) <= ' ' {
				nodes += 2
			}
		case '-':
			if peek(doc, i+1) <= ' ' {
				nodes++
			}
		}
	}
	return nodes
}

var yamlLine = regexp.MustCompile(`^yaml: line (\d+): `)

// yamlError turns the library's message, which has no column, into an [*Error].
func yamlError(err error) error {
	e := &Error{Cause: strings.TrimPrefix(err.Error(), "yaml: ")}
	if m := yamlLine.FindStringSubmatch(err.Error()); m != nil {
		e.Line, _ = strconv.Atoi(m[1])
		e.Cause = err.Error()[len(m[0]):]
	}
	return e
}

type yamlReader struct {
	parser *Parser
	f      *forest.Forest
	alias  *yaml.Node // the outermost one that is being followed
	room   int        // what aliases may still add
}

func faultAt(n *yaml.Node, format string, args ...any) error {
	return &Error{Line: n.Line, Column: n.Column, Cause: fmt.Sprintf(format, args...)}
}

// follow calls visit with n, or with the node that it is an alias of, and keeps
// both within the limits.
func (r *yamlReader) follow(n *yaml.Node, depth int, visit func(n *yaml.Node) error) error {
	if n.Kind == yaml.AliasNode {
		if r.alias == nil {
			r.alias = n
			defer func() { r.alias = nil }()
		}
		n = n.Alias
	}
	if r.alias != nil {
		r.room -= aliasNodeBytes + len(n.Value) + len(n.Tag)
	}
	switch {
	case r.alias != nil && (r.room < 0 || depth > maxYAMLDepth):
		return faultAt(r.alias, "the alias *%.50s refers to itself, or aliases add more than %d MiB plus ten times the document's size, or nest it more than %d deep",
			r.alias.Value, aliasAllowance>>20, maxYAMLDepth)
	case depth > maxYAMLDepth:
		return faultAt(n, "YAML can be nested at most %d deep", maxYAMLDepth)
	}
	return visit(n)
}

func (r *yamlReader) value(n *yaml.Node, depth int) error {
	return r.follow(n, depth, func(n *yaml.Node) error {
		f := r.f
		// An application's own tag, as in !Ref name, must not be lost: it becomes {"!Ref": "name"}.
		if n.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(n.Tag, "!!") {
			f.Open(forest.Object, objectLabel)
			f.Open(forest.Key, []byte(n.Tag))
			defer f.Close()
			defer f.Close()
		}
		switch n.Kind {
		case yaml.MappingNode:
			f.Open(forest.Object, objectLabel)
			defer f.Close()
			return r.members(n, depth, nil)
		case yaml.SequenceNode:
			f.Open(forest.Array, arrayLabel)
			defer f.Close()
			for _, item := range n.Content {
				if err := r.value(item, depth+1); err != nil {
					return err
				}
			}
		default:
			f.Leaf(r.scalar(n))
		}
		return nil
	})
}

// members adds the members of a mapping, and then those that it merges with <<.
// If the mapping is itself being merged, taken holds the keys that it must not set.
func (r *yamlReader) members(n *yaml.Node, depth int, taken map[string]bool) error {
	var merged []*yaml.Node
	var keys []string
	for i := 0; i+1 < len(n.Content); i += 2 {
		var key *yaml.Node
		if err := r.follow(n.Content[i], depth, func(n *yaml.Node) error { key = n; return nil }); err != nil {
			return err
		}
		switch {
		case key.Kind != yaml.ScalarNode:
			return faultAt(key, "a key must be a scalar, as in JSON")
		case key.Tag == "!!merge":
			merged = append(merged, n.Content[i+1])
		case !taken[key.Value]:
			keys = append(keys, key.Value)
			r.f.Open(forest.Key, []byte(key.Value))
			if err := r.value(n.Content[i+1], depth+1); err != nil {
				return err
			}
			r.f.Close()
		}
	}
	if taken == nil && merged == nil {
		return nil
	} else if taken == nil {
		taken = map[string]bool{}
	}
	for _, key := range keys {
		taken[key] = true
	}
	return r.merge(merged, depth, taken)
}

// merge adds the members of mappings, or of lists of them. The first to have a key sets it.
func (r *yamlReader) merge(sources []*yaml.Node, depth int, taken map[string]bool) error {
	for _, source := range sources {
		err := r.follow(source, depth+1, func(n *yaml.Node) error {
			switch n.Kind {
			case yaml.MappingNode:
				return r.members(n, depth+1, taken)
			case yaml.SequenceNode:
				return r.merge(n.Content, depth+1, taken)
			}
			return faultAt(source, "<< merges a mapping, or a list of them")
		})
		if err != nil {
			return err
		}
	}
	return nil
}

var (
	yamlDecimal = regexp.MustCompile(`^(?:\+|(-))?(?:(\d+)\.?(\d*)|\.(\d+))([eE][-+]?\d+)?$`)
	yamlRadix   = regexp.MustCompile(`^0(x[0-9a-fA-F]+|o[0-7]+)$`)
)

// scalar reads a scalar by the core schema of YAML 1.2. What JSON cannot hold,
// such as a date or .inf, is a string.
func (r *yamlReader) scalar(n *yaml.Node) (forest.Kind, []byte) {
	text, typed := n.Value, n.Style&^yaml.TaggedStyle == 0
	if n.Style&yaml.TaggedStyle != 0 && strings.HasPrefix(n.Tag, "!!") {
		typed = n.Tag == "!!int" || n.Tag == "!!float" || n.Tag == "!!bool" || n.Tag == "!!null"
	}
	if !typed {
		return forest.String, []byte(text)
	}
	number := ""
	switch text {
	case "", "~", "null", "Null", "NULL":
		return forest.Literal, []byte("null")
	case "true", "True", "TRUE", "false", "False", "FALSE":
		return forest.Literal, []byte(strings.ToLower(text))
	}
	if m := yamlDecimal.FindStringSubmatch(text); m != nil {
		whole := strings.TrimLeft(m[2], "0")
		if whole == "" {
			whole = "0"
		}
		number = m[1] + whole + "." + m[3] + m[4] + "0" + m[5]
	} else if len(text) <= maxRadixDigits && yamlRadix.MatchString(text) {
		value, _ := new(big.Int).SetString(text, 0)
		number = value.String()
	}
	if number != "" {
		if label, _, err := r.parser.jsonNumber([]byte(number), 0); err == nil {
			return forest.Number, label
		}
	}
	return forest.String, []byte(text)
}
