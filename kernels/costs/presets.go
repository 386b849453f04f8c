package costs

import (
	"embed"
	"fmt"
	"slices"
	"strings"
)

//go:embed presets/*
var presetFiles embed.FS

// PresetNames lists the built-in tables in alphabetical order.
func PresetNames() []string {
	return []string{"blosum62", "dna", "indel", "keyboard", "ocr", "sclite"}
}

// Preset returns a new copy of the built-in table of that name, in any letter
// case. See [PresetNames].
func Preset(name string) (*Table, error) {
	data, err := PresetFile(name)
	if err != nil {
		return nil, err
	}
	return Parse("preset "+strings.ToLower(name), data)
}

// PresetFile returns a preset as a commented YAML cost file, to read or to
// start a table from. Its first line says what it is for.
func PresetFile(name string) ([]byte, error) {
	if !slices.Contains(PresetNames(), strings.ToLower(name)) {
		return nil, fmt.Errorf("unknown preset %q; the presets are %s", name, strings.Join(PresetNames(), ", "))
	}
	if strings.EqualFold(name, "blosum62") {
		return blosum62()
	}
	return presetFiles.ReadFile("presets/" + strings.ToLower(name) + ".yaml")
}

// blosum62 converts the matrix with the gaps that BLAST gives it.
func blosum62() ([]byte, error) {
	matrix, err := presetFiles.ReadFile("presets/blosum62.txt")
	if err != nil {
		return nil, err
	}
	file, err := ConvertMatrix("preset blosum62", matrix, 11, 1)
	return append([]byte("# Proteins: BLOSUM62, where a gap of n scores -11 - n.\n"), file...), err
}
