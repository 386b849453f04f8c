package transforms

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/kernels/tree"
	"github.com/editbeam/editbeam/schemas"
)

// asText is the value of [Documents.As] for plain texts.
const asText = "text"

// Documents says whether the values of a job are texts or trees, and how trees
// are read. The zero value makes them texts.
type Documents struct {
	// As is "text", or a [syntax.Syntax].
	As string `json:",omitempty"`

	// AsColumn names a column in which each row has its own As. A row that leaves
	// it empty gets the As above. The column is the last value of each batch;
	// structs have no place for it.
	AsColumn string `json:",omitempty"`

	// KeepOrder and KeepWhitespace are those of [syntax.Parser].
	KeepOrder      bool `json:",omitempty"`
	KeepWhitespace bool `json:",omitempty"`

	// IgnorePaths holds those of [syntax.Parser], one on each line. It is no slice,
	// so that settings can be compared with ==.
	IgnorePaths string `json:",omitempty"`
}

func (d Documents) ignorePaths() []string {
	if d.IgnorePaths == "" {
		return nil
	}
	return strings.Split(d.IgnorePaths, "\n")
}

// parser returns a parser with these settings.
func (d Documents) parser() syntax.Parser {
	return syntax.Parser{KeepOrder: d.KeepOrder, KeepWhitespace: d.KeepWhitespace, IgnorePaths: d.ignorePaths()}
}

// pathsAtAnyDepth returns the paths to ignore that do not depend on the root.
// Only those apply to a pattern, which may match anywhere.
func (d Documents) pathsAtAnyDepth(as syntax.Syntax) []string {
	return slices.DeleteFunc(d.ignorePaths(), func(path string) bool {
		return !strings.HasPrefix(strings.TrimPrefix(path, "/"), "**/") && (as.IsJSON() || !strings.HasPrefix(path, "//"))
	})
}

// checkIgnorePaths checks the paths against As. Where each row names its syntax,
// a path must suit some syntax, and is a fault in the rows that it does not suit.
func (d Documents) checkIgnorePaths() error {
	for _, path := range d.ignorePaths() {
		if !d.MayBeTrees() {
			return cause.Errorf("IgnorePaths is for trees")
		}
		err := syntax.CheckIgnorePath(d.syntax(), path)
		if d.AsColumn != "" && (syntax.CheckIgnorePath(syntax.JSON, path) == nil || syntax.CheckIgnorePath(syntax.XML, path) == nil) {
			continue
		} else if err != nil {
			return cause.Errorf("the path to ignore %w", err)
		}
	}
	return nil
}

// MayBeTrees reports whether any value can be a tree.
func (d Documents) MayBeTrees() bool { return d.AsColumn != "" || cmp.Or(d.As, asText) != asText }

// MayBeTexts reports whether any value can be a text.
func (d Documents) MayBeTexts() bool { return d.AsColumn != "" || cmp.Or(d.As, asText) == asText }

// Columns returns the columns to read: the given ones, and then AsColumn if it is set.
func (d Documents) Columns(values ...string) []string {
	if d.AsColumn != "" {
		return append(values, d.AsColumn)
	}
	return values
}

// Check reports an unknown syntax, or an option that the syntax has no use for.
func (d Documents) Check() error {
	if _, err := syntaxNamed(d.As); err != nil {
		return cause.Errorf("the kind of the documents is %w", err)
	}
	switch as, _ := syntax.Named(d.As); {
	case d.AsColumn != "":
	case d.KeepOrder && !as.IsJSON():
		return cause.Errorf("KeepOrder is for the members of JSON objects")
	case d.KeepWhitespace && as != syntax.XML && as != syntax.HTML:
		return cause.Errorf("KeepWhitespace is for the text of XML and HTML")
	}
	return d.checkIgnorePaths()
}

// syntaxNamed returns "" for a text.
func syntaxNamed(name string) (syntax.Syntax, error) {
	if s, ok := syntax.Named(name); ok {
		return s, nil
	}
	if name = strings.TrimSpace(name); name == "" || strings.EqualFold(name, asText) {
		return "", nil
	}
	return "", fmt.Errorf("%.40q, and must be text, json, yaml, xml, html or bracket", name)
}

// syntax returns the syntax that As names, or "" for texts. [Documents.Check]
// reports an unknown name.
func (d Documents) syntax() syntax.Syntax {
	as, _ := syntaxNamed(d.As)
	return as
}

// syntaxOf returns the syntax of a row's values, or "" if they are texts.
func (d Documents) syntaxOf(in *schemas.Batch, row int) (syntax.Syntax, error) {
	name := d.As
	if d.AsColumn != "" {
		name = cmp.Or(string(in.Values[len(in.Values)-1].Bytes(row)), name)
	}
	s, err := syntaxNamed(name)
	if err != nil {
		return "", fmt.Errorf("%s is %w", d.AsColumn, err)
	}
	return s, nil
}

// treeOptions returns the options that trees share with texts.
func treeOptions(o text.Options) tree.Options {
	return tree.Options{
		Costs: o.Costs, Normalize: o.Normalize, IgnoreCase: o.IgnoreCase,
		MaxDistance: o.MaxDistance, MinSimilarity: o.MinSimilarity, Edits: o.Edits, NoKernel: o.NoKernel, WorkLimit: o.WorkLimit,
	}
}

// hugeDocuments is the size, in bytes, of a row after which a worker lets go of
// its buffers. Otherwise one rare large row would hold its memory to the end of the job.
const hugeDocuments = 16 << 20

// pairParser reads the two sides of pairs as trees.
type pairParser struct {
	parser      syntax.Parser
	repair      bool
	mending     brackets.Options // see parseRepaired
	sides       [2]forest.Forest
	repairCosts [2]float64
	size        int // of the last pair
}

// newPairParser returns a parser that sorts the members of objects by their keys
// as the scorer will compare them. fold gives that form of a key, which differs
// from the written one under IgnoreCase or Normalize.
func newPairParser(d Documents, o text.Options, fold func(dst, label []byte) []byte) *pairParser {
	p := &pairParser{parser: d.parser(), mending: brackets.Options{WorkLimit: o.WorkLimit}}
	if o.IgnoreCase || o.Normalize != "" {
		p.parser.SortKey = fold
	}
	return p
}

// parse fills p.sides and p.repairCosts.
func (p *pairParser) parse(in *pairRow) (err error) {
	if old := p.parser; p.size > hugeDocuments {
		p.parser = syntax.Parser{KeepOrder: old.KeepOrder, KeepWhitespace: old.KeepWhitespace, SortKey: old.SortKey, IgnorePaths: old.IgnorePaths}
		p.sides = [2]forest.Forest{}
	}
	p.size = len(in.sides[0].text) + len(in.sides[1].text)
	for side, name := range [2]string{"left", "right"} {
		switch value := &in.sides[side]; {
		case value.isList:
			return fmt.Errorf("%s is a list, and a document must be a string", name)
		case p.repair:
			p.repairCosts[side], err = parseRepaired(&p.parser, &p.sides[side], in.as, value.text, p.mending)
		default:
			err = p.parser.Parse(&p.sides[side], in.as, value.text)
		}
		if err != nil {
			return fmt.Errorf("%s, as %s: %w", name, in.as, err)
		}
	}
	return nil
}
