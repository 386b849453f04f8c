package syntax

import (
	"bytes"
	"fmt"
	"math/bits"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/editbeam/editbeam/kernels/forest"
)

// step is one step of a path to ignore. The steps of all paths are kept in one
// list, in which each path ends with a step of the kind arrived.
type step struct {
	kind      stepKind
	name      []byte // nil for any name
	index     int    // the position that the step names, or -1
	qualified bool   // name has a namespace in braces
}

type stepKind uint8

const (
	anyStep  stepKind = iota // *
	anySteps                 // **
	member                   // the member of an object with that name, or the item with that index
	element                  // or a node of bracket notation
	attributeStep
	textStep
	arrived
)

// CheckIgnorePath reports why a path cannot be one of [Parser.IgnorePaths] for a syntax.
func CheckIgnorePath(s Syntax, path string) error {
	_, err := appendSteps(nil, s, path)
	return err
}

var (
	badEscape = regexp.MustCompile(`~([^01]|$)`)
	// A step of XML is an optional @, namespace, name and position. A slash
	// within the braces of a namespace does not end it.
	xmlStep = regexp.MustCompile(`^(@?)(?:Q?(\{[^}]*\}))?([^/\[\]@{}]*)(?:\[([1-9]\d{0,8})\])?(/|$)`)
)

func appendSteps(steps []step, s Syntax, path string) ([]step, error) {
	rest, rooted := strings.CutPrefix(path, "/")
	if !s.IsJSON() {
		return appendXMLSteps(steps, s, path, rest)
	}
	if !rooted && !strings.HasPrefix(path, "**/") {
		return nil, fmt.Errorf("%.100q is not a JSON Pointer; write /meta/time, or /**/time for any depth", path)
	} else if badEscape.MatchString(path) {
		return nil, fmt.Errorf("%.100q is not a JSON Pointer; write ~0 for ~, and ~1 for a / within a key", path)
	}
	for name := range strings.SplitSeq(rest, "/") {
		next := step{kind: member, name: append([]byte{}, strings.NewReplacer("~1", "/", "~0", "~").Replace(name)...), index: -1}
		if n, err := strconv.Atoi(name); err == nil && strconv.Itoa(n) == name {
			next.index = n
		}
		switch name {
		case "*":
			next.kind = anyStep
		case "**":
			next.kind = anySteps
		}
		steps = append(steps, next)
	}
	return append(steps, step{kind: arrived}), nil
}

func appendXMLSteps(steps []step, s Syntax, path, rest string) ([]step, error) {
	for more := true; more; {
		m := xmlStep.FindStringSubmatch(rest)
		if m == nil || m[3] == "" && m[0] != "/" {
			return nil, fmt.Errorf("%.100q is not a path of names; write /feed/updated, /feed/entry[2]/@id, or /**/script for any depth", path)
		}
		rest, more = rest[len(m[0]):], m[5] != ""
		next := step{kind: element, name: []byte(m[2] + m[3]), index: -1, qualified: m[2] != ""}
		if s == HTML && !next.qualified {
			next.name = bytes.ToLower(next.name)
		}
		if m[3] == "*" {
			next.name = nil
		}
		if n, err := strconv.Atoi(m[4]); err == nil {
			next.index = n - 1
		}
		switch whole := strings.TrimSuffix(m[0], "/"); {
		case whole == "*":
			next.kind = anyStep
		case whole == "**" || whole == "": // as in XPath's //
			next.kind = anySteps
		case m[1] == "@":
			next.kind = attributeStep
		case m[3] == "text()":
			next.kind, next.name = textStep, nil
		}
		steps = append(steps, next)
	}
	return append(steps, step{kind: arrived}), nil
}

// ignorer leaves subtrees out. It follows all paths at once: each node has the set
// of steps that its children may take next, as bits.
type ignorer struct {
	// steps is made from these.
	syntax Syntax
	paths  []string

	steps   []step
	sets    []uint64 // for the forest itself, and then for the node at each depth
	written forest.Forest
	name    []byte
}

func (g *ignorer) prune(f *forest.Forest, s Syntax, paths []string, fold func(dst, label []byte) []byte) (err error) {
	if s != g.syntax || !slices.Equal(paths, g.paths) {
		g.syntax, g.steps = "", nil
		for _, path := range paths {
			if g.steps, err = appendSteps(g.steps, s, path); err != nil {
				return err
			}
		}
		for i, next := range g.steps {
			if fold != nil && len(next.name) > 0 {
				g.steps[i].name = fold(nil, next.name)
			}
		}
		g.syntax, g.paths = s, slices.Clone(paths)
	}
	words := (len(g.steps) + 63) / 64
	g.sets = append(g.sets[:0], make([]uint64, words)...)
	for i := range g.steps {
		if i == 0 || g.steps[i-1].kind == arrived {
			g.enter(g.sets, i)
		}
	}
	g.written, *f = *f, g.written
	from := &g.written
	var parents []forest.Kind
	from.Prune(f, func(v, depth, position int) (drop bool) {
		parents = append(parents[:depth], from.Kind(v))
		g.sets = append(g.sets[:(depth+1)*words], make([]uint64, words)...)
		above, here := g.sets[depth*words:][:words], g.sets[(depth+1)*words:]
		// The root of JSON, and the value of a member or an attribute, take no step.
		if depth == 0 && s.IsJSON() || depth > 0 && (parents[depth-1] == forest.Key || parents[depth-1] == forest.Attribute) {
			copy(here, above)
			return false
		}
		for word, set := range above {
			for ; set != 0; set &= set - 1 {
				i := 64*word + bits.TrailingZeros64(set)
				if g.steps[i].kind == anySteps {
					drop = g.enter(here, i) || drop
				} else if g.takes(&g.steps[i], from.Kind(v), from.Label(v), position, fold) {
					drop = g.enter(here, i+1) || drop
				}
			}
		}
		return drop
	})
	return nil
}

// enter adds step i to a set, and those after it if it may be passed over. It
// reports whether a path has arrived.
func (g *ignorer) enter(set []uint64, i int) bool {
	for ; ; i++ {
		if set[i/64] |= 1 << (i % 64); g.steps[i].kind != anySteps {
			return g.steps[i].kind == arrived
		}
	}
}

// takes reports whether a step leads to a node.
func (g *ignorer) takes(next *step, kind forest.Kind, label []byte, position int, fold func(dst, label []byte) []byte) bool {
	switch next.kind {
	case anyStep:
		return true
	case arrived:
		return false
	case member:
		if kind != forest.Key {
			return position == next.index
		}
	default:
		ofKind := next.kind == element && (kind == forest.Element || kind == forest.Plain) ||
			next.kind == attributeStep && kind == forest.Attribute || next.kind == textStep && kind == forest.Text
		if !ofKind || next.index >= 0 && position != next.index {
			return false
		}
	}
	name := next.name
	if namespace := bytes.LastIndexByte(label, '}'); namespace >= 0 && !next.qualified && kind != forest.Key && kind != forest.Plain {
		// The tree has no prefixes, so x:name is a name in any namespace.
		label, name = label[namespace+1:], name[bytes.IndexByte(name, ':')+1:]
	}
	if fold != nil {
		g.name = fold(g.name[:0], label)
		label = g.name
	}
	return next.name == nil || bytes.Equal(label, name)
}
