package brackets

import (
	"encoding/json"
	"errors"
	"math"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/costs"
)

var withGrammar = Options{Syntax: JSON, Grammar: true}

var grammarCases = []struct {
	text, want string
	distance   float64
	cutOff     Unfinished
}{
	// Cut off.
	{`{`, `{}`, 1, ""},
	{`[[[[[1`, `[[[[[1]]]]]`, 5, ""},
	{`["a",[[[[1`, `["a",[[[[1]]]]]`, 5, ""},
	{`[1,2,`, `[1,2]`, 2, ""},
	{`[1,2,"`, `[1,2,""]`, 2, InString},
	{`{"log":[{"msg":"disk [fu`, `{"log":[{"msg":"disk [fu"}]}`, 4, InString},
	{`["a\u00`, `["a"]`, 2, InString},
	{`["a\ud83d\u`, `["a"]`, 2, InString},
	{"[\"caf\xc3", `["caf"]`, 3, InString},
	{`"abc`, `"abc"`, 1, InString},
	{`[{"a":1,"b`, `[{"a":1}]`, 2, InMember},
	{`[{"a":1,"b"`, `[{"a":1}]`, 2, InMember},
	{`{"a":{"b": `, `{"a":{}} `, 2, InMember},
	{`{"a":1,"b":tr`, `{"a":1}`, 1, InMember},
	{`{"a":1,"b":1e`, `{"a":1}`, 1, InMember},
	{`[1,fal`, `[1]`, 3, InLiteral},
	{`[1 /* and`, `[1 ]`, 2, InComment},
	// Half a member.
	{`{"a":1,"b":}`, `{"a":1}`, 1, ""},
	{`{"a":1,"b"}`, `{"a":1}`, 1, ""},
	{`{"a":,"b":2}`, `{"b":2}`, 1, ""},
	// Commas, colons and brackets.
	{`[1,2,]`, `[1,2]`, 1, ""},
	{`[1,,2]`, `[1,2]`, 1, ""},
	{`[1 2 3 4]`, `[1, 2, 3, 4]`, 3, ""},
	{`{"a":"x" "b":"y"}`, `{"a":"x", "b":"y"}`, 1, ""},
	{`{"a""b"}`, `{"a":"b"}`, 1, ""},
	{`{"a"::1}`, `{"a":1}`, 1, ""},
	{`{"a":[1,2}`, `{"a":[1,2]}`, 1, ""},
	{`{"a":[1,2}}`, `{"a":[1,2]}`, 1, ""},
	{`{"a":1}}`, `{"a":1}`, 1, ""},
	{`{"a":{"x":1}},"b":2}`, `{"a":{"x":1},"b":2}`, 1, ""},
	{`{"a":1,2,3]}`, `{"a":[1,2,3]}`, 1, ""},
	{`"a":1,"b":[2]}`, `{"a":1,"b":[2]}`, 1, ""},
	{`{{"a":1}}`, `{"a":1}`, 2, ""},
	{"{\"a\":1}\n{\"a\":2}", "[{\"a\":1},\n{\"a\":2}]", 3, ""},
	{"{\n  \"a\": {\n    \"x\": 1\n  ,\n  \"b\": 2\n}", "{\n  \"a\": {\n    \"x\": 1\n  },\n  \"b\": 2\n}", 1, ""},
	{"{\n  \"a\": {\n    \"x\": 1,\n  \"b\": 2\n}", "{\n  \"a\": {\n    \"x\": 1},\n  \"b\": 2\n}", 1, ""},
	{"{\n  \"a\": \n    1\n  ]\n}", "{\n  \"a\": [\n    1\n  ]\n}", 1, ""},
	// Quotes.
	{`{"a:1,"b":2}`, `{"a":1,"b":2}`, 1, ""},
	{`{"a":"x, y,"b":2}`, `{"a":"x, y","b":2}`, 1, ""},
	{`{"a":"x}`, `{"a":"x"}`, 1, ""},
	{`{"a":use {x}, then y","b":2}`, `{"a":"use {x}, then y","b":2}`, 1, ""},
	{`{"a":https://x.org/#y"}`, `{"a":"https://x.org/#y"}`, 1, ""},
	{`{"a":"x"","b":""y"}`, `{"a":"x","b":"y"}`, 2, ""},
	{`{"a":"say "hi", then go"}`, `{"a":"say \"hi\", then go"}`, 2, ""},
	{`{'a':'it\'s "x"','b':'don't'}`, `{"a":"it's \"x\"","b":"don't"}`, 11, ""},
	{`{'a': 'x:", // "y" "z" "w"', 'b': 1}`, `{"a": "x:\", // \"y\" \"z\" \"w\"", "b": 1}`, 13, ""},
	{`{“a”: “b”}`, `{"a": "b"}`, 4, ""},
	{`{a: 1, $b_2: new york, 3: 007}`, `{"a": 1, "$b_2": "new york", "3": "007"}`, 10, ""},
	{"[\"a\r\n\n\tb\"]", `["a\r\n\n\tb"]`, 3, ""},
	{`["\d+\xe9\U0001F600"]`, `["\\d+\u00e9😀"]`, 3, ""},
	// Literals and comments.
	{`[True, False, None, (1, 2)]`, `[true, false, null, [1, 2]]`, 5, ""},
	{`[undefined, NaN, -Infinity, +1, .5, 5., 0x1F, 1_000]`, `[null, null, null, 1, 0.5, 5, 31, 1000]`, 8, ""},
	{"{\"a\": 1, // it's \"one\" }\n\"b\": /* ] */ 2 # two\n}", "{\"a\": 1, \n\"b\":  2 \n}", 3, ""},
	{`[1, 2, ...]`, `[1, 2 ]`, 2, ""},
	{`None`, `null`, 1, ""},
	// What is around the value.
	{"\uFEFF{}", `{}`, 0, ""},
	{"```json\n{\"a\": \"```\"}\n```\n", "{\"a\": \"```\"}", 2, ""},
	{"```\n42\n```", `42`, 2, ""},
	{"Use {\"a long example\": 1}:\n```json\n[1]\n```\nDone :]", `[1]`, 2, ""},
	{`Sure [1], here's "it": {"a": [1]}. See [2], or {ask}!`, `{"a": [1]}`, 2, ""},
	{"{\"a\": [1]\n\nHope this helps, really!", `{"a": [1]}`, 2, ""},
	{"[INFO] got {'a': 1}", `{"a": 1}`, 3, ""},
	{"```json\n{\"a\": \"b\n```", `{"a": "b"}`, 4, InString},
}

func TestGrammar(t *testing.T) {
	r := repairer(t, withGrammar)
	for _, c := range grammarCases {
		if got := repair(t, r, c.text); got.Repaired != c.want || got.Distance != c.distance || got.CutOff != c.cutOff || !got.Optimal || !got.Valid {
			t.Errorf("%q: got %q at %v, cut off in %q, optimal %v; want %q at %v", c.text, got.Repaired, got.Distance, got.CutOff, got.Optimal, c.want, c.distance)
		}
	}
}

func TestGrammarInventsNoValue(t *testing.T) {
	for _, text := range []string{
		"", " \n", "I cannot help with that.", "Sorry, no.", "tru", "[citation needed]", "See [1] for more.", "Hello {name}!", "[INFO] started",
		`"Hello," she said.`, "```python\nprint(a[0])\n```", "<a>b</a>", "}", ",", "// nothing", "3 apples", "'Tis the season", "[12:30] lunch",
	} {
		if got, err := Repair(text, withGrammar); !errors.Is(err, ErrNoJSON) {
			t.Errorf("%q: got %q, %v", text, got.Repaired, err)
		}
	}
}

func TestGrammarCosts(t *testing.T) {
	rule := func(from, to string, cost float64) func(*costs.Table) {
		return func(t *costs.Table) { t.Rules = []costs.Rule{{From: []string{from}, To: []string{to}, Cost: cost}} }
	}
	options := func(change func(*costs.Table)) Options {
		o := withGrammar
		o.Costs = costs.Unit()
		change(o.Costs)
		return o
	}
	for name, change := range map[string]func(*costs.Table){
		"transpose": func(t *costs.Table) { t.Transpose = new(1.0) },
		"classes":   func(t *costs.Table) { t.Classes = map[string]costs.Class{"key": {}} },
		"gap_open":  func(t *costs.Table) { t.GapOpen = 1 },
		"insert":    func(t *costs.Table) { t.Insert = 0 },
		"delete":    func(t *costs.Table) { t.Delete = math.Inf(1) },
		`"a"`:       rule("a", "b", 1),
		`"["`:       rule("[", "]", 1),
		`","`:       rule(",", "", 0),
	} {
		if _, err := NewRepairer(options(change)); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if got := repair(t, repairer(t, options(rule("", "[", 0.25))), `{"a":1]}`); got.Repaired != `{"a":[1]}` || got.Distance != 0.25 {
		t.Errorf("with cheap openers: %+v", got)
	}
	for flag, o := range map[string]Options{"--as json": {Syntax: XML, Grammar: true}, "--no-kernel": {Syntax: JSON, Grammar: true, NoKernel: true}} {
		if _, err := NewRepairer(o); err == nil || !strings.Contains(err.Error(), flag) {
			t.Errorf("%s: got %v", flag, err)
		}
	}
}

func TestGrammarBound(t *testing.T) {
	for bound, within := range map[float64]bool{0: false, 3.9: false, 4: true} {
		o := withGrammar
		o.MaxDistance = &bound
		if got := repair(t, repairer(t, o), "Here: {a:[1,]}"); got.Within != within || !got.Optimal {
			t.Errorf("within %v: %+v", bound, got)
		}
	}
}

func TestGrammarLimits(t *testing.T) {
	deep := strings.Repeat("[", 1_000_000)
	for name, c := range map[string]struct{ text, refusal string }{
		"valid at any depth": {deep + strings.Repeat("]", len(deep)), ""},
		"at the depth":       {deep[:10_000], ""},
		"too deep":           {deep, "10000 deep"},
		"many faults":        {"[" + strings.Repeat(`{"a":1,}`, 2_000), ""},
		"too many faults":    {"[" + strings.Repeat("1 ", 1_000_000), "too many faults"},
		"only Python":        {"[" + strings.Repeat(`{'a':None},`, 100_000) + "1]", ""},
		"open comments":      {"[1," + strings.Repeat(`"/* "x`, 100_000), "past a limit"},
		"not UTF-8":          {"[\"\xe9\",]", "offset 2"},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := Repair(c.text, withGrammar)
			if c.refusal == "" && (err != nil || !got.Valid) || c.refusal != "" && (err == nil || !strings.Contains(err.Error(), c.refusal)) {
				t.Errorf("valid %v, %v", got.Valid, err)
			}
		})
	}
}

func FuzzGrammar(f *testing.F) {
	for _, c := range grammarCases {
		f.Add(c.text)
	}
	r := repairer(f, withGrammar)
	f.Fuzz(func(t *testing.T, text string) {
		_, err := r.Repair(text)
		valid := json.Valid([]byte(text)) && utf8.ValidString(text)
		if !valid && (errors.Is(err, ErrNoJSON) || errors.Is(err, ErrLimit) || err != nil && strings.Contains(err.Error(), "UTF-8")) {
			return
		}
		if got := repair(t, r, text); !json.Valid([]byte(got.Repaired)) || valid != (len(got.Edits) == 0) {
			t.Fatalf("%q: %+v", text, got)
		}
	})
}
