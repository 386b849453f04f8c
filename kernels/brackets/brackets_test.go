package brackets

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
)

func repairer(t testing.TB, o Options) *Repairer {
	t.Helper()
	r, err := NewRepairer(o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// repair mends text, and checks all that holds for every repair.
func repair(t testing.TB, r *Repairer, text string) Result {
	t.Helper()
	got, err := r.Repair(text)
	if err != nil {
		t.Fatalf("%.200q: %v", text, err)
	}
	kernel, err := r.Kernelize([]byte("x"), text)
	if err != nil {
		t.Fatal(err)
	}
	if staged, err := r.Solve(text, kernel[1:]); err != nil || !reflect.DeepEqual(staged, got) {
		t.Fatalf("%.200q: in one go %+v; in stages %+v, %v", text, got, staged, err)
	}
	if !got.Within {
		return got
	}
	var replayed strings.Builder
	from, cost := 0, 0.0
	for _, e := range got.Edits {
		if e.Offset < from || !strings.HasPrefix(text[e.Offset:], e.From) || (e.Op == kernels.Insert) != (e.From == "") {
			t.Fatalf("%.200q: bad edit %+v", text, e)
		}
		replayed.WriteString(text[from:e.Offset] + e.To)
		from, cost = e.Offset+len(e.From), cost+e.Cost
	}
	if replayed.String()+text[from:] != got.Repaired || math.Abs(cost-got.Distance) > 1e-7+1e-14*cost {
		t.Fatalf("%.200q: the edits do not give the result %+v", text, got)
	}
	if again, err := r.Repair(got.Repaired); err != nil || !again.Within || len(again.Edits) > 0 || again.Valid != got.Valid {
		t.Fatalf("%.200q became %.200q, which gives %+v, %v", text, got.Repaired, again, err)
	}
	return got
}

func TestRepairs(t *testing.T) {
	const same, valid, invalid = "", true, false
	for syntax, cases := range map[Syntax][]struct {
		text, want string
		distance   float64
		valid      bool
		cutOff     Unfinished
	}{
		Plain: {
			{"", same, 0, invalid, ""},
			{`f("(")`, `f("("))`, 1, invalid, ""},
			{"a(b]c", "a(b)c", 1, invalid, ""},
			{"[a(b]c", "[a(b)]c", 1, invalid, ""},
			{"(a(b)c", "(a(b)c)", 1, invalid, ""},
			{"(a)b)", "(a)b", 1, invalid, ""},
			{"(a(", "(a)", 1, invalid, ""},
			{"[a(b}c", "[a(b)c]", 2, invalid, ""},
			{"(a[b)c]", "(a[b]c)", 2, invalid, ""},
			{"\xff(\x80", "\xff(\x80)", 1, invalid, ""},
		},
		JSON: {
			{`{"a":"}]\"[\\"}`, same, 0, valid, ""},
			{"\uFEFF[1]\r\n", same, 0, valid, ""},
			{``, same, 0, invalid, ""},
			{`[1,]`, same, 0, invalid, ""},
			{`[NaN`, `[NaN]`, 1, invalid, ""},
			{`[1,2}`, `[1,2]`, 1, valid, ""},
			{`{"x":[{"y":0`, `{"x":[{"y":0}]}`, 3, valid, ""},
			{`[[1,2,[3]]`, `[[1,2,[3]]]`, 1, valid, ""},
			{`[{"a":1,{"b":2}]`, `[{"a":1},{"b":2}]`, 1, valid, ""},
			{`{"a":[1,2,"b":3}`, `{"a":[1,2],"b":3}`, 1, valid, ""},
			{`{"a":1},"b":2}`, `{"a":1,"b":2}`, 1, valid, ""},
			{`{"a":1,2]}`, `{"a":[1,2]}`, 1, valid, ""},
			{`["a":1}]`, `[{"a":1}]`, 1, valid, ""},
			{`["a":1}`, `{"a":1}`, 1, valid, ""},
			{`[1]]`, `[1]`, 1, valid, ""},
			{`{"a":[1,`, `{"a":[1,]}`, 2, invalid, ""},
			{`"ab`, `"ab"`, 1, valid, InString},
			{`{"a":"b}`, `{"a":"b}"}`, 2, valid, InString},
			{"[\"ab\r\n", "[\"ab\"\r\n]", 2, valid, InString},
			{`["a\`, `["a"]`, 2, valid, InString},
			{`["a\\`, `["a\\"]`, 2, valid, InString},
			{`["a\u00`, `["a"]`, 2, valid, InString},
			{"[\"é\xe2\x82", `["é"]`, 2, valid, InString},
			{`{"a`, `{"a"}`, 2, invalid, InString},
		},
		Code: {
			{"f(')', \"(\\\"\", `[\n`) /* { */ // (", same, 0, invalid, ""},
			{"fn f(x: &'static str) {\n}\n", same, 0, invalid, ""},
			{"fn f(x: &'static str) {", "fn f(x: &'static str) {}", 1, invalid, ""},
			{"if (a { b(); }", "if (a { b(); })", 1, invalid, ""},
			{"f(a // note", "f(a )// note", 1, invalid, ""},
			{"f(\"a\n);", same, 0, invalid, ""},
			{"f(\"a\\\r\n)\");", same, 0, invalid, ""},
			{"a/)/b(c)", "a/ /b(c)", 1, invalid, ""},
			{"{ /* a *", "{ /* a */}", 2, invalid, InComment},
			{"/*/", "/*/*/", 1, invalid, InComment},
			{"f('a", "f('a')", 2, invalid, InString},
			{"f(`a\n", "f(`a\n`)", 2, invalid, InString},
		},
		XML: {
			{`<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "<b></b>"><!-- ' <c> -->]><a x=">"><b/><![CDATA[</a>]]>&e;<?p <c>?></a >`, same, 0, valid, ""},
			{`<?xml version="1.0" encoding="UTF-16"?><é/>`, same, 0, valid, ""},
			{`<a/><b/>`, same, 0, invalid, ""},
			{`<a x="1" x="2"/>`, same, 0, invalid, ""},
			{`<a x="1<b">t</a>`, same, 0, invalid, ""},
			{`<a><b x="1>t</b><c y="2"/></a>`, same, 0, invalid, ""},
			{`<a><b>t</a>`, `<a><b>t</b></a>`, 1, valid, ""},
			{`<a><b x="1">t</B></a>`, `<a><b x="1">t</b></a>`, 1, valid, ""},
			{`<a>t</b></a>`, `<a>t</a>`, 1, valid, ""},
			{`<a>t</a>u</a>`, `<a>tu</a>`, 1, valid, ""},
			{`<?xml version="1.0"?><a/><b/></r>`, `<?xml version="1.0"?><r><a/><b/></r>`, 1, valid, ""},
			{`<r><a><b>t`, `<r><a><b>t</b></a></r>`, 3, valid, ""},
			{`<r><a x="1`, `<r></r>`, 2, valid, InTag},
			{`<r>t</`, `<r>t</r>`, 2, valid, InTag},
			{`<r/><!-`, `<r/>`, 1, valid, InTag},
			{`<r><!-- a -`, `<r><!-- a --></r>`, 2, valid, InComment},
			{`<r><![CDATA[<a>`, `<r><![CDATA[<a>]]></r>`, 2, valid, InCDATA},
			{`<r><?p a`, `<r><?p a?></r>`, 2, valid, InInstruction},
		},
		HTML: {
			{`<!doctype html><html><body><p>a<p>1 < 2<BR></br><img src=x><svg><path/></svg>`, same, 0, invalid, ""},
			{`<table><tr><td>a<td>b</tr><tr><td>c</table>`, same, 0, invalid, ""},
			{`<ul><li>a<ul><li>b</ul></li></ul>`, same, 0, invalid, ""},
			{`<DIV title='</div>'><script>"<b></div>"</SCRIPT ><!--><!-- <i> --></div>`, same, 0, invalid, ""},
			{`<p><b>a</p>`, `<p><b>a</b></p>`, 1, invalid, ""},
			{`<div>a</li></div>`, `<div>a</div>`, 1, invalid, ""},
			{`<b><i>a</b></i>`, `<b><i>a</i></b>`, 2, invalid, ""},
			{`<</b>i>`, `< i>`, 1, invalid, ""},
			{`<div><img alt="a > b`, `<div></div>`, 2, invalid, InTag},
			{`<div><script>f(</scr`, `<div><script>f(</script></div>`, 2, invalid, InRawText},
			{`<title>a`, `<title>a</title>`, 1, invalid, InRawText},
		},
	} {
		r := repairer(t, Options{Syntax: syntax})
		for _, c := range cases {
			if c.want == same {
				c.want = c.text
			}
			got := repair(t, r, c.text)
			if !got.Within || got.Repaired != c.want || got.Distance != c.distance || got.Valid != c.valid || got.CutOff != c.cutOff {
				t.Errorf("%s: got %+v, want %+v", syntax, got, c)
			}
		}
	}
}

func TestEditsSayWhere(t *testing.T) {
	got := repair(t, repairer(t, Options{}), "\uFEFFé(]\r\nü€ {)\r[\n x")
	want := []Edit{
		{kernels.Substitute, 6, 1, 3, "]", ")", 1},
		{kernels.Substitute, 16, 2, 5, ")", "}", 1},
		{kernels.Insert, 22, 4, 3, "", "]", 1},
	}
	if !reflect.DeepEqual(got.Edits, want) {
		t.Errorf("got %+v", got.Edits)
	}
}

func table(t testing.TB, yaml string) *costs.Table {
	t.Helper()
	c, err := costs.Parse("costs.yaml", []byte(yaml))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestOptions(t *testing.T) {
	for _, c := range []struct {
		options    Options
		yaml       string
		text, want string
		distance   float64 // negative if beyond
	}{
		{Options{Pairs: "<>«»"}, "", "«a<b»(", "«a<b>»(", 1},
		{Options{Syntax: Code, Pairs: "{}"}, "", "{(", "{(}", 1},
		{Options{MaxDistance: new(0.3)}, "insert: 0.1", "(((", "((()))", 0.3},
		{Options{MaxDistance: new(0.299999)}, "insert: 0.1", "(((", "", -1},
		{Options{MaxDistance: new(1.0)}, "", "(](](](](]", "", -1},
		{Options{Syntax: JSON, MaxDistance: new(0.0)}, "", `"a`, "", -1},
		{Options{Syntax: JSON, MaxDistance: new(1.0)}, "", `["a`, "", -1},
		{Options{}, "{insert: inf, delete: inf}", "(", "", -1},
		{Options{}, "insert: inf", "a(b", "ab", 1},
		{Options{}, "delete: 2", "[a)b)]", "[a(b)]", 1},
		{Options{}, "{delete: 2, substitute: 9}", "a]b)[c}]", "([a]b)[{c}]", 3},
		{Options{Syntax: JSON}, "substitute: 0.25", "[[", "[]", 0.5},
		{Options{Syntax: XML}, `rules: [{from: "<a>", to: "<b>", cost: 0.5}]`, `<a x="1">t</b>`, `<b x="1">t</b>`, 0.5},
		{Options{Syntax: HTML}, `rules: [{from: "", to: "</B>", cost: 0.5}]`, `<b>t`, `<b>t</b>`, 0.5},
		{Options{Syntax: XML}, `{delete: inf, rules: [{from: "", to: "</a>", cost: inf}]}`, `<a>`, `<x></x>`, 2},
		{Options{}, `rules: [{from: "", to: "]", cost: 0.1}, {from: "]", to: "}", cost: 0.2}]`, "{[]", "{[]}", 0.3},
	} {
		if c.yaml != "" {
			c.options.Costs = table(t, c.yaml)
		}
		got := repair(t, repairer(t, c.options), c.text)
		if got.Within != (c.distance >= 0) || got.Repaired != c.want || got.Distance != max(c.distance, 0) {
			t.Errorf("got %+v, want %+v", got, c)
		}
	}
}

func TestBadOptions(t *testing.T) {
	rule := func(from string) *costs.Table { return table(t, `rules: [{from: "`+from+`", to: "", cost: 2}]`) }
	for want, options := range map[string]Options{
		"unknown syntax":           {Syntax: "yaml"},
		"are fixed":                {Syntax: JSON, Pairs: "()"},
		`lack a closer for "<"`:    {Pairs: "()<"},
		"twice":                    {Pairs: "||"},
		"without white space":      {Pairs: "() []"},
		"strings or comments":      {Syntax: Code, Pairs: `/\`},
		"0 or more":                {MaxDistance: new(-1.0)},
		"transposed":               {Costs: table(t, "transpose: 1")},
		"no classes":               {Costs: table(t, "classes: {key: {insert: 2}}")},
		"costs.yaml:1":             {Costs: rule("a")},
		"one of the brackets []{}": {Syntax: JSON, Costs: rule("(")},
		"one tag":                  {Syntax: XML, Costs: rule("li")},
		"void":                     {Syntax: HTML, Costs: rule("<br>")},
	} {
		if _, err := NewRepairer(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, text := range []string{"\xff\xfe[\x00", "[\x001\x00", "\x00[\x001"} {
		if _, err := Repair(text, Options{}); err == nil || !strings.Contains(err.Error(), "UTF-16") {
			t.Errorf("%q: got %v", text, err)
		}
	}
	if _, err := Repair(strings.Repeat("(]", 20), Options{Costs: table(t, "{insert: 1e9, delete: 1e9, substitute: 1e9}")}); !errors.Is(err, ErrLimit) {
		t.Errorf("a distance too large to be exact: got %v", err)
	}

	if _, err := Repair("<a></a<b>", Options{Syntax: HTML, Costs: table(t, "delete: 0.5")}); !errors.Is(err, errEntangled) {
		t.Errorf("an end tag that only the deleted tag ends: got %v", err)
	}

	slow := repairer(t, Options{Costs: table(t, `rules: [{from: "", to: "]", cost: 0.1}, {from: "]", to: "}", cost: 0.2}]`)})
	long := strings.Repeat("[]", maxUncancelled)
	if _, err := slow.Repair(long + "{"); !errors.Is(err, ErrLimit) || len(slow.Notes()) != 1 {
		t.Errorf("got %v, with the notes %q", err, slow.Notes())
	}
	if got := repair(t, slow, long); !got.Within || got.Distance != 0 {
		t.Errorf("a balanced text needs no table, but got %+v", got.Edits)
	}

	kernel, _ := slow.Kernelize(nil, "(]")
	for _, c := range [][2]string{{"(]", ""}, {"(]", string(kernel[1:])}, {"(", string(kernel)}} {
		if _, err := slow.Solve(c[0], []byte(c[1])); !errors.Is(err, errForeignKernel) {
			t.Errorf("%q: got %v", c, err)
		}
	}
}

func TestVeryDeepDocuments(t *testing.T) {
	const depth = 200_000
	for syntax, level := range map[Syntax][2]string{JSON: {`{"a":[`, `]}`}, XML: {`<a><b>`, `</b></a>`}} {
		r := repairer(t, Options{Syntax: syntax, ValidXML: func(string) bool { return true }})
		opening, closing := strings.Repeat(level[0], depth/2)+"1", strings.Repeat(level[1], depth/2)
		if got := repair(t, r, opening); got.Distance != depth || !got.Valid || got.Repaired != opening+closing {
			t.Errorf("%s cut off: distance %v, valid %v", syntax, got.Distance, got.Valid)
		}
		gap, one := len(closing)/2, len(level[1])/2
		got := repair(t, r, opening+closing[:100*one]+closing[101*one:gap]+closing[gap+one:])
		if got.Distance != 2 || !got.Valid || got.Repaired != opening+closing {
			t.Errorf("%s less two closers: distance %v, valid %v", syntax, got.Distance, got.Valid)
		}
	}
}
