package schemas

import (
	"reflect"
	"testing"

	"github.com/editbeam/editbeam/kernels"
)

// fill sets every exported field, so that one which the coder forgets is noticed.
func fill(v reflect.Value, next *int64) {
	switch *next++; v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			if v.Field(i).CanSet() {
				fill(v.Field(i), next)
			}
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fallthrough
	case reflect.Array:
		for i := range v.Len() {
			fill(v.Index(i), next)
		}
	case reflect.Map:
		v.Set(reflect.ValueOf(map[string]int64{"a": *next, "b": 1}))
	case reflect.String:
		v.SetString(string(rune('a' + *next)))
	case reflect.Bool:
		v.SetBool(true)
	default:
		v.Set(reflect.ValueOf(*next).Convert(v.Type()))
	}
}

func encodedBatch() (*Batch, []byte) {
	b := new(Batch)
	fill(reflect.ValueOf(b).Elem(), new(int64))
	data, _ := b.MarshalBinary()
	return b, data
}

func TestCoderKeepsEveryField(t *testing.T) {
	want, data := encodedBatch()
	got := new(Batch)
	if err := got.UnmarshalBinary(data); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
	for n := range data {
		if got.UnmarshalBinary(data[:n]) == nil {
			t.Errorf("the first %d bytes pass for a batch", n)
		}
	}
}

func FuzzCoder(f *testing.F) {
	_, data := encodedBatch()
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		var b, again Batch
		if b.UnmarshalBinary(data) == nil {
			if data, _ = b.MarshalBinary(); again.UnmarshalBinary(data) != nil {
				t.Error("a batch that was decoded cannot be coded")
			}
		}
	})
}

func TestCursorCopiesRowsOfLists(t *testing.T) {
	leaves := Leaves([]Field{editsField()})
	build := func(lengths ...int) Items {
		l := make(Items, len(leaves))
		for _, n := range lengths {
			if n < 0 {
				l.Null()
				continue
			}
			l.Start()
			for i := range n {
				l.NextEdit(&kernels.Edit{Op: kernels.Insert, LeftPos: n, To: "\xff"[:i%2]})
			}
		}
		return l
	}
	source, want := build(2, -1, 0, 3, 1), build(3, 3, 1, -1, 2, 0)
	for i, leaf := range leaves {
		var got Column
		var cursor Cursor
		for _, row := range []int{3, 3, 4, 1, 0, 2} {
			cursor.Copy(&got, &source[i], leaf.Shape(), row)
		}
		if !reflect.DeepEqual(got, want[i]) {
			t.Errorf("%s: got %v, want %v", leaf.Name, got, want[i])
		}
	}
	if got := string(source[4].Data); got != `\xff\xff` {
		t.Errorf("invalid UTF-8 is stored as %q", got)
	}
}
