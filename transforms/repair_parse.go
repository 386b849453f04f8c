package transforms

import (
	"errors"
	"fmt"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/kernels/forest"
)

// parseRepaired is p.Parse, but repairs JSON or XML that does not parse, at the
// default costs. It returns the cost of that repair. Of how it takes the work
// limit, and whether to mend the grammar and to follow the indentation.
func parseRepaired(p *syntax.Parser, f *forest.Forest, s syntax.Syntax, doc []byte, how brackets.Options) (cost float64, err error) {
	err = p.Parse(f, s, doc)
	if !errors.As(err, new(*syntax.Error)) || s != syntax.JSON && s != syntax.XML {
		return 0, err
	}
	// Where each row names its syntax, the grammar is for those that are JSON.
	how.Syntax, how.Grammar = brackets.Syntax(s), how.Grammar && s == syntax.JSON
	how.ValidXML = func(document string) bool { return p.Parse(f, s, []byte(document)) == nil }
	result, repairErr := brackets.Repair(borrow(doc), how)
	switch {
	case repairErr != nil:
		return 0, fmt.Errorf("%w; it cannot be repaired: %w", err, repairErr)
	case len(result.Edits) == 0 && how.Grammar:
		return 0, err
	case len(result.Edits) == 0:
		return 0, fmt.Errorf("%w; the brackets balance, so there is nothing to repair", err)
	}
	if again := p.Parse(f, s, []byte(result.Repaired)); again != nil {
		return 0, fmt.Errorf("%w; after a repair of cost %v: %w", err, result.Distance, again)
	}
	return result.Distance, nil
}
