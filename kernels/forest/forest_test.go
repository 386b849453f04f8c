package forest_test

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/forest"
)

func Example() {
	var f forest.Forest
	f.Open(forest.Element, []byte("list"))
	f.Leaf(forest.Element, []byte("item"))
	f.Leaf(forest.Element, []byte("item"))
	f.Close()
	fmt.Println(f.String(), f.Size(0), f.Path(2))
	// Output: {list{item}{item}} 3 /list[1]/item[2]
}

func TestMisuseIsAnError(t *testing.T) {
	for want, build := range map[string]func(*forest.Forest){
		"still open": func(f *forest.Forest) { f.Open(forest.Plain, nil) },
		"not open":   func(f *forest.Forest) { f.Close() },
		"not a kind": func(f *forest.Forest) { f.Leaf(99, nil) },
	} {
		var f forest.Forest
		if build(&f); f.Err() == nil || !strings.Contains(f.Err().Error(), want) {
			t.Errorf("got %v, want %s", f.Err(), want)
		}
		if f.Reset(); f.Err() != nil {
			t.Errorf("after Reset: %v", f.Err())
		}
	}
}

func TestLongPathLosesItsMiddle(t *testing.T) {
	var f forest.Forest
	for range 5000 {
		f.Open(forest.Element, []byte("éé"))
	}
	for range 5000 {
		f.Close()
	}
	if path := f.Path(4999); len(path) > 4100 || !utf8.ValidString(path) || !strings.Contains(path, "…") || !strings.HasSuffix(path, "/éé[1]") {
		t.Errorf("%d bytes: %.40s", len(path), path)
	}
}
