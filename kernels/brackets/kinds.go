package brackets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/dyck"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// maxKinds limits the kinds of bracket that pairs or cost rules name. Checking
// whether their costs allow cancelling takes time cubic in it.
const maxKinds = 200

// kinds numbers the kinds of bracket: characters in order of pairs, or the
// names of tags as they are met.
type kinds struct {
	syntax Syntax

	chars  []string // by Sym
	byChar map[rune]dyck.Sym
	byByte *[256]int16 // 0 for no bracket, mayStart, or the Sym plus one

	names  []string // by kind
	byName map[string]dyck.Sym
	ruled  map[string]dyck.Sym // the part of byName that documents share
}

// mayStart marks a byte with which a bracket of several bytes starts.
const mayStart = -1

func newKinds(syntax Syntax, pairs string) (kinds, error) {
	k := kinds{syntax: syntax}
	switch {
	case !slices.Contains([]Syntax{Plain, JSON, Code, XML, HTML}, syntax):
		return k, fmt.Errorf("unknown syntax %q; the syntaxes are brackets, json, code, xml and html", syntax)
	case pairs != "" && syntax != Plain && syntax != Code:
		return k, fmt.Errorf("the brackets of %s are fixed; pairs can be named for brackets and code", syntax)
	case k.tags():
		return k, nil
	case syntax == JSON:
		pairs = "[]{}"
	}
	pairs = cmp.Or(pairs, "()[]{}")
	k.byChar, k.byByte = map[rune]dyck.Sym{}, new([256]int16)
	for _, c := range pairs {
		_, twice := k.byChar[c]
		switch {
		case c == utf8.RuneError || unicode.IsSpace(c):
			return k, fmt.Errorf("the pairs %q must be UTF-8 without white space, such as \"()<>\"", pairs)
		case twice:
			return k, fmt.Errorf("the pairs %q have %q twice; a character either opens or closes, and one kind only", pairs, c)
		case syntax == Code && strings.ContainsRune("\"'`/*\\", c):
			return k, fmt.Errorf("in code, %q belongs to strings or comments, and cannot be a bracket", c)
		case len(k.chars) == 2*maxKinds:
			return k, fmt.Errorf("at most %d pairs can be named", maxKinds)
		}
		k.byChar[c] = dyck.Sym(len(k.chars))
		k.chars = append(k.chars, string(c))
		if k.byByte[string(c)[0]] = mayStart; c < utf8.RuneSelf {
			k.byByte[c] = int16(len(k.chars))
		}
	}
	if len(k.chars)%2 == 1 {
		return k, fmt.Errorf("the pairs %q lack a closer for %q; write each opener and then its closer", pairs, k.chars[len(k.chars)-1])
	}
	return k, nil
}

func (k *kinds) tags() bool { return k.syntax == XML || k.syntax == HTML }

// forDocument returns a copy to which a document can add its tags.
func (k *kinds) forDocument() kinds {
	own := *k
	own.names, own.ruled, own.byName = slices.Clip(k.names), k.byName, nil
	return own
}

// opener returns the start tag of that name, and numbers it if it is new.
func (k *kinds) opener(name string) dyck.Sym {
	if k.syntax == HTML {
		name = lowerASCII(name)
	}
	x, ok := k.byName[name]
	if ok {
		return x
	}
	if x, ok = k.ruled[name]; !ok {
		x, k.names = dyck.Sym(2*len(k.names)), append(k.names, name)
	}
	if k.byName == nil {
		k.byName = map[string]dyck.Sym{}
	}
	k.byName[name] = x
	return x
}

// spare returns a start tag that no rule names and no fault has. Only costs
// that make every other way dearer call for one.
func (k *kinds) spare() dyck.Sym {
	for name := "x"; ; name += "x" {
		known := len(k.names)
		if x := k.opener(name); len(k.names) > known {
			return x
		}
	}
}

// symAt returns the bracket that starts at an offset.
func (k *kinds) symAt(text string, at int) dyck.Sym {
	switch {
	case !k.tags():
		if n := k.byByte[text[at]]; n > 0 {
			return dyck.Sym(n - 1)
		}
		c, _ := utf8.DecodeRuneInString(text[at:])
		return k.byChar[c]
	case text[at+1] == '/':
		return k.opener(text[at+2 : nameEnd(text, at+2)]).Partner()
	}
	return k.opener(text[at+1 : nameEnd(text, at+1)])
}

// end returns where the bracket x that starts at an offset ends.
func (k *kinds) end(text string, at int, x dyck.Sym) int {
	if k.tags() {
		return readTag(text, at).end
	}
	return at + len(k.chars[x])
}

// spell writes a bracket.
func (k *kinds) spell(x dyck.Sym) string {
	switch {
	case !k.tags():
		return k.chars[x]
	case x.Closes():
		return "</" + k.names[x/2] + ">"
	}
	return "<" + k.names[x/2] + ">"
}

// respell returns what takes the place of typed, a bracket or nothing, when it
// becomes x. A start tag that is only renamed keeps its attributes.
func (k *kinds) respell(typed string, x dyck.Sym) string {
	if x == dyck.None {
		return ""
	}
	if k.tags() && !x.Closes() && typed != "" && typed[1] != '/' {
		return "<" + k.names[x/2] + typed[nameEnd(typed, 1):]
	}
	return k.spell(x)
}

// ruleSide returns the bracket that one side of a rule names.
func (k *kinds) ruleSide(side []string) (dyck.Sym, error) {
	if len(side) == 0 {
		return dyck.None, nil
	}
	typed := side[0]
	if !k.tags() {
		if x := slices.Index(k.chars, typed); x >= 0 && len(side) == 1 {
			return dyck.Sym(x), nil
		}
		return 0, fmt.Errorf("each side must be empty or one of the brackets %s", strings.Join(k.chars, ""))
	}
	if len(side) > 1 || !startsTag(typed, 0) || nameEnd(typed, 2) != len(typed)-1 || !strings.HasSuffix(typed, ">") {
		return 0, fmt.Errorf("each side must be empty or one tag without attributes, such as <li> or </li>")
	}
	x := k.symAt(typed, 0)
	if role := htmlRoles[k.names[x/2]]; k.syntax == HTML && (role == void || role == rawText) {
		return 0, fmt.Errorf("%s is a void or raw-text element, and those are not brackets in HTML", typed)
	}
	if len(k.names) > maxKinds {
		return 0, fmt.Errorf("rules can name at most %d different tags", maxKinds)
	}
	return x, nil
}

func (r *Repairer) compileCosts() error {
	if t := r.options.Costs; t != nil && t.Transpose != nil {
		return fmt.Errorf("brackets cannot be transposed; take transpose out of the costs")
	} else if t != nil && len(t.Classes) > 0 {
		return fmt.Errorf("brackets have no classes; take them out of the costs")
	}
	var err error
	r.ticks, err = weights.Compile(r.options.Costs, func(side []string) (symbols []string) {
		for _, typed := range side {
			if r.options.Syntax == HTML {
				typed = lowerASCII(typed)
			}
			if typed != "" {
				symbols = append(symbols, typed)
			}
		}
		return symbols
	})
	if err != nil {
		return err
	}
	if r.options.Grammar {
		return r.compileGrammar()
	}
	w := r.ticks
	p := dyck.Prices{Insert: w.Insert, Delete: w.Delete, Substitute: w.Substitute, Flip: w.Substitute, Endless: r.kinds.tags()}
	if r.options.Syntax != Plain {
		p.Flip = min(2*w.Substitute, weights.Inf)
	}
	p.Rules = map[[2]dyck.Sym]int64{}
	for _, rule := range w.Rules {
		var sides [2]dyck.Sym
		for n, side := range [][]string{rule.From, rule.To} {
			if sides[n], err = r.kinds.ruleSide(side); err != nil {
				return fmt.Errorf("%v: %w", rule.Typed, err)
			}
		}
		p.Rules[sides] = rule.Cost
	}
	p.Kinds = len(r.kinds.chars)/2 + len(r.kinds.names)
	r.costs = dyck.NewCosts(p)
	return nil
}
