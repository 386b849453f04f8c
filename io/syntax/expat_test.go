package syntax_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/forest"
)

// expatOutlines prints the outline of each document, or null if expat refuses it.
const expatOutlines = `
import json, sys
from xml.parsers import expat

def outline(doc):
    out, text = [], []
    def flush():
        if text:
            out.append("(" + "".join(text) + ")")
        text.clear()
    def start(name, attributes):
        flush()
        out.append("(" + name + "".join(f"({k}({v}))" for k, v in sorted(attributes.items())))
    def end(name):
        flush()
        out.append(")")
    def skipped(name, is_parameter):
        raise expat.ExpatError  # what follows an undeclared entity is left to each parser
    p = expat.ParserCreate()
    p.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
    p.StartElementHandler, p.EndElementHandler = start, end
    p.CharacterDataHandler, p.SkippedEntityHandler = text.append, skipped
    try:
        p.Parse(doc, True)
    except expat.ExpatError:
        return None
    return "".join(out)

json.dump([outline(doc) for doc in json.load(open(sys.argv[1]))], sys.stdout)
`

// dtdWriter draws documents whose DTDs declare the same few names again and again.
type dtdWriter struct{ *rand.Rand }

func (w dtdWriter) pick(all ...string) string { return all[w.IntN(len(all))] }

func (w dtdWriter) some(most int, draw func() string) (all string) {
	for range w.IntN(most + 1) {
		all += draw()
	}
	return all
}

func (w dtdWriter) plain() string {
	return w.pick("x", "y", " ", "  ", "\t", "\r\n", "&#32;", "&#9;", "&#10;", "&amp;")
}

// value may refer to the entity e, which every document declares first.
func (w dtdWriter) value() string {
	return `"` + w.some(4, func() string { return w.pick(w.plain(), w.plain(), w.plain(), "&e;") }) + `"`
}

var quoteEntity = strings.NewReplacer("&", "&#38;", "%", "&#37;", `"`, "&#34;")

func (w dtdWriter) declaration(depth int) string {
	switch kind := w.IntN(6); {
	case kind < 2 && depth < 3:
		name := fmt.Sprint(w.pick("p", "q"), depth)
		text := quoteEntity.Replace(w.some(3, func() string { return w.declaration(depth + 1) }))
		return "<!ENTITY % " + name + ` "` + text + `">` + w.some(2, func() string { return "%" + name + ";" })
	case kind == 2 && depth > 0:
		return `<!ENTITY f "1%word;2">`
	case kind <= 3:
		return "<!ENTITY " + w.pick("e ", "f ") + w.value() + ">" + w.pick("", "\n", "<!-- ] -->", "<!ELEMENT a ANY>")
	}
	return "<!ATTLIST " + w.pick("a", "b") + w.some(3, func() string {
		return w.pick(" k ", " l ", "\nm\t") + w.pick("CDATA", "CDATA", "ID", "NMTOKENS", "IDREFS", "(x|CDATA)", "NOTATION (n)") + " " +
			w.pick("#IMPLIED", "#REQUIRED", w.value(), "#FIXED "+w.value())
	}) + ">"
}

func (w dtdWriter) document() string {
	return `<!DOCTYPE a [<!ENTITY % word '"&#38;#120;'><!ENTITY e "` + w.some(3, w.plain) + `">` +
		w.some(6, func() string { return w.declaration(0) }) +
		`<!ENTITY f "last">]><a k=` + w.value() + ">&f;<b l=" + w.value() + "/><a/>&e;</a>"
}

func TestDTDsAgreeWithExpat(t *testing.T) {
	w := dtdWriter{rand.New(rand.NewPCG(1, 2))}
	docs := make([]string, 5000)
	for i := range docs {
		docs[i] = w.document()
	}
	listed, _ := json.Marshal(docs)
	var outlines []*string
	if err := json.Unmarshal([]byte(e2e.Python(t, expatOutlines, e2e.File(t, "docs.json", string(listed))).Stdout), &outlines); err != nil {
		t.Fatal(err)
	}
	p, compared := syntax.Parser{KeepWhitespace: true}, 0
	for i, want := range outlines {
		if want == nil {
			continue
		}
		var f forest.Forest
		if err := p.Parse(&f, syntax.XML, []byte(docs[i])); err != nil || outline(&f) != *want {
			t.Fatalf("%q:\n got %q, %v\nwant %q", docs[i], outline(&f), err, *want)
		}
		compared++
	}
	if compared < len(docs)*9/10 {
		t.Errorf("expat read only %d of %d documents", compared, len(docs))
	}
}
