package jsonmend

import (
	"encoding/json"
	"errors"
	"flag"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/jsonscan"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

var rounds = flag.Int("rounds", 1, "multiplies the number of random texts")

func newPrices(t *testing.T, table *costs.Table) *Prices {
	t.Helper()
	w, err := weights.Compile(table, func(side []string) []string { return side })
	if err != nil {
		t.Fatal(err)
	}
	p, err := NewPrices(w)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func randomPrices(t *testing.T, r *rand.Rand) *Prices {
	if r.IntN(2) == 0 {
		return newPrices(t, nil)
	}
	cost := func() float64 { return float64(2 + r.IntN(4)) }
	table := &costs.Table{Insert: cost(), Delete: cost(), Substitute: cost()}
	table.Rules = []costs.Rule{
		{To: []string{string(marks[r.IntN(len(marks))])}, Cost: cost()},
		{From: []string{string(marks[r.IntN(len(marks))])}, Cost: cost() * float64(1+1000*r.IntN(2))},
		{From: []string{"]"}, To: []string{"}"}, Cost: cost()},
	}
	return newPrices(t, table)
}

// oracle tries every script of edits, and has encoding/json judge what it
// writes. Of the code under test it uses only the lexer, which defines the edits.
type oracle struct {
	*lexer
	viable map[string]bool
	failed map[attempt]int64 // the largest budget that was too small
}

type attempt struct {
	at      int
	written string
	hollow  bool
}

// starts reports whether some JSON starts so.
func (o *oracle) starts(written string) bool {
	ok, known := o.viable[written]
	if !known {
		d := json.NewDecoder(strings.NewReader(written))
		err := d.Decode(new(json.RawMessage))
		ok = errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) || json.Valid([]byte(written))
		o.viable[written] = ok
	}
	return ok
}

// shorten replaces the whole values at the end of the start of some JSON by null,
// so that scripts which can go on in the same ways are tried once.
func shorten(written string) string {
	for _, r := range [][2]string{
		{`:""`, ":null"}, {`[""`, "[null"}, {`[null,""`, "[null"}, {"[]", "null"}, {"{}", "null"}, {"[null]", "null"}, {`{"":null}`, "null"},
		{"[null,null", "[null"}, {`{"":null,""`, `{""`},
	} {
		if head, ok := strings.CutSuffix(written, r[0]); ok {
			return shorten(head + r[1])
		}
	}
	return written
}

func (o *oracle) mends(a attempt, budget int64) bool {
	if budget < 0 || !o.starts(a.written) {
		return false
	}
	a.written = shorten(a.written)
	if most, tried := o.failed[a]; tried && budget <= most {
		return false
	}
	o.failed[a] = budget
	if a.at == len(o.text) && json.Valid([]byte(a.written)) {
		return true
	}
	for k := range colon + 1 {
		if (!a.hollow || !k.closes()) && o.mends(attempt{a.at, a.written + spell(k), k.opens()}, budget-o.prices.insert[k]) {
			return true
		}
	}
	if a.at == len(o.text) {
		return false
	}
	then := func(t token, more string, cost int64) bool {
		return o.mends(attempt{jsonscan.BlankEnd(o.text, int(t.end)), a.written + more, a.hollow && more == ""}, budget-cost)
	}
	for _, t := range o.readings(nil, a.at) {
		switch {
		case then(t, "", o.prices.drop(&t)),
			t.kind == str && then(t, `""`, t.cost),
			t.kind == scalar && then(t, "null", t.cost),
			t.kind <= colon && then(t, spell(t.kind), t.cost),
			t.kind.isBracket() && t.form == proper && then(t, spell(t.kind.other()), o.prices.swap[t.kind]):
			return true
		}
	}
	t, ok := o.halfMember(a.at)
	whole := `"":null`
	if o.text[a.at] == ',' {
		whole = "," + whole
	} else if !strings.HasSuffix(a.written, "{") {
		return false
	}
	return ok && !a.hollow && o.starts(a.written+whole) && then(t, map[kind]string{lastHalf: "}"}[t.kind], t.cost)
}

var pieces = []string{
	"[", "]", "{", "}", ",", ":", `"a"`, `"a":`, "1", "[1,2,3,4]", `{"a":1}`, `"a":1,`, "1,", `"`, "'", "'b'", "x", "None", "tr", " ", "\n  ", "/*c*/", "(", `\`,
}

// randomText is a string of pieces, or a valid value with some of them in it.
func randomText(r *rand.Rand) string {
	text := []string{"[", "{", `{"a":[1,{"b":"c"}],"d":{}}`, `[[1],["a","b"],[2],[3],[]]`, `{"a":1,b:2,"c":3,"d":4,"e":5}`}[r.IntN(5)]
	for range 1 + r.IntN(2+4/len(text)) {
		at := 1 + r.IntN(len(text))
		switch rest := text[at:]; r.IntN(6) {
		case 0:
			text = text[:at] + rest[min(1, len(rest)):]
		case 1:
			text = text[:at]
		default:
			text = text[:at] + pieces[r.IntN(len(pieces))] + rest
		}
	}
	return text
}

func TestOptimalRepairsEqualExhaustiveSearch(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 20))
	viable := map[string]bool{}
	var tried, optimal, byBound, stretched int
	for tried < 600**rounds {
		p, text := randomPrices(t, r), randomText(r)
		// Without work for the exhaustive walk, only the lower bound can prove a repair.
		limits := Limits{Bound: 1 << 40, MaxEdits: 100}
		k, err := p.Kernelize(text, limits)
		if errors.Is(err, ErrNoJSON) || err == nil && text[k.from:k.to] != text {
			continue
		}
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		if tried%3 == 0 {
			limits.WorkLimit = 1e-4
		}
		got, err := p.Solve(text, k, limits)
		if err != nil || !got.Within {
			t.Fatalf("%q: %+v, %v", text, got, err)
		}
		if got.Cost > 5*p.cheapest { // too slow for the oracle
			continue
		}
		if tried++; k.Size() < k.Tokens() {
			stretched++
		}
		o := oracle{p.newLexer(text, limits), viable, map[attempt]int64{}}
		if least := p.outlooks(&k.graph)[0].least(wantValue, 0, p); least > got.Cost {
			t.Fatalf("%q: the bound %d is above the repair %+v", text, least, got)
		}
		if got.Optimal {
			if optimal++; limits.WorkLimit != 0 && got.Cost > p.cheapest {
				byBound++
			}
			if o.mends(attempt{}, got.Cost-1) {
				t.Fatalf("%q under %+v: there is a cheaper repair than %+v", text, p.insert, got)
			}
		}
		if !o.mends(attempt{}, got.Cost) {
			t.Fatalf("%q: no script of edits is as cheap as %+v", text, got)
		}
	}
	if t.Logf("of %d, %d are optimal, %d by the bound alone; %d have stretches", tried, optimal, byBound, stretched); 10*optimal < 8*tried || byBound < 50 || stretched < 50 {
		t.Error("too few texts took a path that is to be tested")
	}
}

func TestKernelIsSmall(t *testing.T) {
	records := strings.Repeat(`{"a": [1, 2, {'b': None}], c: "d"}, `, 5_000)
	p, limits := newPrices(t, nil), Limits{}
	for _, fault := range []string{`{"a: 1, "b": "x, [y]"}, `, `{"a": [1}, `, `1 2, `, `], `} {
		if k, err := p.Kernelize("["+records+fault+records+"1]", limits); err != nil || k.Size() > 200 || k.Tokens() < 200_000 {
			t.Errorf("%s: %d of %d tokens are left, %v", fault, k.Size(), k.Tokens(), err)
		}
	}
}
