package shuffle

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/editbeam/editbeam/schemas"
)

func TestRecordGivesBackItsFields(t *testing.T) {
	// The lengths are on both sides of each width of a varint.
	for _, n := range []int{0, 1, 127, 128, 16383, 16384} {
		field := bytes.Repeat([]byte{0x80}, n)
		number := uint64(math.MaxUint64) >> (n % 64)
		r := Record(append(binary.LittleEndian.AppendUint64(binary.AppendUvarint(AppendField(nil, field), number), ^number), 7))
		got := r.Field()
		_ = append(got, 0) // must not reach the next field
		if !bytes.Equal(got, field) || r.Uint() != number || r.Word() != ^number || r.Byte() != 7 || len(r) > 0 {
			t.Errorf("a record with a field of %d bytes came back changed", n)
		}
	}
}

func TestCellsMoveRowsWithTheirNulls(t *testing.T) {
	fill := func(words ...string) []schemas.Column {
		columns := make([]schemas.Column, 2)
		for _, word := range words {
			if word == "null" {
				columns[0].PutNull()
			} else {
				columns[0].Put().AppendString(word)
			}
			columns[1].AppendInt64(int64(len(word)))
		}
		return columns
	}
	from, to := fill("one", "null", "", "three"), fill()
	var cells Cells
	for _, row := range []int{3, 1, 0, 2, 3} {
		if rest := AddCells(to, cells.Append(nil, from, []schemas.Shape{{MaxDef: 1}, {Width: 8}}, row)); len(rest) > 0 {
			t.Fatalf("%d columns were not filled", len(rest))
		}
	}
	if want := fill("three", "null", "one", "", "three"); fmt.Sprint(to) != fmt.Sprint(want) {
		t.Errorf("got %v, want %v", to, want)
	}
}

// Few keys stand for many values, as hashes do when they collide.
func TestGroupsEqualAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var groups Groups // shared, since Drain must leave it empty
	drain := func(values []byte, keys int) (order []byte, sizes map[byte]int) {
		for _, v := range values {
			groups.Add(uint64(int(v)%keys), Record{v})
		}
		sizes = map[byte]int{}
		for group := range groups.Drain(func(a, b Record) int { return bytes.Compare(a, b) }) {
			v := group[0][0]
			if sizes[v] > 0 || slices.ContainsFunc(group, func(r Record) bool { return r[0] != v }) {
				t.Fatalf("the group of %d is divided or mixed: %v", v, group)
			}
			order, sizes[v] = append(order, v), len(group)
		}
		return order, sizes
	}
	for range 500 {
		values, want, keys := make([]byte, random.IntN(200)), map[byte]int{}, 1+random.IntN(40)
		for i := range values {
			values[i] = byte(random.IntN(30))
			want[values[i]]++
		}
		order, got := drain(values, keys)
		if !maps.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
		slices.Reverse(values)
		if again, _ := drain(values, keys); !slices.Equal(order, again) {
			t.Fatalf("the order of the groups follows that of the records: %v, then %v", order, again)
		}
	}
}
