// Package layout keeps the module's imports as docs/architecture.md draws them.
package layout

import (
	"cmp"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/editbeam/editbeam/"

// floors are the top folders. A package may import from its own and from later ones.
var floors = []string{"cmd", "pipelines", "transforms", "io", "schemas", "kernels", "internal"}

// lifted gives the floors of the packages that are in internal only to be hidden
// from users, and are no leaves. Several floors need each of them.
var lifted = map[string]string{"internal/jobsteps": "transforms", "internal/printer": "io"}

// floorOf returns -1 for tests and examples, which may import anything.
func floorOf(pkg string) int {
	top, _, _ := strings.Cut(pkg, "/")
	return slices.Index(floors, cmp.Or(lifted[pkg], top))
}

// imports returns what each package imports, outside its tests and whatever the
// build tags are.
func imports(t *testing.T) map[string][]string {
	all, root := map[string][]string{}, os.DirFS("../..")
	for _, floor := range floors {
		err := fs.WalkDir(root, floor, func(name string, _ fs.DirEntry, err error) error {
			if path.Base(name) == "testdata" { // the go tool passes over it too
				return fs.SkipDir
			}
			if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
				return err
			}
			file, err := parser.ParseFile(token.NewFileSet(), "../../"+name, nil, parser.ImportsOnly)
			if err != nil || file.Name.Name == "main" && floor != "cmd" { // a generator, which nothing can import
				return err
			}
			pkg := path.Dir(name)
			paths := all[pkg]
			for _, spec := range file.Imports {
				paths = append(paths, strings.Trim(spec.Path.Value, `"`))
			}
			all[pkg] = paths
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return all
}

// As internal is the last floor, this also keeps its other packages leaves.
func TestNoImportRunsUpward(t *testing.T) {
	for pkg, paths := range imports(t) {
		for _, imported := range paths {
			if own, ok := strings.CutPrefix(imported, module); ok && floorOf(own) < floorOf(pkg) {
				t.Errorf("%s imports %s, which is above it", pkg, own)
			}
		}
	}
}

func TestKernelsImportNeitherBeamNorParquet(t *testing.T) {
	all := imports(t)
	var visit func(chain ...string)
	seen := map[string]bool{}
	visit = func(chain ...string) {
		pkg := chain[len(chain)-1]
		if seen[pkg] {
			return
		}
		seen[pkg] = true
		for _, imported := range all[pkg] {
			if own, ok := strings.CutPrefix(imported, module); ok {
				visit(append(chain, own)...)
			} else if strings.Contains(imported, "apache/beam") || strings.Contains(imported, "parquet") {
				t.Errorf("%s imports %s", strings.Join(chain, " → "), imported)
			}
		}
	}
	for pkg := range all {
		if floorOf(pkg) == floorOf("kernels") {
			visit(pkg)
		}
	}
	if !seen["kernels/text"] {
		t.Error("the kernels were not found")
	}
}

func TestArchitectureDrawsEveryPackage(t *testing.T) {
	page, err := os.ReadFile("../../docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	_, drawing, _ := strings.Cut(string(page), "```text\n")
	drawing, _, _ = strings.Cut(drawing, "```")
	// A line that is not indented starts with a floor, and the lines below it with
	// the paths of that floor's other packages. A lifted one starts with "../".
	drawn, floor := map[string]bool{}, ""
	for line := range strings.Lines(drawing) {
		switch words := strings.Fields(strings.TrimLeft(line, "│▼ ")); {
		case len(words) == 0:
		case strings.HasPrefix(line, words[0]):
			floor = words[0]
			drawn[floor] = true
		default:
			drawn[path.Join(floor, words[0])] = true
		}
	}
	all := imports(t)
	for pkg := range all {
		if !drawn[pkg] {
			t.Errorf("docs/architecture.md lacks %s", pkg)
		}
	}
	for pkg := range drawn {
		if _, ok := all[pkg]; !ok && !slices.Contains(floors, pkg) {
			t.Errorf("docs/architecture.md draws %s, which does not exist", pkg)
		}
	}
}
