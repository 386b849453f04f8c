package costs

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/editbeam/editbeam/internal/usage"
)

// maxSymbols limits the symbols that all rules name together. Aliases could
// otherwise make a small file expand without end.
const maxSymbols = 1 << 22

// yamlFile walks YAML nodes rather than decoding into values, so that a symbol
// stays the text that was typed and every error knows its line.
type yamlFile struct {
	name     string
	maxRules int

	// The rules so far, the symbols that they name, and the first fault in them.
	rules   []Rule
	symbols int
	fault   error
}

// parseYAML reads a table from YAML or JSON.
func parseYAML(name string, data []byte) (*Table, error) {
	return (&yamlFile{name: name, maxRules: maxRules}).parse(data)
}

func (f *yamlFile) parse(data []byte) (*Table, error) {
	root, err := f.document(data, pieceBytes)
	if err != nil {
		return nil, explainSyntax(f.name, data, err)
	}
	return f.table(root)
}

func (f *yamlFile) table(root *yaml.Node) (*Table, error) {
	t := Unit()
	keys := slices.Concat([]string{"version"}, tableKeys, []string{"rules", "classes"})
	return t, f.mapping(root, "a cost table", keys, func(key string, n *yaml.Node) error {
		switch key {
		case "version":
			if n.Value != strconv.Itoa(version) {
				return f.errorf(n, "this editbeam reads cost files of version %d, not %q", version, n.Value)
			}
			return nil
		case "rules":
			return f.ruleList(n, t)
		case "classes":
			return f.classes(n, t)
		default:
			return f.locate(n, t.set(key, n.Value))
		}
	})
}

// document returns the root of the one document in data. Where it can, it adds
// the rules as it comes to them, and leaves them out of the root.
func (f *yamlFile) document(data []byte, pieceBytes int) (*yaml.Node, error) {
	if json.Valid(data) {
		return (&jsonNodes{file: f, rest: data, line: 1}).next(true)
	}
	root, pieceErr := f.parseInPieces(data, pieceBytes)
	if root != nil {
		return root, nil
	}
	f.rules, f.symbols, f.fault = nil, 0, nil
	root, err := parseWhole(data)
	if errors.Is(err, errManyNodes) && pieceErr != nil && !strings.Contains(pieceErr.Error(), "unknown anchor") {
		return nil, pieceErr
	}
	return root, err
}

func (f *yamlFile) source(n *yaml.Node) string {
	return f.name + ":" + strconv.Itoa(n.Line)
}

func (f *yamlFile) errorf(n *yaml.Node, format string, args ...any) error {
	return fmt.Errorf("%s: %w", f.source(n), fmt.Errorf(format, args...))
}

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// mapping calls visit for each entry of n, whose keys must be among keys, in
// any letter case, and not repeat.
func (f *yamlFile) mapping(n *yaml.Node, what string, keys []string, visit func(string, *yaml.Node) error) error {
	if n.Kind != yaml.MappingNode {
		return f.errorf(n, "expected %s, with keys such as %s", what, strings.Join(keys, ", "))
	}
	seen := make([]string, 0, 9) // enough for the keys of any mapping, so it stays on the stack
	for i := 0; i+1 < len(n.Content); i += 2 {
		k := n.Content[i]
		key := strings.ToLower(resolve(k).Value)
		if !slices.Contains(keys, key) {
			if i > 0 && fraction.MatchString(key) && fraction.MatchString(n.Content[i-1].Value) {
				return f.errorf(k, "%s,%s is not a cost; write a decimal with a point", n.Content[i-1].Value, key)
			}
			return f.errorf(k, "unknown key %.100q%s; %s has %s", k.Value, usage.Suggest(key, keys), what, strings.Join(keys, ", "))
		}
		if slices.Contains(seen, key) {
			return f.errorf(k, "%s is given twice", key)
		}
		seen = append(seen, key)
		if err := visit(key, resolve(n.Content[i+1])); err != nil {
			return err
		}
	}
	return nil
}

func (f *yamlFile) cost(n *yaml.Node, c *float64) (err error) {
	*c, err = parseCost(n.Value)
	return f.locate(n, err)
}

// locate puts the line of n before an error, if there is one.
func (f *yamlFile) locate(n *yaml.Node, err error) error {
	if err == nil {
		return nil
	}
	return f.errorf(n, "%w", err)
}

func (f *yamlFile) ruleList(n *yaml.Node, t *Table) error {
	if n.Kind != yaml.SequenceNode && n.Tag != "!!null" {
		return f.errorf(n, "rules must be a list of {from, to, cost}")
	}
	for _, item := range n.Content {
		f.addRule(item)
	}
	t.Rules = f.rules
	return f.fault
}

var ruleKeys = []string{"from", "to", "cost"}

// addRule adds an item of the list of rules, unless there has been a fault.
func (f *yamlFile) addRule(item *yaml.Node) {
	if f.fault != nil {
		return
	}
	r, given := Rule{Source: f.source(item)}, 0
	f.fault = f.mapping(resolve(item), "a rule", ruleKeys, func(key string, n *yaml.Node) error {
		given++
		switch key {
		case "from":
			return f.side(n, &r.From)
		case "to":
			return f.side(n, &r.To)
		default:
			return f.cost(n, &r.Cost)
		}
	})
	switch {
	case f.fault != nil:
	case given < len(ruleKeys):
		f.fault = f.errorf(item, `a rule needs from, to and cost; write "" for the empty side of an insertion or deletion`)
	case len(f.rules) == f.maxRules:
		f.fault = f.errorf(item, "%w", errManyRules)
	default:
		f.rules = append(f.rules, r)
	}
}

func (f *yamlFile) side(n *yaml.Node, symbols *[]string) error {
	items := []*yaml.Node{n}
	if n.Kind == yaml.SequenceNode {
		items = n.Content
	}
	if f.symbols += len(items); f.symbols > maxSymbols {
		return f.errorf(n, "the rules can name at most %d symbols in all", maxSymbols)
	}
	for _, item := range items {
		item = resolve(item)
		// An unquoted space, # or ! reads as nothing at all. Taking that for
		// the empty side would silently make it another rule.
		if item.Kind != yaml.ScalarNode || item.Value == "" && item.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) == 0 {
			return f.errorf(item, `expected a symbol or a list of symbols; put punctuation and spaces in quotes, and write "" for none`)
		}
		if item.Style == 0 && curlyQuoted.MatchString(item.Value) {
			return f.errorf(item, `%s has curly quotes; write straight ones, or put those around it if the curly ones are meant`, item.Value)
		}
		*symbols = append(*symbols, item.Value)
	}
	if n.Kind == yaml.ScalarNode && n.Value == "" {
		*symbols = nil
	}
	return nil
}

func (f *yamlFile) classes(n *yaml.Node, t *Table) error {
	if n.Tag == "!!null" {
		return nil
	}
	t.Classes = map[string]Class{}
	return f.mapping(n, "a table of classes", classNames, func(name string, n *yaml.Node) error {
		t.Classes[name] = Class{}
		return f.mapping(n, "a class", classKeys, func(key string, n *yaml.Node) error {
			return f.locate(n, t.setInClass(name, key, n.Value))
		})
	})
}
