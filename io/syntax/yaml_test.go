package syntax_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/forest"
)

// spell writes a forest with its kinds.
func spell(f *forest.Forest) string {
	text := f.String()
	for v := range f.Len() {
		text += " " + f.Kind(v).String()
	}
	return text
}

func TestYAMLIsTheTreeOfTheSameJSON(t *testing.T) {
	for yaml, json := range map[string]string{
		"\ufeffb: [1, 'x']\r\n# note\r\na:\r\n  - k: v\r\n":                             `{"a":[{"k":"v"}],"b":[1,"x"]}`,
		"[~, Null, True, no, on, '1', 1.50, +.5, 1., 1e3, 0x1F, 0o17, 012, -0]":         `[null,null,true,"no","on","1",1.5,0.5,1,1000,31,15,12,0]`,
		"[2001-01-01, .inf, 1_000, 1.2.3, 12345678901234567890123, !!str 1, !!int '2']": `["2001-01-01",".inf","1_000","1.2.3",12345678901234567890123,"1",2]`,
		"a: |\n  1\nb: >-\n  x\n  y\nc:\n1: x":                                          `{"a":"1\n","b":"x y","c":null,"1":"x"}`,
		"a: &a {x: 1, y: 2}\nb: &b {<<: *a, x: 3}\nc: {z: *a, <<: [*b, {y: 4, w: 5}]}":  `{"a":{"x":1,"y":2},"b":{"x":3,"y":2},"c":{"w":5,"x":3,"y":2,"z":{"x":1,"y":2}}}`,
		"'<<': 1\nr: !Ref name":       `{"<<":1,"r":{"!Ref":"name"}}`,
		"---\na: 1\n---\nb: 2\n---\n": `[{"a":1},{"b":2}]`,
		"---\na: 1\n...\n":            `{"a":1}`,
		"# nothing\n":                 ``,
		`{"a":"\ud83d\ude00"}`:        `{"a":"😀"}`,
	} {
		want, _ := syntax.Parse(syntax.JSON, []byte(json))
		if got, err := syntax.Parse(syntax.YAML, []byte(yaml)); err != nil {
			t.Errorf("%q: %v", yaml, err)
		} else if spell(got) != spell(want) {
			t.Errorf("%q:\n got %s\nwant %s", yaml, spell(got), spell(want))
		}
	}
}

func TestYAMLFaultsAndLimits(t *testing.T) {
	laughs, merges := "a0: &a0 [x]\n", "a0: &a0 {x: 1}\n"
	for i := range 40 {
		laughs += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
		merges += fmt.Sprintf("a%d: &a%[1]d {<<: [*a%d, *a%[2]d]}\n", i+1, i)
	}
	for doc, want := range map[string]string{
		"a: 1\nb: c: d":                  "line 2: ",
		"a: *b":                          "unknown anchor",
		"? [a]\n: 1":                     "line 1, column 3: a key must be a scalar",
		"<<: 1":                          "<< merges a mapping",
		"a: &a [*a]":                     "*a refers to itself",
		"&a {<<: *a}":                    "*a refers to itself",
		laughs:                           "8 MiB",
		merges:                           "8 MiB",
		strings.Repeat("[", 20_000):      "10000",
		strings.Repeat("- ", 20_000):     "10000",
		strings.Repeat("-\n", 2_000_001): "2 million",
	} {
		if _, err := syntax.Parse(syntax.YAML, []byte(doc)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", doc, err, want)
		}
	}
}

func FuzzYAML(f *testing.F) {
	f.Add("a: &a {x: [1, 0x2, .5]}\nb: {<<: *a, c: !T d}\n---\n- |\n x", "/**/x/1")
	f.Add("<a xmlns='u' b='c'>d</a>", "//Q{u}a[1]/@b")
	f.Fuzz(func(t *testing.T, doc, path string) {
		for _, s := range []syntax.Syntax{syntax.YAML, syntax.XML} {
			var pruned forest.Forest
			whole, err := syntax.Parse(s, []byte(doc))
			if err != nil || syntax.CheckIgnorePath(s, path) != nil {
				continue
			}
			if err := (&syntax.Parser{IgnorePaths: []string{path}}).Parse(&pruned, s, []byte(doc)); err != nil || pruned.Len() > whole.Len() {
				t.Errorf("%d nodes became %d: %v", whole.Len(), pruned.Len(), err)
			}
		}
	})
}

func TestIgnorePaths(t *testing.T) {
	const json = `{"t":1,"a/b":2,"":3,"l":[{"t":4,"0":5},{"u":{"t":6}},7]}`
	const xml = `<r xmlns:n="http://x/y" t="1"><e id="2">x</e>y<e id="3"><n:t n:a="4"/></e>z</r>`
	// Each case has the paths of the leaves that stay.
	for _, c := range []struct {
		as                 syntax.Syntax
		doc, paths, leaves string
	}{
		{syntax.JSON, json, "/t /a~1b /", "/l/0/0 /l/0/t /l/1/u/t /l/2"},
		{syntax.JSON, json, "/**/t", "/ /a~1b /l/0/0 /l/1/u /l/2"},
		{syntax.JSON, json, "/l/*/t /l/00 /x", "/ /a~1b /l/0/0 /l/1/u/t /l/2 /t"},
		{syntax.YAML, json, "**/0", "/ /a~1b /l/1/u/t /l/2 /t"},
		{syntax.JSON, json, "/l/**", "/ /a~1b /t"},
		{syntax.XML, xml, "/r/e[1] /r/text()[1] /**/@t", "/r[1]/e[2]/@id /r[1]/e[2]/Q{http://x/y}t[1]/@Q{http://x/y}a /r[1]/text()[2]"},
		{syntax.XML, xml, "//t r/*/@*", "/r[1]/@t /r[1]/e[1]/text()[1] /r[1]/text()[1] /r[1]/e[2] /r[1]/text()[2]"},
		{syntax.XML, xml, "/r/e/Q{http://x/y}t/@n:a //text() //@id", "/r[1]/@t /r[1]/e[1] /r[1]/e[2]/Q{http://x/y}t[1]"},
		{syntax.HTML, "<script>a</script><p>b", "/**/SCRIPT", "/html[1]/head[1] /html[1]/body[1]/p[1]/text()[1]"},
		{syntax.Bracket, "{a{b}{c}}", "/a/b", "/*[1]/*[2]"},
	} {
		var f forest.Forest
		if err := (&syntax.Parser{IgnorePaths: strings.Fields(c.paths)}).Parse(&f, c.as, []byte(c.doc)); err != nil {
			t.Fatal(err)
		}
		var leaves []string
		for v := range f.Len() {
			if f.Size(v) == 1 {
				leaves = append(leaves, f.Path(v))
			}
		}
		if !slices.Equal(leaves, strings.Fields(c.leaves)) {
			t.Errorf("%s without %s: got %s, want %s", c.as, c.paths, leaves, c.leaves)
		}
	}
	for s, paths := range map[syntax.Syntax][]string{syntax.JSON: {"", "a.b", "$.a", "/a~2"}, syntax.XML: {"", "/", "/a/", "/a[@b='c']", "/@"}} {
		for _, path := range paths {
			if syntax.CheckIgnorePath(s, path) == nil {
				t.Errorf("%s takes %q", s, path)
			}
		}
	}
}
