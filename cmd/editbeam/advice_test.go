package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// libraryStrings returns the string literals of some folders, each with a place
// where it stands.
func libraryStrings(t *testing.T, folders ...string) map[string]token.Position {
	found, files := map[string]token.Position{}, token.NewFileSet()
	for _, folder := range folders {
		err := filepath.WalkDir(filepath.Join("../..", folder), func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
				return err
			}
			file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
			if err != nil {
				return err
			}
			for node := range ast.Preorder(file) {
				if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
					text, _ := strconv.Unquote(literal.Value) // it has been parsed
					found[text] = files.Position(literal.Pos())
				}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return found
}

func TestEachAdviceHasItsCause(t *testing.T) {
	causes := libraryStrings(t, "pipelines", "transforms", "io", "schemas", "kernels", "internal")
	verbs := regexp.MustCompile(`%[.0-9]*[a-zA-Z]`)
	for format, reworded := range advice {
		if _, ok := causes[format]; !ok {
			t.Errorf("the library has no cause %q", format)
		}
		if !slices.Equal(verbs.FindAllString(format, -1), verbs.FindAllString(reworded, -1)) {
			t.Errorf("%q and %q take different arguments", format, reworded)
		}
	}
}

func TestLibraryNamesNoFlags(t *testing.T) {
	flag := regexp.MustCompile(`(^|[ (])--[a-z][a-z-]+($|[^a-z=-])`)
	for text, place := range libraryStrings(t, "pipelines", "transforms", "io", "schemas", "internal/runners", "internal/corpus", "internal/textfile") {
		if flag.MatchString(text) {
			t.Errorf("%s: %q names a flag; state the cause there, and put these words in advice.go", place, text)
		}
	}
}
