package symbols

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

func TestAllCasesOfACodePointFoldAlike(t *testing.T) {
	for r := range unicode.MaxRune + 1 {
		if other := unicode.SimpleFold(r); other != r {
			if folded := fold(string(r)); folded != fold(string(other)) || folded != fold(folded) {
				t.Errorf("%U folds to %+q, and %U to %+q", r, folded, other, fold(string(other)))
			}
		}
	}
	if got := fold("Ꮳꮃ\xeaꭹᏸ"); got != "ᏣᎳ\xeaᎩᏰ" {
		t.Errorf("got %+q", got)
	}
}

func TestLongRunsOfMarks(t *testing.T) {
	acutes := strings.Repeat("\u0301", 40)
	for text, want := range map[string]string{
		"x" + acutes:                  "x" + acutes,
		"a" + acutes + "\u0323":       "\u1ea1" + acutes,
		acutes + "\u0323\xffe\u0301":  "\u0323" + acutes + "\xffé",
		"x" + acutes + "\u034f\u0323": "x" + acutes + "\u034f\u0323",
		"ᄀ" + strings.Repeat("ᅡ", 40): "가" + strings.Repeat("ᅡ", 39),
	} {
		for _, form := range []norm.Form{norm.NFC, norm.NFKC} {
			if got := normalize(form, text); got != want {
				t.Errorf("%+q became %+q", text, got)
			}
		}
	}
}

// Python has its own copy of Unicode's tables, and no limit on runs of marks.
func TestCleaningAgreesWithPython(t *testing.T) {
	python := os.Getenv("EDITBEAM_PYTHON")
	if python == "" {
		t.Skip("EDITBEAM_PYTHON is not set")
	}
	var texts []string
	var marks, composed []rune
	for r := range unicode.MaxRune + 1 {
		if unicode.In(r, unicode.L, unicode.M, unicode.N, unicode.P, unicode.S, unicode.Z, unicode.Cc, unicode.Cf) {
			texts = append(texts, string(r))
			if p := norm.NFKD.PropertiesString(string(r)); p.CCC() > 0 || !norm.NFC.PropertiesString(string(r)).BoundaryBefore() {
				marks = append(marks, r)
			} else if p.Decomposition() != nil {
				composed = append(composed, r)
			}
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 4000 {
		var text []rune
		some := [][]rune{marks, marks[:40], []rune("\u0301\u0323\u0345\u0344\u034fᅡᆨﾞ")}[random.IntN(3)]
		for range 1 + random.IntN(3) {
			text = append(text, []rune(norm.NFD.String(string([]rune{'ᄀ', composed[random.IntN(len(composed))]}[min(1, random.IntN(9))])))...)
			for range random.IntN([]int{3, 70}[random.IntN(2)]) {
				text = append(text, some[random.IntN(len(some))])
			}
		}
		texts = append(texts, string(text))
	}
	input, _ := json.Marshal(texts)
	cmd := exec.Command(python, "-c", `import json, sys, unicodedata as u
print(json.dumps([None if "Cn" in map(u.category, t) else [t.casefold(), u.normalize("NFC", t), u.normalize("NFKC", t)]
    for t in json.load(sys.stdin.buffer)]))`)
	cmd.Stdin = strings.NewReader(string(input))
	output, err := cmd.Output()
	var want []*[3]string // nil for what Python's version of Unicode lacks
	if err != nil || json.Unmarshal(output, &want) != nil || len(want) != len(texts) {
		t.Fatalf("Python gave %d results: %v", len(want), err)
	}
	for i, text := range texts {
		got := [3]string{fold(text), normalize(norm.NFC, text), normalize(norm.NFKC, text)}
		slow := [3]string{got[0], normalizeLongRuns(norm.NFC, text), normalizeLongRuns(norm.NFKC, text)}
		if want[i] != nil && (got != *want[i] || slow != got) {
			t.Fatalf("%+q gives\n%+q, by the definition\n%+q, and in Python\n%+q", text, got, slow, *want[i])
		}
	}
}
