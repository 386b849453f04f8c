package brackets

import (
	"math/bits"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/dyck"
	"github.com/editbeam/editbeam/kernels/internal/jsonscan"
)

// want is what the grammar of JSON allows next. The values are so ordered that
// adding openObject to what an array wants gives what an object does.
type want uint8

const (
	wantValue want = iota
	wantValueOrCloser
	wantKey
	wantKeyOrCloser
	wantColon
	wantCommaOrCloser // or, outside all brackets, the end
)

func (w want) takesCloser() bool { return w&1 == 1 }

// place is a state of the parser. It stays good once [grammar.keep] has seen it.
type place struct {
	at   int
	top  int32 // the innermost frame, or 0
	want want
}

// frame is an open array or object.
type frame struct {
	sym        dyck.Sym
	at, parent int32
}

// grammar is a validating JSON parser that can stop and go back. Its frames
// form a tree, of which each place is a path; those that no kept place can
// refer to are reused. Unlike encoding/json, it takes any depth.
type grammar struct {
	text   string
	frames []frame
	kept   int32
}

type outcome uint8

const (
	paused  outcome = iota
	parsed          // the text is one value
	stuck           // at a token that cannot come here, or at an early end
	garbled         // at something that is no token, which no bracket can mend
)

func newGrammar(text string) (grammar, place) {
	return grammar{text: text, frames: append(make([]frame, 0, 16), frame{sym: dyck.None})}, place{at: start(text)}
}

func parsesAsJSON(text string) bool {
	g, p := newGrammar(text)
	_, how := g.run(p, len(text)+1)
	return how == parsed && utf8.ValidString(text)
}

func (g *grammar) keep(p place) place {
	g.kept = int32(len(g.frames) - 1)
	return p
}

// bracket takes x as if it stood at p, without moving on.
func (g *grammar) bracket(p place, x dyck.Sym) (place, bool) {
	if !x.Closes() {
		if p.want > wantValueOrCloser {
			return p, false
		}
		g.frames = append(g.frames, frame{x, int32(p.at), p.top})
		return place{p.at, int32(len(g.frames) - 1), wantValueOrCloser + want(x)}, true
	}
	if g.frames[p.top].sym != x.Partner() || !p.want.takesCloser() {
		return p, false
	}
	return place{p.at, g.pop(p.top), wantCommaOrCloser}, true
}

// pop closes a frame, and returns the one around it.
func (g *grammar) pop(top int32) int32 {
	parent := g.frames[top].parent
	if top > g.kept {
		g.frames = g.frames[:top]
	}
	return parent
}

// run parses from p up to the first token that starts at limit or later. The
// colon or comma that usually follows a token is taken along with it, which
// halves the branches that are hard to predict.
func (g *grammar) run(p place, limit int) (place, outcome) {
	text, i, top, next := g.text, p.at, p.top, p.want
	afterComma := wantValue + want(g.frames[top].sym)
	end := min(limit, len(text))
	for {
		if i < len(text) && text[i] <= ' ' {
			i = jsonscan.BlankEnd(text, i)
		}
		if i >= end {
			break
		}
		switch c := text[i]; {
		case c == '"':
			if next > wantKeyOrCloser {
				return place{i, top, next}, stuck
			}
			quote := i + 1
			if quote+8 <= len(text) {
				quote += bits.TrailingZeros64(jsonscan.Unplain(jsonscan.Word(text, quote))) / 8
			}
			if quote >= len(text) || text[quote] != '"' {
				if quote = jsonscan.StringEnd(text, quote); quote == 0 {
					return place{i, top, next}, garbled
				}
			}
			if i = quote + 1; next >= wantKey {
				if next = wantColon; i < end && text[i] == ':' {
					i, next = i+1, wantValue
				}
				continue
			}
		case c|0x20 == '{':
			if next > wantValueOrCloser {
				return place{i, top, next}, stuck
			}
			x := jsonSym(c)
			g.frames = append(g.frames, frame{x, int32(i), top})
			i, top, next, afterComma = i+1, int32(len(g.frames)-1), wantValueOrCloser+want(x), wantValue+want(x)
			continue
		case c|0x20 == '}':
			if g.frames[top].sym != jsonSym(c).Partner() || !next.takesCloser() {
				return place{i, top, next}, stuck
			}
			i, top = i+1, g.pop(top)
			afterComma = wantValue + want(g.frames[top].sym)
		case c == ',' && next == wantCommaOrCloser && top != 0:
		case c == ':' && next == wantColon:
			i, next = i+1, wantValue
			continue
		case c == ',' || c == ':':
			return place{i, top, next}, stuck
		default:
			after := jsonscan.ScalarEnd(text, i)
			if after == 0 {
				return place{i, top, next}, garbled
			}
			if next > wantValueOrCloser {
				return place{i, top, next}, stuck
			}
			i = after
		}
		if next = wantCommaOrCloser; i < end && text[i] == ',' && top != 0 {
			i, next = i+1, afterComma
		}
	}
	switch p = (place{i, top, next}); {
	case i >= limit:
		return p, paused
	case top == 0 && next == wantCommaOrCloser:
		return p, parsed
	}
	return p, stuck
}
