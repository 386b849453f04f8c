package syntax_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/forest"
)

func Example() {
	f, err := syntax.Parse(syntax.JSON, []byte(`{"tags": ["a", 1.50], "id": 7}`))
	if err != nil {
		panic(err)
	}
	for v := range f.Len() {
		fmt.Printf("%-6v %-4s %q\n", f.Kind(v), f.Label(v), f.Path(v))
	}
	// Output:
	// object {}   ""
	// key    id   "/id"
	// number 7    "/id"
	// key    tags "/tags"
	// array  []   "/tags"
	// string a    "/tags/0"
	// number 1.5  "/tags/1"
}

// outline prints a forest with round brackets, which labels here do not use.
func outline(f *forest.Forest) string {
	return strings.NewReplacer(`\{`, "{", `\}`, "}", `\\`, `\`, "{", "(", "}", ")").Replace(f.String())
}

func utf16(s string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	out, _ := unicode.UTF16(order, mark).NewEncoder().String(s)
	return out
}

var documents = []struct {
	as        syntax.Syntax
	doc, want string
}{
	{syntax.Bracket, " {a{b} {c d}}\n{}", "(a(b)(c d))()"},
	{syntax.Bracket, `{a\\}{\{\}\n}`, `(a\)({}\n)`},
	{syntax.Bracket, "", ""},
	{syntax.JSON, " \n", ""},
	{syntax.JSON, `{"b":1,"a":{"d":[],"c":{}},"b":0}`, "({}(a({}(c({}))(d([]))))(b(1))(b(0)))"},
	{syntax.JSON, `{"\ud83d\ude00":1,"\uffff":2}`, "({}(\uffff(2))(😀(1)))"},
	{syntax.JSON, `["\u00e9\n\/", true, null, false]`, "([](é\n/)(true)(null)(false))"},
	{syntax.JSON, `[1.0,1e0,10E-1,0.1e+1,-0,-0.0e5,100,1e2,0.50,-12.340e1]`, "([](1)(1)(1)(1)(0)(0)(100)(100)(0.5)(-123.4))"},
	{syntax.JSON, `[1e21,1e20,1e-7,1e-6,9007199254740993,12e99999999999999999999]`,
		"([](1e+21)(100000000000000000000)(1e-7)(0.000001)(9007199254740993)(1.2e+100000000000000000000))"},
	{syntax.JSON, "\xef\xbb\xbf[1]", "([](1))"},
	{syntax.JSON, utf16(`["é"]`, unicode.LittleEndian, unicode.UseBOM), "([](é))"},
	{syntax.XML, `<?xml version="1.0"?><!-- c --><a z="1" b='x&amp;y'> t<!-- c -->u<![CDATA[<v>]]> <b/><?pi?></a>`, "(a(b(x&y))(z(1))(tu<v>)(b))"},
	{syntax.XML, `<p:a xmlns:p="u" xmlns="v" p:k="1" k="2" xml:lang="en"><b xmlns=""/><c/><q:d/></p:a>`,
		"({u}a(k(2))({http://www.w3.org/XML/1998/namespace}lang(en))({u}k(1))(b)({v}c)(q:d))"},
	{syntax.XML, "<a k='1\r\n2\t3&#10;'>x\r\ny\rz&#13;&#x41;</a>", "(a(k(1 2 3\n))(x\ny\nz\rA))"},
	{syntax.XML, `<!DOCTYPE a [<!ENTITY e "1<b>&f;</b>"><!ENTITY f "&#38;#60;'"><!ELEMENT a ANY>]><a k="&f;">0&e;2</a>`, "(a(k(<'))(01)(b(<'))(2))"},
	{syntax.XML, `<!DOCTYPE a [<!ATTLIST a k (x|y) "x" l CDATA #IMPLIED m CDATA #FIXED 'z'>]><a m="w"/>`, "(a(k(x))(m(w)))"},
	{syntax.XML, `<!DOCTYPE a [<!ATTLIST a k NMTOKENS #IMPLIED l CDATA #IMPLIED m (x|y) " x ">]><a k=" x &#32;&#9;y " l=" x  y "/>`, "(a(k(x \ty))(l( x  y ))(m(x)))"},
	{syntax.XML, `<!DOCTYPE a [<!ATTLIST a k CDATA #IMPLIED><!ATTLIST a k ID "v" l CDATA "w">]><a><a k=" x"/></a>`, "(a(l(w))(a(k( x))(l(w))))"},
	{syntax.XML, `<!DOCTYPE a [<!ENTITY % p "&#37;q;"><!ENTITY % q '<!ENTITY p "1"><!ATTLIST a k CDATA "2">'>%p;]><a>&p;</a>`, "(a(k(2))(1))"},
	{syntax.XML, `<!DOCTYPE a [<!ENTITY % p SYSTEM "other.dtd">%p;<!ENTITY e "1">]><a>&e;&f;</a>`, "(a(1&f;))"},
	// These are not well-formed, and are read all the same.
	{syntax.XML, `<a xmlns="u" xmlns="v"/>`, "({v}a)"},
	{syntax.XML, `<a>x&#1;<!-- -- --><?xml version="9"?></a>`, "(a(x\x01))"},
	{syntax.XML, "<×>\uffff</×>", "(×(\uffff))"},
	{syntax.XML, `<!DOCTYPE a [<!ELEMENT ?><!ENTITY % p "1"><!ENTITY e "%p;%"><!ATTLIST a %p;>]><a>&e;</a>`, "(a(%p;%))"},
	{syntax.XML, `<!DOCTYPE a [<!ENTITY % p "&#37;p;<!ENTITY e '1'>]?"><!ENTITY % q "&#0;">%p;%q;]><a>&e;</a>`, "(a(1))"},
	{syntax.XML, `<!DOCTYPE a [<!ENTITY e SYSTEM "other.xml">]><a>&e;</a>`, "(a(&e;))"},
	{syntax.XML, `<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "a>.dtd"><p>&eacute;&notice;</p>`, "(p(é&notice;))"},
	{syntax.XML, "<?xml version='1.0' encoding='ISO-8859-1'?><a>\xe9</a>", "(a(é))"},
	{syntax.XML, "<?xml version='1.0' encoding='ISO-8859-1'?><a>é</a>", "(a(é))"},
	{syntax.XML, "<?xml version='1.0' encoding='Shift_JIS'?><a>\x82\xa0</a>", "(a(あ))"},
	{syntax.XML, "<?xml version='1.0' encoding='ISO-2022-JP'?><a>\x1b$B$\"\x1b(B</a>", "(a(あ))"},
	{syntax.XML, "<?xml version='1.0' encoding='UTF-16'?><a>é</a>", "(a(é))"},
	{syntax.XML, utf16("<?xml version='1.0' encoding='UTF-16'?><a>é</a>", unicode.BigEndian, unicode.IgnoreBOM), "(a(é))"},
	{syntax.HTML, "<!doctype html><P id=x CLASS=y>a<!-- -->b<p>&eacute;<br>", "(html(head)(body(p(class(y))(id(x))(ab))(p(é)(br))))"},
	{syntax.HTML, "<meta charset=windows-1251><svg xmlns='x'></svg>\xe0", "(html(head(meta(charset(windows-1251))))(body({http://www.w3.org/2000/svg}svg)(а)))"},
	{syntax.HTML, "<svg><template/></svg><template>x</template>y", "(html(head)(body({http://www.w3.org/2000/svg}svg({http://www.w3.org/2000/svg}template))(template(x))(y)))"},
	{syntax.HTML, "<math><mi><!--<template>--></mi></math>y", "(html(head)(body({http://www.w3.org/1998/Math/MathML}math({http://www.w3.org/1998/Math/MathML}mi))(y)))"},
	{syntax.HTML, "", "(html(head)(body))"},
}

func TestDocuments(t *testing.T) {
	var p syntax.Parser
	var f forest.Forest
	for _, c := range documents {
		if err := p.Parse(&f, c.as, []byte(c.doc)); err != nil || outline(&f) != c.want {
			t.Errorf("%s %q:\n got %q, %v\nwant %q", c.as, c.doc, outline(&f), err, c.want)
		}
	}
}

func TestOptions(t *testing.T) {
	lower := func(dst, label []byte) []byte { return append(dst, bytes.ToLower(label)...) }
	for _, c := range []struct {
		p         syntax.Parser
		as        syntax.Syntax
		doc, want string
	}{
		{syntax.Parser{KeepOrder: true}, syntax.JSON, `{"b":1,"a":2}`, "({}(b(1))(a(2)))"},
		{syntax.Parser{SortKey: lower}, syntax.JSON, `{"B":1,"a":2}`, "({}(a(2))(B(1)))"},
		{syntax.Parser{SortKey: lower}, syntax.XML, `<t B="1" a="2"/>`, "(t(a(2))(B(1)))"},
		{syntax.Parser{KeepWhitespace: true}, syntax.XML, "<a> <b> x </b></a>\n", "(a( )(b( x )))"},
		{syntax.Parser{KeepWhitespace: true}, syntax.HTML, "<b> x </b> ", "(html(head)(body(b( x ))( )))"},
	} {
		var f forest.Forest
		if err := c.p.Parse(&f, c.as, []byte(c.doc)); err != nil || outline(&f) != c.want {
			t.Errorf("%q: got %q, %v; want %q", c.doc, outline(&f), err, c.want)
		}
	}
}

var malformed = []struct {
	as        syntax.Syntax
	doc, want string
}{
	{syntax.Bracket, "{a{b}", "line 1, column 6: expected '{' or '}', found the end of the document"},
	{syntax.Bracket, "{a}}", "line 1, column 4: expected '{', found '}'"},
	{syntax.Bracket, "{a{b}c}", "line 1, column 6: expected '{' or '}', found 'c'"},
	{syntax.JSON, `{"a":`, "line 1, column 6: expected a value, found the end of the document"},
	{syntax.JSON, "[\r\n\"é\" 1]", "line 2, column 5: expected ',' or ']', found '1'"},
	{syntax.JSON, `{"a":1,}`, "line 1, column 8: expected a key in double quotes, found '}'"},
	{syntax.JSON, "{} {}", "line 1, column 4: expected the end of the document, found '{'"},
	{syntax.JSON, "[01]", "line 1, column 2: a number cannot start with 0"},
	{syntax.JSON, "[\"\n\"]", `line 1, column 3: '\n' must be escaped`},
	{syntax.JSON, "[\"\xe9\"]", "line 1, column 3: byte 0xE9 is not valid UTF-8"},
	{syntax.XML, "<a>\n<b></a>", "line 2, column 4: expected </b>, found </a>"},
	{syntax.XML, "<a>", "line 1, column 4: expected </a>, found the end of the document"},
	{syntax.XML, "<a/><b/>", "line 1, column 5: expected the end of the document after the root element"},
	{syntax.XML, "text", "line 1, column 1: expected the root element"},
	{syntax.XML, "<!-- -->", "expected the root element"},
	{syntax.XML, `<a k="1" k="2"/>`, "line 1, column 10: the attribute k is repeated"},
	{syntax.XML, "<a>R&D</a>", "line 1, column 5: & must start a reference"},
	{syntax.XML, "<a>&nbsp;</a>", "line 1, column 4: the entity nbsp is not declared"},
	{syntax.XML, "<a>\x01</a>", "line 1, column 4: the control character"},
	{syntax.XML, `<!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>`, "line 1, column 36: in the entity e: the entity e refers to itself"},
	{syntax.XML, `<!DOCTYPE a [<!ENTITY e "<b>">]><a>&e;</b></a>`, "in the entity e: <b> has no end tag"},
	{syntax.XML, `<!DOCTYPE a [<!ENTITY e "</a>">]><a>&e;`, "ends an element that started outside it"},
	{syntax.XML, "<?xml version='1.0' encoding='klingon'?><a>\xe9</a>", `line 1, column 31: unknown encoding "klingon"`},
	{syntax.HTML, "<svg><foreignObject><template>x</template></foreignObject></svg><p>one", "line 1, column 21: an HTML <template> inside SVG"},
	{syntax.HTML, "<template></template><math><mi><b>\n<TEMPLATE id=x>", "line 2, column 1: an HTML <template> inside SVG or MathML"},
	{syntax.HTML, "<svg><desc><table><colgroup><template/>", "line 1, column 29: an HTML <template>"},
	{syntax.HTML, "<table><svg><title><template>", "line 1, column 20: an HTML <template>"},
}

func TestMalformed(t *testing.T) {
	for _, c := range malformed {
		_, err := syntax.Parse(c.as, []byte(c.doc))
		if placed := new(syntax.Error); !errors.As(err, &placed) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %q: got %v, want %s", c.as, c.doc, err, c.want)
		}
	}
}

func TestDepth(t *testing.T) {
	const depth = 1_000_000
	for _, c := range []struct {
		as                  syntax.Syntax
		open, middle, close string
		nodes               int
	}{
		{syntax.Bracket, "{a", "", "}", depth},
		{syntax.JSON, "[", "", "]", depth},
		{syntax.JSON, `{"b":0,"a":`, "1", "}", 4*depth + 1},
		{syntax.XML, "<a>", "", "</a>", depth},
	} {
		f, err := syntax.Parse(c.as, []byte(strings.Repeat(c.open, depth)+c.middle+strings.Repeat(c.close, depth)))
		if err != nil || f.Len() != c.nodes || f.Size(0) != c.nodes {
			t.Errorf("%s: %v", c.open, err)
		}
	}
	if _, err := syntax.Parse(syntax.HTML, bytes.Repeat([]byte("<div>"), 600)); err == nil || !strings.Contains(err.Error(), "at most 512 deep") {
		t.Errorf("deep HTML: %v", err)
	}
}

func TestEntityExpansionIsBounded(t *testing.T) {
	for _, seed := range []string{"ha", ""} {
		doc := `<!DOCTYPE a [<!ENTITY e0 "` + seed + `">`
		for i := 1; i <= 12; i++ {
			doc += fmt.Sprintf(`<!ENTITY e%d "%s">`, i, strings.Repeat(fmt.Sprintf("&e%d;", i-1), 10))
		}
		start := time.Now()
		_, err := syntax.Parse(syntax.XML, []byte(doc+"]><a>&e12;</a>"))
		if err == nil || !strings.Contains(err.Error(), "can add at most") || time.Since(start) > 20*time.Second {
			t.Errorf("after %v: %v", time.Since(start), err)
		}
	}
}

func TestParameterEntityExpansionIsBounded(t *testing.T) {
	for _, use := range []string{"%e12;", `<!ENTITY % use "<!ENTITY e '&#37;e12;'>">%use;`} {
		doc := `<!DOCTYPE a [<!ENTITY % e0 "">`
		for i := 1; i <= 12; i++ {
			doc += fmt.Sprintf(`<!ENTITY %% e%d "%s">`, i, strings.Repeat(fmt.Sprintf("&#37;e%d;", i-1), 10))
		}
		if _, err := syntax.Parse(syntax.XML, []byte(doc+use+"]><a/>")); err == nil || !strings.Contains(err.Error(), "can add at most") {
			t.Errorf("%s: %v", use, err)
		}
	}
}

func TestNumbersMatchByExactValue(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	pick := func(all ...string) string { return all[r.IntN(len(all))] }
	labelOf := map[string]string{}
	for range 20000 {
		number := pick("", "-") + pick("0", "1", "10", "12", "120", "1000000000000000000000", "100000000000000000000") +
			pick("", ".0", ".1", ".10", ".012", ".000001", ".0000001") + pick("", "", fmt.Sprintf("e%d", r.IntN(50)-25), "E+01")
		f, err := syntax.Parse(syntax.JSON, []byte(number))
		if err != nil {
			t.Fatal(number, err)
		}
		label := string(f.Label(0))
		value, _ := new(big.Rat).SetString(number)
		if back, _ := new(big.Rat).SetString(label); back.Cmp(value) != 0 {
			t.Fatalf("%s is labelled %s", number, label)
		}
		if other, ok := labelOf[value.String()]; ok && other != label {
			t.Fatalf("%s is labelled %s, and an equal number %s", number, label, other)
		}
		labelOf[value.String()] = label
	}
}

func TestPaths(t *testing.T) {
	for _, c := range []struct {
		as        syntax.Syntax
		doc, want string
	}{
		{syntax.JSON, `[0,{"":1,"a/~":[2]}]`, " /0 /1 /1/ /1/ /1/a~1~0 /1/a~1~0 /1/a~1~0/0"},
		{syntax.XML, `<a k="v">x<b/><c xmlns="u"/><b>y</b>z</a>`,
			"/a[1] /a[1]/@k /a[1]/@k /a[1]/text()[1] /a[1]/b[1] /a[1]/Q{u}c[1] /a[1]/b[2] /a[1]/b[2]/text()[1] /a[1]/text()[2]"},
		{syntax.Bracket, "{a{b}{c}}{d}", "/*[1] /*[1]/*[1] /*[1]/*[2] /*[2]"},
	} {
		f, _ := syntax.Parse(c.as, []byte(c.doc))
		var nodes []int
		var each []string
		for v := range f.Len() {
			nodes, each = append(nodes, v), append(each, f.Path(v))
		}
		if all := strings.Join(f.Paths(nodes), " "); all != c.want || strings.Join(each, " ") != c.want {
			t.Errorf("%s: got %q and %q", c.doc, all, each)
		}
	}
}

// FuzzParse checks that no input panics, that what parses is a whole forest,
// and that JSON is accepted exactly when encoding/json accepts it.
func FuzzParse(f *testing.F) {
	for _, c := range append(documents, malformed...) {
		f.Add([]byte(c.doc))
	}
	f.Fuzz(func(t *testing.T, doc []byte) {
		for _, as := range []syntax.Syntax{syntax.JSON, syntax.XML, syntax.HTML, syntax.Bracket} {
			tree, err := syntax.Parse(as, doc)
			plain := utf8.Valid(doc) && len(doc) < 1000 && len(bytes.TrimSpace(doc)) > 0 && doc[0] != 0xef
			if as == syntax.JSON && plain && json.Valid(doc) != (err == nil) {
				t.Fatalf("json.Valid says %v, and Parse %v", json.Valid(doc), err)
			}
			if err != nil {
				if placed := new(syntax.Error); as != syntax.HTML && !errors.As(err, &placed) {
					t.Fatalf("%s: an error without a place: %v", as, err)
				}
				continue
			}
			if printed := tree.String(); utf8.ValidString(printed) {
				if again, err := syntax.Parse(syntax.Bracket, []byte(printed)); err != nil || again.String() != printed {
					t.Fatalf("%s: %q does not read back: %v", as, printed, err)
				}
			}
		}
	})
}
