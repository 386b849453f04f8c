package brackets

import (
	"encoding/json"
	"encoding/xml"
	"flag"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

var draws = flag.Int("draws", 1, "how often each real document is damaged in each way")

// landmarks are found by the standard library's parsers, not by the lexers.
type landmarks struct {
	valueEnds []int
	closers   [][2]int
}

func jsonLandmarks(text string) (l landmarks) {
	d := json.NewDecoder(strings.NewReader(text))
	d.UseNumber()
	for {
		token, err := d.Token()
		if err != nil {
			return l
		}
		end := int(d.InputOffset())
		if token == json.Delim(']') || token == json.Delim('}') {
			l.closers = append(l.closers, [2]int{end - 1, end})
		}
		if token != json.Delim('[') && token != json.Delim('{') && !strings.HasPrefix(strings.TrimLeft(text[end:], " \t\r\n"), ":") {
			l.valueEnds = append(l.valueEnds, end)
		}
	}
}

func xmlLandmarks(text string) (l landmarks) {
	d := newXMLDecoder(text)
	for {
		from := start(text) + int(d.InputOffset())
		token, err := d.RawToken()
		if err != nil {
			return l
		}
		if _, ok := token.(xml.EndElement); ok {
			end := start(text) + int(d.InputOffset())
			if l.valueEnds = append(l.valueEnds, end); end > from {
				l.closers = append(l.closers, [2]int{from, end})
			}
		}
	}
}

func TestRealDocuments(t *testing.T) {
	for syntax, find := range map[Syntax]func(string) landmarks{JSON: jsonLandmarks, XML: xmlLandmarks} {
		t.Run(string(syntax), func(t *testing.T) {
			mender, r := repairer(t, Options{Syntax: syntax}), rand.New(rand.NewPCG(1, 1))
			mend := func(text string) Result {
				got, err := mender.Repair(text)
				if err != nil || !got.Within || syntax == JSON && got.Valid != json.Valid([]byte(got.Repaired)) {
					t.Fatalf("%.80q: within %v, valid %v, %v", text, got.Within, got.Valid, err)
				}
				return got
			}
			blind := func(text string) string { return strings.Join(strings.Fields(text), "") }
			var trials, valid, restored, validAnywhere int
			for _, pair := range e2e.Pairs(t, "revisions-"+string(syntax)) {
				for _, text := range []string{pair.Left, pair.Right} {
					if got := mend(text); got.Distance != 0 || !got.Valid || got.Repaired != text {
						t.Errorf("%s is intact, but has distance %v, valid %v", pair.ID, got.Distance, got.Valid)
					}
				}
				text := pair.Right
				l := find(text)
				for range *draws {
					end := l.valueEnds[r.IntN(len(l.valueEnds))]
					if got := mend(text[:end]); !got.Valid || !strings.HasPrefix(got.Repaired, text[:end]) {
						t.Errorf("%s cut off at %d: valid %v, with %+v", pair.ID, end, got.Valid, got.Edits)
					}
					closer := l.closers[r.IntN(len(l.closers))]
					got := mend(text[:closer[0]] + text[closer[1]:])
					if trials++; got.Distance != 1 {
						t.Errorf("%s without the closer at %d: distance %v", pair.ID, closer[0], got.Distance)
					}
					if got.Valid {
						valid++
					}
					if blind(got.Repaired) == blind(text) {
						restored++
					}
					if mend(text[:1+r.IntN(len(text))]).Valid {
						validAnywhere++
					}
				}
			}
			t.Logf("of %d: less a closer, %d valid and %d as before but for white space; cut off at any byte, %d valid", trials, valid, restored, validAnywhere)
			if valid != trials {
				t.Errorf("only %d of %d are valid after losing a closer", valid, trials)
			}
		})
	}
}
