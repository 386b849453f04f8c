package costs

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"go.yaml.in/yaml/v3"
)

// The YAML parser makes a node of 160 bytes for each key and value, and returns
// them all at once. So a long list of rules is given to it a piece at a time.
const (
	// pieceBytes is large enough that starting a parser costs nothing much.
	pieceBytes = 64 << 10

	// maxNodes holds the nodes that are parsed at once to about 300 MB.
	maxNodes = 2_000_000
)

var errManyNodes = fmt.Errorf("more than about %d keys and values would have to be read at once; "+
	`write a table this large as CSV, as JSON, or with "rules:" on a line of its own, a dash before each rule and no anchors`, maxNodes)

// parseWhole returns the root of the one YAML document in data.
func parseWhole(data []byte) (*yaml.Node, error) {
	if tooManyNodes(data) {
		return nil, errManyNodes
	}
	var first, second yaml.Node
	dec := yaml.NewDecoder(bytes.NewReader(data))
	if err := dec.Decode(&first); errors.Is(err, io.EOF) {
		return nil, errors.New("the cost file is empty")
	} else if err != nil {
		return nil, err
	}
	if err := dec.Decode(&second); err == nil && second.Content[0].Tag != "!!null" {
		return nil, fmt.Errorf("line %d: a cost file holds one YAML document, and a second starts here", second.Line)
	} else if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	return first.Content[0], nil
}

// tooManyNodes goes by the punctuation that comes with a node.
func tooManyNodes(data []byte) bool {
	if 2*len(data) <= maxNodes {
		return false
	}
	nodes := 0
	for line := range bytes.FieldsFuncSeq(data, func(c rune) bool { return c == '\n' || c == '\r' }) {
		if bytes.HasPrefix(bytes.TrimLeft(line, " "), []byte("#")) {
			continue
		}
		for _, c := range line {
			switch c {
			case ':', '?':
				nodes += 2
			case ',', '-', '[':
				nodes++
			}
		}
	}
	return nodes > maxNodes
}

var rulesKey = regexp.MustCompile(`^(?i:rules):( +#.*| *)\r?\n$`)

// cutRules finds a list of rules in block style, and cuts it before some of the
// dashes. The list is data[cuts[0]:cuts[len(cuts)-1]].
func cutRules(data []byte, size int) (cuts []int) {
	at, indent := 0, -1
	for line := range bytes.Lines(data) {
		text := bytes.TrimLeft(line, " ")
		depth := len(line) - len(text)
		dash := len(text) > 1 && text[0] == '-' && text[1] <= ' '
		switch text = bytes.TrimSpace(text); {
		case cuts == nil:
			if rulesKey.Match(line) {
				cuts = []int{at + len(line)}
			}
		case len(text) == 0 || text[0] == '#':
		case dash && indent < 0:
			indent = depth
		case dash && depth == indent:
			if at-cuts[len(cuts)-1] >= size {
				cuts = append(cuts, at)
			}
		case indent < 0 || 0 < depth && depth <= indent:
			return nil
		case depth == 0:
			return append(cuts, at)
		}
		at += len(line)
	}
	return append(cuts, at)
}

// parseInPieces gives the rules to the file, and returns the root without them.
// It returns nil if the document must be parsed whole.
//
// A cut inside quotes or brackets leaves them open, and then the piece does not
// parse. The error is that of such a piece.
func (f *yamlFile) parseInPieces(data []byte, size int) (*yaml.Node, error) {
	cuts := cutRules(data, size)
	// Directives, and line ends other than LF and CR LF, would reach across cuts.
	if len(cuts) <= 2 || data[0] == '%' || bytes.Contains(data, []byte("\n%")) ||
		bytes.Count(data, []byte("\r")) > bytes.Count(data, []byte("\r\n")) || bytes.ContainsAny(data, "\u0085\u2028\u2029") {
		return nil, nil
	}
	lines := func(from, to int) int { return bytes.Count(data[from:to], []byte("\n")) }
	blank := func(lines int) []byte { return bytes.Repeat([]byte("\n"), lines) }
	start, end := cuts[0], cuts[len(cuts)-1]
	line := lines(0, start)
	root, err := parseWhole(slices.Concat(data[:start], blank(lines(start, end)), data[end:]))
	if err != nil || !hasEmptyKeyAt(root, line) {
		return nil, err
	}
	for i, from := range cuts[:len(cuts)-1] {
		piece := data[from:cuts[i+1]]
		list, err := parseWhole(piece)
		if err != nil {
			_, err = parseWhole(append(blank(line), piece...)) // for the right line number
			return nil, err
		}
		if !moveDown(list, line) {
			return nil, nil
		}
		for _, item := range list.Content {
			f.addRule(item)
		}
		line += lines(from, cuts[i+1])
	}
	return root, nil
}

// hasEmptyKeyAt reports whether a line holds a key of the root, without a value.
func hasEmptyKeyAt(root *yaml.Node, line int) bool {
	for i := 0; root.Kind == yaml.MappingNode && root.Style == 0 && i+1 < len(root.Content); i += 2 {
		if key, value := root.Content[i], root.Content[i+1]; key.Line == line {
			return value.Tag == "!!null" && value.Value == ""
		}
	}
	return false
}

// moveDown adds to the line numbers of a node and of those in it. It returns
// false if one has an anchor, which another piece might refer to.
func moveDown(n *yaml.Node, lines int) bool {
	n.Line += lines
	return n.Anchor == "" && !slices.ContainsFunc(n.Content, func(child *yaml.Node) bool { return !moveDown(child, lines) })
}
