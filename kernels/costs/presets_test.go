package costs_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
)

func TestPresetDistances(t *testing.T) {
	for _, c := range []struct {
		preset, left, right string
		want                float64
	}{
		{"ocr", "modern", "modem", 0.5},
		{"ocr", "dear", "clear", 0.5},
		{"OCR", "B00K", "BOOK", 1},
		{"ocr", "cat", "mat", 1},
		{"keyboard", "cat", "cst", 0.5},
		{"keyboard", "CST", "CAT", 0.5},
		{"keyboard", "cat", "cqt", 0.75},
		{"keyboard", "cat", "cpt", 1},
		{"keyboard", "form", "from", 0.75},
		{"dna", "ACGT", "GCGC", 1},
		{"dna", "ACGT", "CCGT", 1},
		{"sclite", "kitten", "sitting", 11},
		{"indel", "kitten", "sitting", 5},
	} {
		table, err := costs.Preset(c.preset)
		if err != nil {
			t.Fatal(err)
		}
		got, err := text.Distance(c.left, c.right, text.Options{Costs: table})
		if err != nil || got.Distance != c.want {
			t.Errorf("%s: %q to %q = %v, %v; want %v", c.preset, c.left, c.right, got.Distance, err, c.want)
		}
	}
}

// Folding case merges rules, which must then agree.
func TestPresetsSuitEveryOption(t *testing.T) {
	for _, name := range costs.PresetNames() {
		table, err := costs.Preset(name)
		if err != nil {
			t.Fatal(err)
		}
		table.GapOpen = 0 // it names no symbols
		for _, unit := range []text.Unit{text.CodePoint, text.Byte, text.Grapheme, text.Word, text.Line} {
			if _, err := text.NewScorer(text.Options{Costs: table, Unit: unit, IgnoreCase: true, Normalize: text.NFKC}); err != nil {
				t.Errorf("%s by %s: %v", name, unit, err)
			}
		}
	}
}

func TestPresetNames(t *testing.T) {
	entries, err := os.ReadDir("presets")
	if err != nil {
		t.Fatal(err)
	}
	var files []string
	for _, e := range entries {
		files = append(files, strings.TrimSuffix(e.Name(), filepath.Ext(e.Name())))
	}
	if !slices.Equal(files, costs.PresetNames()) {
		t.Errorf("the files are %v, but the names %v", files, costs.PresetNames())
	}
	if _, err := costs.Preset("qwerty"); err == nil || !strings.Contains(err.Error(), "keyboard") {
		t.Errorf("an unknown preset gave %v; want the list of presets", err)
	}
}
