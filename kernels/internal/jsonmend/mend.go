package jsonmend

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/dyck"
)

const (
	// MaxDepth is the depth of arrays and objects up to which a text is mended.
	// Parsers that have a limit, such as Go's, stop here too.
	MaxDepth = 10_000

	// A node takes about 400 bytes while it is searched. A graph may have
	// baseNodes, which fit in a job's fixed memory, and one more for every
	// bytesPerNode of the text.
	baseNodes, bytesPerNode = 300_000, 128

	// The lexer may go over baseWork bytes, which take about a second, and
	// workPerByte for each byte of the text. Only tangles of quotes come near it.
	baseWork, workPerByte = 1 << 29, 32

	// A walk keeps from minWidth to maxWidth states at each node: as many as make
	// walkStates in all, which take a few seconds.
	minWidth, maxWidth, walkStates = 6, 32, 1 << 22

	// The exhaustive walk is tried on values of up to proofTokens, for up to
	// proofSteps, which take a few milliseconds.
	proofTokens, proofSteps = 2_000, 1 << 21
)

// The reasons for which a text is not mended.
var (
	ErrNoJSON     = errors.New("the text has no JSON in it")
	ErrDeep       = fmt.Errorf("arrays and objects are nested more than %d deep", MaxDepth)
	ErrManyFaults = errors.New("the document has too many faults to be mended within the limit on memory")
	ErrWork       = errors.New("the quotes and comments are too tangled to be read within the limit on work; raise --work-limit")
)

// Edit puts To in the place of text[At:End].
type Edit struct {
	At, End int
	To      string
	Cost    int64
}

// What a text can be cut off in.
const (
	InString  = "string"
	InComment = "comment"
	InMember  = "member"
	InLiteral = "literal"
)

// Repair is the outcome of [Prices.Solve].
type Repair struct {
	Within bool
	// Optimal says that no repair costs less than Cost, or, if Within is false,
	// that none is within the bound.
	Optimal bool
	Cost    int64
	Edits   []Edit // from left to right
	CutOff  string
}

// Limits are what a caller allows for one text.
type Limits struct {
	Bound     int64
	MaxEdits  int
	WorkLimit float64 // multiplies the work; 0 stands for 1
}

// Kernel is a text after stage one.
type Kernel struct {
	from, to int32 // the value
	graph
}

// Tokens counts the tokens of the value.
func (k *Kernel) Tokens() int { return int(k.tokens) }

// Size counts the tokens and stretches that are left for stage two.
func (k *Kernel) Size() int { return max(0, len(k.nodes)-1) }

const byteOrderMark = "\uFEFF"

func bomLength(text string) int { return len(text) - len(strings.TrimPrefix(text, byteOrderMark)) }

func (p *Prices) newLexer(text string, limits Limits) *lexer {
	return &lexer{text: text, prices: p, work: dyck.Allowance(baseWork+workPerByte*len(text), limits.WorkLimit)}
}

// Kernelize is stage one. The text must be UTF-8, but may end in half a character.
func (p *Prices) Kernelize(text string, limits Limits) (*Kernel, error) {
	whole := len(text)
	for n := 1; n < utf8.UTFMax && n <= len(text); n++ {
		if tail := text[len(text)-n:]; utf8.RuneStart(tail[0]) && !utf8.FullRuneInString(tail) {
			whole -= n
			break
		}
	}
	if !utf8.ValidString(text[:whole]) {
		at := 0
		for c, size := utf8.DecodeRuneInString(text); c != utf8.RuneError || size > 1; c, size = utf8.DecodeRuneInString(text[at:]) {
			at += size
		}
		return nil, fmt.Errorf("byte 0x%02X at offset %d is not valid UTF-8; save the document as UTF-8", text[at], at)
	}
	l := p.newLexer(text[:whole], limits)
	from, to, ok := l.findValue(bomLength(text))
	if l.work < 0 {
		return nil, ErrWork
	}
	if !ok {
		return nil, ErrNoJSON
	}
	g, err := p.newLexer(text[:to], limits).build(from, true, baseNodes+len(text)/bytesPerNode)
	return &Kernel{int32(from), int32(to), g}, err
}

// Solve is stage two.
func (p *Prices) Solve(text string, k *Kernel, limits Limits) (Repair, error) {
	var r Repair
	w := writer{lexer: p.newLexer(text[:k.to], limits), Repair: &r, written: int(k.from), maxEdits: limits.MaxEdits}
	start := bomLength(text)
	if start > 0 {
		r.Edits = append(r.Edits, Edit{End: start})
	}
	if strings.Trim(text[start:k.from], blanks) != "" {
		r.Edits, r.Cost = append(r.Edits, Edit{start, int(k.from), "", p.delete}), p.delete
	} else {
		w.written = start
	}
	hasTail := strings.Trim(text[k.to:], blanks) != ""
	if hasTail {
		r.Cost += p.delete
	}

	g, final, optimal, err := p.best(w.lexer, k, limits.Bound-r.Cost, limits.WorkLimit)
	if err != nil || g == nil {
		return Repair{Optimal: optimal}, err
	}
	r.Within, r.Optimal, r.Cost = true, optimal, r.Cost+final.cost
	if w.write(g, final); hasTail {
		w.add(Edit{int(k.to), len(text), "", p.delete})
	}
	if len(r.Edits) > limits.MaxEdits {
		return Repair{}, ErrManyFaults
	}
	return r, nil
}

// best returns the cheapest repair that it finds within a bound, as a final
// state and the graph that it was found in. The graph is nil if there is none.
func (p *Prices) best(l *lexer, k *Kernel, bound int64, workLimit float64) (g *graph, final state, optimal bool, err error) {
	g = &k.graph
	s := search{graph: g, text: l.text, prices: p, outlooks: p.outlooks(g)}
	s.width = min(max(dyck.Allowance(walkStates, workLimit)/len(g.nodes), minWidth), maxWidth)
	least := s.outlooks[0].least(wantValue, 0, p)
	if least > bound {
		return nil, state{}, true, nil
	}
	// Most repairs meet the bound, and a walk that aims for it has few states.
	s.limit = max(least, p.cheapest)
	final, found := s.walk()
	if !found {
		s.limit = never - 1
		if final, found = s.walk(); !found {
			return nil, state{}, false, check.Failed("no repair was found")
		}
	}
	// A value that needs no edit is read as it stands, so any other needs one.
	optimal = final.cost <= max(least, p.cheapest)

	if maxNodes := dyck.Allowance(proofTokens, workLimit); !optimal && k.Tokens() <= maxNodes {
		if whole, err := l.build(int(k.from), false, min(2*maxNodes, baseNodes/2)); err == nil {
			whole.style = k.style
			s = search{graph: &whole, text: l.text, prices: p, outlooks: p.outlooks(&whole), limit: min(final.cost-1, bound), steps: dyck.Allowance(proofSteps, workLimit)}
			if cheaper, found := s.walk(); found {
				g, final = &whole, cheaper
			}
			optimal = s.steps >= 0
		}
	}
	if final.cost > bound {
		g = nil
	}
	return g, final, optimal, nil
}
