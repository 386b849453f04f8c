package parquet

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go/format"

	"github.com/editbeam/editbeam/schemas"
)

// statisticsOf writes values, a random number at a time, and returns what the
// footer says of them.
func statisticsOf(t *testing.T, rng *rand.Rand, field schemas.Field, values [][]byte) format.Statistics {
	var out bytes.Buffer
	w := NewWriter(&out, []schemas.Field{field})
	for batch := range slices.Chunk(values, 1+rng.IntN(len(values))) {
		var c schemas.Column
		for _, value := range batch {
			if c.Data = append(c.Data, value...); field.Type == schemas.Bytes {
				c.End()
			}
		}
		if err := w.Write([]schemas.Column{c}, len(batch)); err != nil {
			t.Fatal(err)
		}
	}
	size, err := w.Close()
	f, openErr := Open(bytes.NewReader(out.Bytes()), size)
	if err := cmp.Or(err, openErr); err != nil {
		t.Fatal(err)
	}
	return f.meta.RowGroups[0].Columns[0].MetaData.Statistics
}

func TestBoundsAreTheLeastAndGreatestValues(t *testing.T) {
	rng, le := rand.New(rand.NewPCG(1, 2)), binary.LittleEndian
	random := func(width int) func() []byte {
		return func() []byte { return le.AppendUint64(nil, uint64(int64(rng.Uint64())>>rng.IntN(64)))[:width] }
	}
	text := func(prefix string) func() []byte {
		return func() []byte {
			value := []byte(prefix[:len(prefix)-rng.IntN(1000)/999*rng.IntN(len(prefix)+1)])
			for range rng.IntN(14) {
				value = append(value, "\x00a\xff"[rng.IntN(3)])
			}
			return value
		}
	}
	unsigned := schemas.Logical{Kind: schemas.Integer, Precision: 64, Unsigned: true}
	for i, c := range []struct {
		field   schemas.Field
		draw    func() []byte
		compare func(a, b []byte) int
	}{
		{schemas.Field{Type: schemas.Bytes}, text(""), bytes.Compare},
		{schemas.Field{Type: schemas.Bytes}, text("a/long/shared/start:"), bytes.Compare},
		{schemas.Field{Type: schemas.FixedBytes, Length: 3}, random(3), bytes.Compare},
		{schemas.Field{Type: schemas.Boolean}, func() []byte { return []byte{byte(rng.IntN(2))} }, bytes.Compare},
		{schemas.Field{Type: schemas.Int32}, random(4), func(a, b []byte) int { return cmp.Compare(int32(le.Uint32(a)), int32(le.Uint32(b))) }},
		{schemas.Field{Type: schemas.Int64}, random(8), func(a, b []byte) int { return cmp.Compare(int64(le.Uint64(a)), int64(le.Uint64(b))) }},
		{schemas.Field{Type: schemas.Int64, Logical: unsigned}, random(8), func(a, b []byte) int { return cmp.Compare(le.Uint64(a), le.Uint64(b)) }},
		{schemas.Field{Type: schemas.Float}, func() []byte { return le.AppendUint32(nil, math.Float32bits(float32(rng.NormFloat64()))) },
			func(a, b []byte) int {
				return cmp.Compare(math.Float32frombits(le.Uint32(a)), math.Float32frombits(le.Uint32(b)))
			}},
		{schemas.Field{Type: schemas.Double}, func() []byte { return le.AppendUint64(nil, math.Float64bits(rng.NormFloat64())) },
			func(a, b []byte) int {
				return cmp.Compare(math.Float64frombits(le.Uint64(a)), math.Float64frombits(le.Uint64(b)))
			}},
	} {
		for round := range 120 {
			// The long columns start with few values, so that a dictionary gives way to plain pages.
			values := make([][]byte, 1+rng.IntN([]int{3, 30, 600, 600, 600, 30_000}[round%6]))
			for j := range values {
				if values[j] = c.draw(); j > 100 && j < len(values)*2/3 {
					values[j] = values[j%100]
				}
			}
			got := statisticsOf(t, rng, c.field, values)
			if least, most := slices.MinFunc(values, c.compare), slices.MaxFunc(values, c.compare); !bytes.Equal(got.MinValue, least) || !bytes.Equal(got.MaxValue, most) {
				t.Fatalf("case %d, round %d: got %x to %x, want %x to %x", i, round, got.MinValue, got.MaxValue, least, most)
			}
		}
	}
}

func TestBoundsAtTheEdges(t *testing.T) {
	doubles := func(values ...float64) (all [][]byte) {
		for _, v := range values {
			all = append(all, binary.LittleEndian.AppendUint64(nil, math.Float64bits(v)))
		}
		return all
	}
	double, text, minusZero := schemas.Field{Type: schemas.Double}, schemas.Field{Type: schemas.Bytes}, math.Copysign(0, -1)
	long := bytes.Repeat([]byte("m"), maxBound+1)
	for name, c := range map[string]struct {
		field        schemas.Field
		values, want [][]byte
	}{
		"zero":          {double, doubles(0), doubles(minusZero, 0)},
		"minus zero":    {double, doubles(minusZero), doubles(minusZero, 0)},
		"infinities":    {double, doubles(math.Inf(1), math.Inf(-1)), doubles(math.Inf(-1), math.Inf(1))},
		"NaN":           {double, doubles(1, math.NaN()), nil},
		"negative NaN":  {double, doubles(1, math.Copysign(math.NaN(), -1)), nil},
		"NaN of 4":      {schemas.Field{Type: schemas.Float}, [][]byte{{1, 0, 0x80, 0x7f}}, nil},
		"long bound":    {text, [][]byte{[]byte("a"), long}, nil},
		"long between":  {text, [][]byte{long, []byte("a"), []byte("z"), long}, [][]byte{[]byte("a"), []byte("z")}},
		"wide decimals": {schemas.Field{Type: schemas.FixedBytes, Length: 1, Logical: schemas.Logical{Kind: schemas.Decimal, Precision: 2}}, [][]byte{{0xff}, {1}}, nil},
	} {
		s := statisticsOf(t, rand.New(rand.NewPCG(1, 1)), c.field, c.values)
		got := slices.DeleteFunc([][]byte{s.MinValue, s.MaxValue}, func(b []byte) bool { return len(b) == 0 })
		if !slices.EqualFunc(got, c.want, bytes.Equal) {
			t.Errorf("%s: got %x, want %x", name, got, c.want)
		}
	}
}

// BenchmarkWriteScores writes columns like those of score.
func BenchmarkWriteScores(b *testing.B) {
	const batches, rows = 100, 4096
	for _, id := range []string{"%d", "corpus/pairs.csv:%d"} {
		rng, all := rand.New(rand.NewPCG(1, 1)), make([][]schemas.Column, batches)
		for i := range all {
			c := make([]schemas.Column, 6)
			for row := range rows {
				size, distance := 5+rng.Int64N(200), rng.Float64()*5
				c[0].AppendString(fmt.Sprintf(id, i*rows+row))
				c[1].AppendString("within")
				c[2].AppendDouble(math.Floor(distance))
				c[3].AppendDouble(1 - math.Floor(distance)/float64(size))
				c[4].AppendInt64(size)
				c[5].AppendInt64(size + 1)
			}
			all[i] = c
		}
		text, double, integer := schemas.TextField("t", schemas.Required), schemas.Field{Type: schemas.Double}, schemas.Field{Type: schemas.Int64}
		b.Run(strings.NewReplacer("%d", "N", "/", "-").Replace(id), func(b *testing.B) {
			for b.Loop() {
				w := NewWriter(io.Discard, []schemas.Field{text, text, double, double, integer, integer})
				for _, columns := range all {
					_ = w.Write(columns, rows)
				}
				if _, err := w.Close(); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*batches*rows), "ns/row")
		})
	}
}
