package brackets

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/tests/oracle"
)

const forbidden = 1 << 58

// randomCosts returns a hostile table over some of the brackets, and the same in
// millionths, as the oracle takes it. Package hostile knows no tags, and gives
// only the costs.
func randomCosts(r *hostile.Generator, syntax Syntax, typed []string) (*costs.Table, func(from, to int) int64) {
	palette := r.Palette()
	draw := func() int64 { return int64(min(math.Round(palette()*1e6), forbidden)) }
	decimal := func(q int64) float64 {
		if q == forbidden {
			return math.Inf(1)
		}
		return float64(q) / 1e6
	}
	side := func(x int) []string {
		if x == oracle.NoBracket {
			return nil
		}
		return typed[x : x+1]
	}
	insert, del, substitute := draw(), draw(), draw()
	table := &costs.Table{Insert: decimal(insert), Delete: decimal(del), Substitute: decimal(substitute)}
	rules, named := map[[2]int]int64{}, 2+2*r.IntN(len(typed)/2)
	for range []int{0, 2, 30}[r.IntN(3)] {
		from, to := r.IntN(named+1)-1, r.IntN(named+1)-1
		if _, listed := rules[[2]int{from, to}]; !listed && from != to {
			rules[[2]int{from, to}] = draw()
			table.Rules = append(table.Rules, costs.Rule{From: side(from), To: side(to), Cost: decimal(rules[[2]int{from, to}])})
		}
	}
	return table, func(from, to int) int64 {
		switch cost, ok := rules[[2]int{from, to}]; {
		case ok || from == to:
			return cost
		case from == oracle.NoBracket:
			return insert
		case to == oracle.NoBracket:
			return del
		case from%2 != to%2 && syntax != Plain:
			return 2 * substitute
		}
		return substitute
	}
}

func TestAgreesWithTheCubicTable(t *testing.T) {
	for _, c := range []struct {
		syntax        Syntax
		typed, filler []string
		spare         int // kinds that the text lacks
	}{
		{Plain, strings.Split("()[]{}", ""), []string{"", "é\n", `"`}, 0},
		{JSON, strings.Split("[]{}", ""), []string{"", "", "1", ",", `"]\""`, `"k":`}, 0},
		{Code, strings.Split("()[]{}", ""), []string{"", " /* ( */ ", "// }\n", `'['`}, 0},
		{XML, strings.Fields("<a> </a> <b> </b> <c> </c> <d> </d>"), []string{"", "t", "<a/>", "<!--<b>-->"}, 1},
		{HTML, strings.Fields("<a> </a> <b> </b> <i> </i>"), []string{"", "t", "<br>", "<p>", "<style></b></style>"}, 1},
	} {
		r, paths := hostile.New(uint64(len(c.filler))), map[bool]int{}
		for range 1500 {
			table, edit := randomCosts(r, c.syntax, c.typed)
			var text strings.Builder
			s := make([]int, r.IntN(14))
			for i := range s {
				if s[i] = r.IntN(len(c.typed)); i > 0 && r.IntN(3) == 0 {
					s[i] = s[i-1] | 1
				}
				text.WriteString(c.typed[s[i]] + c.filler[r.IntN(len(c.filler))])
			}
			want := oracle.Dyck(s, len(c.typed)/2+c.spare, edit, forbidden)
			options, bound := Options{Syntax: c.syntax, Costs: table}, int64(forbidden-1)
			// Without a bound, a distance too large to be exact is an error.
			if r.IntN(2) == 0 || want > 4e15 {
				bound = max(0, min(want, 4e15)-r.Int64N(2))
				options.MaxDistance = new(float64(bound) / 1e6)
			}
			mender := repairer(t, options)
			paths[mender.costs.Cancels]++
			got := repair(t, mender, text.String())
			if got.Within != (want <= bound) || got.Within && got.Distance != float64(want)/1e6 {
				t.Fatalf("%s %q under %+v: got %+v, want %d millionths", c.syntax, &text, table, got, want)
			}
			for _, e := range got.Edits {
				if cost := edit(indexOf(c.typed, e.From), indexOf(c.typed, e.To)); e.Cost != float64(cost)/1e6 {
					t.Fatalf("%s %q under %+v: %+v costs %d millionths", c.syntax, &text, table, e, cost)
				}
			}
			if c.syntax == JSON && got.Within && got.Valid != json.Valid([]byte(got.Repaired)) {
				t.Fatalf("%q: valid is %v", got.Repaired, got.Valid)
			}
		}
		if paths[true] < 100 || paths[false] < 100 {
			t.Errorf("%s: tables by whether they cancel: %v", c.syntax, paths)
		}
	}
}

// indexOf numbers a bracket as the oracle does.
func indexOf(typed []string, bracket string) int {
	for x, s := range typed {
		if s == bracket {
			return x
		}
	}
	if bracket == "" {
		return oracle.NoBracket
	}
	return len(typed) + strings.Count(bracket, "/")
}

// randomJSON appends the tokens of a value.
func randomJSON(r *rand.Rand, tokens []string, depth int) []string {
	if depth == 0 || len(tokens) > 0 && r.IntN(4) == 0 {
		return append(tokens, []string{`1 `, `"]"`, `null `}[r.IntN(3)])
	}
	object := r.IntN(2)
	tokens = append(tokens, "[{"[object:object+1])
	for n := range r.IntN(4) {
		if n > 0 {
			tokens = append(tokens, ",")
		}
		if object == 1 {
			tokens = append(tokens, `"k"`, ":")
		}
		tokens = randomJSON(r, tokens, depth-1)
	}
	return append(tokens, "]}"[object:object+1])
}

// damage makes one edit of cost 1 to the brackets among the tokens.
func damage(r *rand.Rand, tokens, typed []string) {
	for range 100 {
		at := r.IntN(len(tokens))
		x := indexOf(typed, tokens[at])
		switch how := r.IntN(3); {
		case x == oracle.NoBracket:
			continue
		case how == 0:
			tokens[at] += typed[r.IntN(len(typed))]
		case x >= len(typed):
			continue
		case how == 1:
			tokens[at] = ""
		default:
			tokens[at] = typed[(x+2)%len(typed)]
		}
		return
	}
}

// If undoing the damage is among the cheapest repairs, then a valid one exists.
func TestPrefersValidRepairs(t *testing.T) {
	randomXML := func(r *rand.Rand) []string {
		tokens := []string{"<a>"}
		for _, token := range randomJSON(r, nil, 3) {
			if x := strings.Index("[]{}", token); x >= 0 {
				tokens = append(tokens, []string{"<a>", "</a>", "<b>", "</b>"}[x])
			} else {
				tokens = append(tokens, "t")
			}
		}
		return append(tokens, "t", "</a>")
	}
	for _, c := range []struct {
		syntax Syntax
		typed  []string
		make   func(*rand.Rand) []string
	}{
		{JSON, strings.Split("[]{}", ""), func(r *rand.Rand) []string { return randomJSON(r, nil, 2+r.IntN(6)) }},
		{XML, strings.Fields("<a> </a> <b> </b>"), randomXML},
	} {
		mender := repairer(t, Options{Syntax: c.syntax})
		for faults, share := range map[int]float64{1: 1, 2: 0.98, 3: 0.9} {
			r := rand.New(rand.NewPCG(2, uint64(faults)))
			possible, found, missed := 0, 0, ""
			for range 1500 {
				tokens := c.make(r)
				for range faults {
					damage(r, tokens, c.typed)
				}
				text := strings.Join(tokens, "")
				if got := repair(t, mender, text); got.Distance == float64(faults) {
					if possible++; got.Valid {
						found++
					} else if missed == "" || len(text) < len(missed) {
						missed = text
					}
				}
			}
			report := fmt.Sprintf("%s with %d faults: %d valid of %d; the shortest miss is %q", c.syntax, faults, found, possible, missed)
			if t.Log(report); possible < 300 || float64(found) < share*float64(possible) {
				t.Error("too few")
			}
		}
	}
}

func FuzzRepair(f *testing.F) {
	for _, seed := range []string{
		`{"a":[1.5e3,-0,true,"\u00e9\n"},{"b`, "f(a[/*)*/'}'] // c\n`x`", `<?xml?><!DOCTYPE a [<!x "">]><a b='>'><![CDATA[]]></c><!--`,
		`<ul><li><b>x</ul><script></b></script></li><br/>`,
	} {
		f.Add(seed)
	}
	var all []*Repairer
	for _, syntax := range []Syntax{Plain, JSON, Code, XML, HTML} {
		all = append(all, repairersOfScraps(f, syntax)...)
	}
	f.Fuzz(func(t *testing.T, text string) { repairScraps(t, all, text[:min(len(text), 300)]) })
}

func repairersOfScraps(t testing.TB, syntax Syntax) (all []*Repairer) {
	for _, yaml := range []string{"insert: 1", "delete: 0.25", "{delete: 3, substitute: 0.25}"} {
		all = append(all, repairer(t, Options{Syntax: syntax, Costs: table(t, yaml)}))
	}
	return all
}

// repairScraps checks any text at all, and counts the refusals.
func repairScraps(t *testing.T, all []*Repairer, text string) (refused int) {
	if want := json.Valid([]byte(text[start(text):])) && utf8.ValidString(text); parsesAsJSON(text) != want {
		t.Fatalf("%q: json.Valid says %v", text, want)
	}
	for _, r := range all {
		switch got, err := r.Repair(text); {
		case isUTF16(text) || isUTF16(got.Repaired):
		case errors.Is(err, errEntangled):
			refused++
		case !repair(t, r, text).Within:
			t.Fatalf("%q has no repair", text)
		}
	}
	return refused
}

func TestEveryShortRunOfTagBytes(t *testing.T) {
	all := append(repairersOfScraps(t, XML), repairersOfScraps(t, HTML)...)
	var extend func(text string)
	extend = func(text string) {
		repairScraps(t, all, text)
		for i := 0; i < 4 && len(text) < 7; i++ {
			extend(text + "</a>"[i:i+1])
		}
	}
	extend("")
	if got := repair(t, all[0], "<a<<b"); got.Repaired != "<a<</a>" || got.CutOff != InTag || got.Valid {
		t.Errorf("got %+v", got)
	}
}

func TestAnEndTagMayNotCloseAQuote(t *testing.T) {
	for _, text := range []string{`<a' ='><0`, `<a" ="><0`} {
		if got, err := repairer(t, Options{Syntax: XML}).Repair(text); !errors.Is(err, errEntangled) {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
}

// Random scraps of each syntax reach the corners of its lexer sooner than fuzzing.
func TestScraps(t *testing.T) {
	const markup = `<a>|</a>|<b |</b>|<p>|</p>|<br>|<|</|>|/>|a| |x=|"|'|<!--|-->|-|<![CDATA[|]]>|<?|?>|<!D |[|<script>|</script>`
	for syntax, scraps := range map[Syntax]string{
		JSON: `[|]|{|}|[|]|"a"|"a":|,|,|:|1|0|-|.|e|true|"|\|\u|00e9| |` + "\n|\xc3|\uFEFF",
		Code: `(|)|{|}|/|*|//|/*|*/|"|'|\|a| |` + "\n|\r\n|`",
		XML:  markup,
		HTML: markup,
	} {
		r, all, pieces := rand.New(rand.NewPCG(3, 3)), repairersOfScraps(t, syntax), strings.Split(scraps, "|")
		const trials = 10_000
		refused := 0
		for range trials {
			var text strings.Builder
			for range r.IntN(10) {
				text.WriteString(pieces[r.IntN(len(pieces))])
			}
			refused += min(repairScraps(t, all, text.String()), 1)
		}
		if refused > trials/100 {
			t.Errorf("%s: %d texts are refused", syntax, refused)
		}
	}
}

func TestJSONLexerAcrossBlocks(t *testing.T) {
	r, mender := rand.New(rand.NewPCG(4, 4)), repairer(t, Options{Syntax: JSON})
	for range simd.Levels {
		for range 300 {
			text := make([]byte, r.IntN(3*stride))
			var want []int32
			var outside []int
			quoted, escaped := false, false
			for i := range text {
				if text[i] = `""\\[]{}[]a`[r.IntN(11)]; !quoted {
					outside = append(outside, i)
				}
				switch c := text[i]; {
				case escaped:
					escaped = false
				case c == '"':
					quoted = !quoted
				case quoted:
					escaped = c == '\\'
				case c != 'a' && c != '\\':
					want = append(want, int32(i))
				}
			}
			if got := mender.lex(string(text), false, 0); !slices.Equal(got.offsets, want) || (got.cutOff != "") != quoted {
				t.Fatalf("%s: got %v, cut off in %q", text, got.offsets, got.cutOff)
			}
			if len(outside) == 0 {
				continue
			}
			whole, at := mender.lex(string(text), true, len(text)), outside[r.IntN(len(outside))]
			if got := whole.unmatchedFrom(nil, whole.checkpointStarts(), at); !slices.Equal(got, mender.lex(string(text[at:]), true, len(text)).syms) {
				t.Fatalf("%s from %d: got %v", text, at, got)
			}
		}
	}
}
