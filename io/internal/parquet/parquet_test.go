package parquet

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/snappy"
	peer "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/schemas"
)

type record struct {
	Plain   string   `parquet:"plain,plain"`
	Dict    *string  `parquet:"dict,dict,optional"`
	Delta   string   `parquet:"delta,delta"`
	Lengths []byte   `parquet:"lengths"`
	Few     int64    `parquet:"few,dict"`
	Steps   int64    `parquet:"steps,delta"`
	Small   int32    `parquet:"small,delta,optional"`
	Split   float64  `parquet:"split,split"`
	Flag    bool     `parquet:"flag"`
	Fixed   [5]byte  `parquet:"fixed"`
	Words   []string `parquet:"words,list"`
}

func prose(rng *rand.Rand, size int) string {
	var text strings.Builder
	for text.Len() < size {
		n := rng.IntN(1 + rng.IntN(500))
		text.WriteString(strings.Repeat(fmt.Sprintf("%x ", n*n*n), 1+rng.IntN(1+rng.IntN(1+rng.IntN(9)))))
	}
	return text.String()[:size]
}

func records(seed uint64, n, longest int) []record {
	rng := rand.New(rand.NewPCG(seed, 0))
	all := make([]record, n)
	for i := range all {
		r := record{
			Plain: prose(rng, rng.IntN(1+rng.IntN(longest))), Delta: fmt.Sprint("prefix", i/3), Lengths: []byte(prose(rng, 1+rng.IntN(40))),
			Few: rng.Int64N(int64(1 + i/8)), Steps: rng.Int64() >> rng.IntN(64), Split: rng.NormFloat64(), Flag: rng.IntN(2) == 0,
			Fixed: [5]byte{byte(i), 4: 1}, Words: strings.Fields(prose(rng, rng.IntN(20))),
		}
		if rng.IntN(3) > 0 {
			r.Dict, r.Small = new(fmt.Sprint("long entry ", rng.IntN(50))), rng.Int32()-1<<30
		}
		all[i] = r
	}
	return all
}

func written[T any](t testing.TB, rows []T, options ...peer.WriterOption) []byte {
	var file bytes.Buffer
	if err := peer.Write(&file, rows, options...); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// rewrite reads a file in the ranges that Cuts gives, and writes its rows again.
func rewrite(data []byte, target int64, maxRows, maxBytes int) (_ []byte, ranges int, err error) {
	f, err := Open(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, 0, err
	}
	leaves, columns := make([]int, len(f.Leaves)), make([]schemas.Column, len(f.Leaves))
	for i := range leaves {
		leaves[i] = i
	}
	// Lists are left out of the cutting, so that cuts fall inside their pages.
	cuts, err := f.Cuts(leaves[:min(len(leaves), 10)], target)
	if err != nil {
		return nil, 0, err
	}
	var out bytes.Buffer
	w, first := NewWriter(&out, f.Schema), int64(0)
	for _, end := range cuts {
		r := f.NewReader(leaves, first, end)
		for first = end; r.Left() > 0 && err == nil; {
			var rows int
			if rows, err = r.Read(columns, maxRows, maxBytes); err == nil {
				err = w.Write(columns, rows)
			}
		}
		if err = errors.Join(err, r.Close()); err != nil {
			return nil, 0, err
		}
	}
	_, err = w.Close()
	return out.Bytes(), len(cuts), err
}

func checkRewrite[T any](t *testing.T, want []T, data []byte, target int64, maxRows, maxBytes int) (ranges int) {
	t.Helper()
	for range 2 { // the second time, the reader gets what the writer made
		var err error
		var n int
		if data, n, err = rewrite(data, target, maxRows, maxBytes); err != nil {
			t.Fatal(err)
		}
		got, err := peer.Read[T](bytes.NewReader(data), int64(len(data)))
		if ranges = max(ranges, n); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("parquet-go reads %d other rows of %d: %v", len(got), len(want), err)
		}
	}
	return ranges
}

var codecs = []compress.Codec{&peer.Uncompressed, &peer.Snappy, &peer.Gzip, &peer.Zstd, &peer.Brotli, &peer.Lz4Raw}

func TestAgreesWithParquetGo(t *testing.T) {
	for i, codec := range codecs {
		for version := 1; version <= 2; version++ {
			t.Run(fmt.Sprint(codec, " v", version), func(t *testing.T) {
				want := records(uint64(2*i+version), 6000, []int{30, 300}[i%2])
				data := written(t, want, peer.Compression(codec), peer.DataPageVersion(version), peer.PageBufferSize(1000), peer.MaxRowsPerRowGroup(2500))
				if ranges := checkRewrite(t, want, data, 20_000, []int{7, 5000}[version-1], []int{1 << 20, 3000}[i/3]); ranges < 4 {
					t.Errorf("%d ranges: no row group was cut", ranges)
				}
			})
		}
	}
}

// Pages larger than a window are streamed, and dictionaries larger than
// maxHeldDictionary are streamed until they are asked for out of order.
func TestLargePagesAndDictionaries(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2)) // for the decompression in the background
	type document struct {
		Plain string `parquet:"plain,plain"`
		Dict  string `parquet:"dict,dict"`
	}
	text := prose(rand.New(rand.NewPCG(1, 1)), 1<<20)
	var want []document
	for i := range 24 {
		want = append(want, document{text[i:][:aheadBytes/20], text[i%20:]})
	}
	for _, codec := range []compress.Codec{&peer.Snappy, &peer.Zstd, &peer.Lz4Raw} {
		data := written(t, want, peer.Compression(codec), peer.PageBufferSize(1<<25))
		f, _ := Open(bytes.NewReader(data), int64(len(data)))
		r, columns := f.NewReader([]int{0, 1}, 0, f.Rows), make([]schemas.Column, 2)
		for i, d := range want {
			if _, err := r.Read(columns, 1, 1); err != nil || string(columns[0].Data) != d.Plain || string(columns[1].Data) != d.Dict {
				t.Fatalf("%v: row %d differs: %v", codec, i, err)
			}
			if dict := &r.leaves[1].dict; i < 23 && (!dict.streamed || (dict.spill != nil) != (i >= 20) || r.leaves[0].ahead.quit == nil) {
				t.Fatalf("%v: row %d did not take the path for large pages", codec, i)
			}
		}
		if err := r.Close(); err != nil {
			t.Error(err)
		}
	}
}

func TestDamageIsNeverReadAsData(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	good, _, _ := rewrite(written(t, records(1, 200, 50)), 1<<30, 100, 1<<20)
	f, _ := Open(bytes.NewReader(good), int64(len(good)))
	chunk, _ := f.chunk(0, 0)
	page, _ := chunk.next()
	for range 500 {
		bad := bytes.Clone(good)
		bad[int(page.at)+rng.IntN(page.stored)] ^= 1 << rng.IntN(8)
		if _, _, err := rewrite(bad, 1<<30, 100, 1<<20); err == nil || !strings.Contains(err.Error(), `column "plain", row group 1: corrupt`) {
			t.Fatalf("got %v", err)
		}
		if _, _, err := rewrite(good[:rng.IntN(len(good))], 1<<30, 100, 1<<20); err == nil {
			t.Fatal("a truncated file was read")
		}
	}
}

func decodeSnappy(block []byte, size int) (out []byte, err error) {
	var s snappyReader
	err = s.reset(bytes.NewReader(block), io.NewSectionReader(bytes.NewReader(block), 0, int64(len(block))), size)
	for err == nil && len(out) < size {
		var part []byte
		part, err = s.next()
		out = append(out, part...)
	}
	return out, err
}

func TestSnappy(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	noise := make([]byte, 200_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for _, want := range [][]byte{[]byte(prose(rng, 700_000)), bytes.Repeat([]byte("ab"), 200_000), bytes.Repeat(noise, 2), {1}} {
		for _, block := range [][]byte{s2.EncodeSnappy(nil, want), s2.EncodeSnappyBetter(nil, want)} {
			if got, err := decodeSnappy(block, len(want)); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%d bytes of %d: %v", len(got), len(want), err)
			}
		}
	}
}

func FuzzSnappy(f *testing.F) {
	f.Add(s2.EncodeSnappy(nil, []byte(prose(rand.New(rand.NewPCG(5, 5)), 3000))))
	f.Fuzz(func(t *testing.T, block []byte) {
		// From the same state, both loops must go through the same states.
		const start, end = 100, 5000
		fast, plain := make([]byte, end+snappySlack), make([]byte, end+snappySlack)
		at, used := snappyRun(fast, block, start, end)
		if at2, used2 := snappyRunGo(plain, block, start, at); at2 != at || used2 != used || !bytes.Equal(fast[:at], plain[:at]) {
			t.Fatalf("the loops stop at %d, %d and %d, %d", at, used, at2, used2)
		}
		size, err := snappy.DecodedLen(block)
		if err != nil || size == 0 || size > 1<<20 {
			return
		}
		want, wantErr := snappy.DecodeStrict(nil, block)
		if got, err := decodeSnappy(block, size); wantErr == nil && (err != nil || !bytes.Equal(got, want)) {
			t.Fatalf("a valid block gave %v", err)
		}
	})
}

func FuzzRead(f *testing.F) {
	for i, codec := range codecs {
		f.Add(written(f, records(uint64(i), 12, 30), peer.Compression(codec), peer.DataPageVersion(1+i%2)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if file, err := Open(bytes.NewReader(data), int64(len(data))); err != nil || file.Rows > 1<<16 {
			return // a few bytes can stand for billions of nulls
		}
		if _, _, err := rewrite(data, 200, 5, 100); err != nil && strings.Contains(err.Error(), "runtime error") {
			t.Fatal(err)
		}
	})
}

// This takes in the files that no job reads, because they have no text.
func TestPublicFilesAgreeWithPyarrow(t *testing.T) {
	source, copies := e2e.Data(t, "data/parquet"), t.TempDir()
	paths, _ := filepath.Glob(source + "/*.parquet")
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err == nil {
			data, _, err = rewrite(data, 10_000, 1000, 10_000)
		}
		if err = cmp.Or(err, os.WriteFile(filepath.Join(copies, filepath.Base(path)), data, 0o666)); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	e2e.Python(t, `
import os, sys, pyarrow.parquet as pq
names = os.listdir(sys.argv[2])
assert len(names) > 30
for name in names:
    want, got = (pq.ParquetFile(f"{folder}/{name}").read().to_pylist() for folder in sys.argv[1:])
    assert got == want, name
`, source, copies)
}
