package fragment

import (
	"testing"

	"github.com/editbeam/editbeam/io/syntax"
)

func TestParseAndFormat(t *testing.T) {
	for _, c := range []struct {
		syntax syntax.Syntax
		text   string
		node   int
		want   string
	}{
		{syntax.Bracket, `{a{\{}}`, 0, `{a{\{}}`},
		{syntax.JSON, `{"b": [1.0, {}, "<\"\n"], "a": null}`, 0, `{"a":null,"b":[1,{},"<\"\n"]}`},
		{syntax.JSON, `{"a": [true]}`, 1, `"a":[true]`},
		{syntax.XML, `<a y='"' x="1"> t &lt; <b/><c><d/></c></a>`, 0, `<a x="1" y="&#34;">t &lt;<b/><c><d/></c></a>`},
		{syntax.XML, `<p:a xmlns:p="u"><p:b/><c/></p:a>`, 0, `<a xmlns="u"><b/><c xmlns=""/></a>`},
		{syntax.XML, `<a x="1"/>`, 1, `x="1"`},
		{syntax.HTML, `<LI class=x>one<br><i></i>`, 0, `<li class="x">one<br><i></i></li>`},
		{syntax.HTML, `<tr><td>1<td>2`, 0, `<tr><td>1</td><td>2</td></tr>`},
		{syntax.HTML, `<header>x</header>`, 0, `<header>x</header>`},
		{syntax.HTML, `some text`, 0, `some text`},
		{syntax.HTML, ` <body><p>x`, 0, `<body><p>x</p></body>`},
		{syntax.HTML, `<!DOCTYPE html><p>x`, 0, `<html><head></head><body><p>x</p></body></html>`},
	} {
		f, err := Parse(new(syntax.Parser), c.syntax, []byte(c.text))
		if err != nil || f.Len() == 0 || f.Size(0) != f.Len() {
			t.Errorf("%s: got %v, %v", c.text, f, err)
		} else if got := Format(f, c.syntax, c.node); got != c.want {
			t.Errorf("%s: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestNothingOfAFragmentIsDropped(t *testing.T) {
	for _, text := range []string{"<p>one</template><p>two", "<svg><desc><template></template></desc></svg>two"} {
		if f, err := Parse(new(syntax.Parser), syntax.HTML, []byte(text)); err == nil {
			t.Errorf("%s: got %v", text, f)
		}
	}
}
