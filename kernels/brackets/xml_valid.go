package brackets

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html/charset"

	"github.com/editbeam/editbeam/kernels/internal/dyck"
)

// validXML applies splices of the given cost to body. Balanced XML is invalid,
// as far as tags can help it, when something lies outside the root element. If
// so, it tries the repairs that keep everything inside: the first tag goes with
// the last, or one of the two with a new tag at the other end, or a final start
// tag is deleted.
func (r *Repairer) validXML(k *kernel, body string, splices []splice, cost int64) (repaired string, chosen []splice, valid bool) {
	repaired = apply(body, splices)
	if valid = r.parses(repaired); valid || len(splices) == 0 {
		return repaired, splices, valid
	}

	first, last := k.names.symAt(k.text, k.first), k.names.symAt(k.text, k.last)
	firstEnd, lastEnd := readTag(k.text, k.first).end, readTag(k.text, k.last).end
	change := func(at, end int, from, to dyck.Sym) []splice {
		if from == to {
			return nil
		}
		return []splice{{at: at, end: end, to: k.names.respell(body[at:end], to), cost: r.costs.Edit(from, to)}}
	}
	for _, root := range []struct {
		possible      bool
		from, to      int // what is left to repair
		before, after []splice
	}{
		{!first.Closes() && k.first < k.last, firstEnd, k.last, nil, change(k.last, lastEnd, last, first|1)},
		{!first.Closes(), firstEnd, k.tail, nil, change(k.tail, k.tail, dyck.None, first|1)},
		{last.Closes(), k.head, k.last, change(k.head, k.head, dyck.None, last&^1), nil},
		{last.Closes() && k.first < k.last, firstEnd, k.last, change(k.first, firstEnd, first, last&^1), nil},
		{!last.Closes(), k.head, k.last, nil, change(k.last, lastEnd, last, dyck.None)},
	} {
		left := cost
		for _, s := range slices.Concat(root.before, root.after) {
			left -= s.cost
		}
		if !root.possible || left < 0 {
			continue
		}
		content, err := r.kernelizeWithin(body[root.from:root.to], left)
		if err != nil || content.cutOff != "" {
			continue
		}
		inside, _, within, err := r.cheapest(content, content.text)
		if !within || err != nil {
			continue
		}
		for n := range inside {
			inside[n].at += root.from
			inside[n].end += root.from
		}
		other := slices.Concat(root.before, inside, root.after)
		if text := apply(body, other); r.parses(text) {
			return text, other, true
		}
	}
	return repaired, splices, false
}

func newXMLDecoder(document string) *xml.Decoder {
	d := xml.NewDecoder(strings.NewReader(document[start(document):]))
	d.CharsetReader, d.Entity = charset.NewReaderLabel, map[string]string{}
	if utf8.ValidString(document) { // it was decoded on its way here, whatever it declares
		d.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	}
	return d
}

var entityDeclaration = regexp.MustCompile(`<!ENTITY\s+([^\s%]+)\s`)

// parsesAsXML adds to encoding/xml the checks that it leaves out: one root,
// no text around it, and no attribute twice.
func parsesAsXML(document string) bool {
	d := newXMLDecoder(document)
	depth, roots := 0, 0
	for {
		token, err := d.Token()
		if err != nil {
			return errors.Is(err, io.EOF) && roots == 1
		}
		switch t := token.(type) {
		case xml.StartElement:
			if depth++; depth == 1 {
				roots++
			}
			if repeatsAttribute(t.Attr) {
				return false
			}
		case xml.EndElement:
			depth--
		case xml.CharData:
			if depth == 0 && len(bytes.Trim(t, " \t\r\n")) > 0 {
				return false
			}
		case xml.Directive:
			for _, m := range entityDeclaration.FindAllSubmatch(t, -1) {
				d.Entity[string(m[1])] = ""
			}
		}
	}
}

func repeatsAttribute(attributes []xml.Attr) bool {
	seen := map[xml.Name]bool{}
	for _, a := range attributes {
		seen[a.Name] = true
	}
	return len(seen) < len(attributes)
}
