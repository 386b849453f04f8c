package brackets

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/kernels/costs"
)

// In these texts «» surround what is lost, and ‹› what is too much.
var indentedCases = map[Syntax][]string{
	JSON: {
		"{\n  \"a\": {\n    \"x\": 1\n  «}»,\n  \"b\": 2\n}",
		"{\n  \"a\": {\n    \"x\": 1«}»,\n  \"b\": 2\n}",
		"{\n  \"a\": {\"x\": 1«}»,\n  \"b\": {«}»,\n  \"c\": 2\n}",
		"{\r\n\t\"a\": {\r\n\t\t\"x\": {\r\n\t\t\t\"y\": 1\r\n\t\t«}»\r\n\t«}»,\r\n\t\"b\": 2\r\n}",
		"[\n  [\n    1\n  ]‹]›,\n  [\n    2\n  ]\n]",
		"{\n  \"a\": «[»\n    1\n  ]\n}",
		"{\n\"a\": {\n\"x\": 1,\n\"y\": 2\n}\n«}»",
	},
	XML: {
		"<r>\n  <a>\n    <b/>\n  «</a>»\n  <a>\n    <b/>\n  </a>\n</r>",
		"<r>\n  <a>one«</a>»\n  <!-- two -->\n  <a>two\nlines«</a>»\n  <c/>\n</r>",
		"<r>\n  <a>\n    <!--\n  <not> -->\n    <![CDATA[\n<x>]]>\n    <b/>«</a>»\n  <c/>\n</r>",
		"<r>\n  «<a>»\n    <b/>\n    <b>x</b>\n  </a>\n</r>",
	},
	HTML: {
		"<div>\n  <div>\n    <p>one\n    <br>\n  «</div>»\n  <div>two</div>\n</div>",
		"<ul>\n  <li><b>one«</b>»\n  <li>two\n</ul>",
		"<div>\n<span>one</span>\n<span>two</span>«</div>»",
	},
	Code: {
		"func f() {\n\tif a {\n\t\tb()\n\t«}»\n\tc()\n}\n",
		"void f() {\n  if (a &&\n      b) {\n    c(); // d\n«}»  e();\n}\n",
		"void f() {\n  g(a, h(b)«)»; // c\n  d();\n}\n",
		"void f() {\n  if (a«)» {\n    b();\n  }\n  c();\n}\n",
		"void f() {\n  if (a) {\n    b();\n  «}» else {\n    c();\n  }\n}\n",
		"func f() {\n\tswitch a {\n\tcase 1:\n\t\tb(`\n`)\n#if x\n\tdefault:\n\t«}»\n\tc()\n}\n",
		"func f() {\n\tif a {\n\t\tb()\n\t\t‹}›\n\t}\n\tc()\n}\n",
	},
}

func TestFollowIndentation(t *testing.T) {
	without := func(text, open, end string) string {
		for {
			head, rest, ok := strings.Cut(text, open)
			if !ok {
				return strings.NewReplacer("«", "", "»", "", "‹", "", "›", "").Replace(text)
			}
			_, tail, _ := strings.Cut(rest, end)
			text = head + tail
		}
	}
	for syntax, cases := range indentedCases {
		r := repairer(t, Options{Syntax: syntax, FollowIndentation: true})
		for _, c := range cases {
			if got, want := repair(t, r, without(c, "«", "»")), without(c, "‹", "›"); got.Repaired != want {
				t.Errorf("%s: got\n%s\nfor\n%s", syntax, got.Repaired, c)
			}
		}
	}
}

func TestIndentationChangesNoDistance(t *testing.T) {
	layout := []string{"\n", "\n  ", "\n    ", "\r\n\t", " ", ",", "x"}
	for syntax, words := range map[Syntax][]string{
		Plain: {"(", ")", "[", "]"},
		JSON:  {"[", "]", "{", "}", "1", `"a":`, `"`},
		Code:  {"(", ")", "{", "}", " {", "//", "/*", "*/", "/", `"`, "else", ";"},
		XML:   {"<a>", "</a>", "<b>", "</b>", "<c/>", "<!--", "-->", "<"},
		HTML:  {"<b>", "</b>", "<div>", "</div>", "<p>", "</p>", "<br>", "<title>"},
	} {
		r, changed := rand.New(rand.NewPCG(3, 3)), 0
		for range 20 {
			table := &costs.Table{Insert: float64(1 + r.IntN(2)), Delete: float64(1 + r.IntN(2)), Substitute: float64(r.IntN(4))}
			plain, following := repairer(t, Options{Syntax: syntax, Costs: table}), repairer(t, Options{Syntax: syntax, Costs: table, FollowIndentation: true})
			for range 50 {
				var text string
				for range r.IntN(10) {
					text += words[r.IntN(len(words))] + strings.Repeat(layout[r.IntN(len(layout))], r.IntN(3))
				}
				want, err := plain.Repair(text)
				if err != nil {
					continue
				}
				if got := repair(t, following, text); got.Distance != want.Distance || want.Valid && !got.Valid {
					t.Fatalf("%s %q: got %+v, and without the option %+v", syntax, text, got, want)
				} else if got.Repaired != want.Repaired {
					changed++
				}
			}
		}
		if changed < 50 {
			t.Errorf("%s: the indentation chose only %d repairs", syntax, changed)
		}
	}
}

func TestIndentationOnRealDocuments(t *testing.T) {
	for syntax, find := range map[Syntax]func(string) landmarks{JSON: jsonLandmarks, XML: xmlLandmarks} {
		mender, r := repairer(t, Options{Syntax: syntax, FollowIndentation: true}), rand.New(rand.NewPCG(1, 1))
		blind := func(text string) string { return strings.Join(strings.Fields(text), "") }
		var trials, restored int
		for _, pair := range e2e.Pairs(t, "revisions-"+string(syntax)) {
			text := pair.Right
			if len(text) > *largest {
				continue
			}
			closers, want := find(text).closers, blind(text)
			for range *draws {
				closer := closers[r.IntN(len(closers))]
				got, err := mender.Repair(text[:closer[0]] + text[closer[1]:])
				if err != nil || got.Distance != 1 || !got.Valid {
					t.Fatalf("%s without the closer at %d: %+v, %v", pair.ID, closer[0], got.Edits, err)
				}
				if trials++; blind(got.Repaired) == want {
					restored++
				} else {
					t.Logf("%q at %d: %+v", text[max(0, closer[0]-60):min(len(text), closer[1]+40)], closer[0], got.Edits)
				}
			}
		}
		if t.Logf("%s: %d of %d are as before but for white space", syntax, restored, trials); 10*restored < 9*trials {
			t.Errorf("%s: only %d of %d are restored", syntax, restored, trials)
		}
	}
}
