package delta

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/io/internal/parquet"
	"github.com/editbeam/editbeam/schemas"
)

func TestWhatIsReplayed(t *testing.T) {
	const one, two = "checkpoint.0000000001.0000000002.parquet", "checkpoint.0000000002.0000000002.parquet"
	for log, want := range map[string]string{
		"0.json 1.json 1.crc":                         "[0.json 1.json] <nil>",
		"1.checkpoint.parquet 1.json 2.json 2." + one: "[1.checkpoint.parquet 2.json] <nil>",
		"0.json 2." + one + " 2." + two + " 3.json":   "[2." + one + " 2." + two + " 3.json] <nil>",
		"0.json 2.json":                               "lacks 1.json",
		"3.json":                                      "lacks 0.json",
	} {
		const zeros = "0000000000000000000"
		names, err := toReplay(strings.Fields(zeros + strings.ReplaceAll(log, " ", " "+zeros)))
		if got := strings.ReplaceAll(fmt.Sprint(names, err), zeros, ""); !strings.Contains(got, want) {
			t.Errorf("%s: got %s", log, got)
		}
	}
}

// liveIn returns the files of a log that has one entry, and checks that they differ.
func liveIn(t testing.TB, suffix, content string) []File {
	files, err := Log{[]string{fmt.Sprintf("%020d.%s", 0, suffix)}, func(_ string, use func(*io.SectionReader) error) error {
		return use(io.NewSectionReader(strings.NewReader(content), 0, int64(len(content))))
	}}.Live()
	if err == nil && len(slices.CompactFunc(slices.Clone(files), func(a, b File) bool { return a.Path == b.Path })) != len(files) {
		t.Errorf("a file is live twice: %v", files)
	}
	return files
}

func FuzzCommit(f *testing.F) {
	f.Add(`{"protocol":{"minReaderVersion":1}}{"add":{"path":"a","partitionValues":[{"key":"k"}]}}{"remove":{"path":"b"}}`)
	f.Add(`{"protocol":{"minReaderVersion":3,"readerFeatures":["deletionVectors"]}}{"metaData":{"configuration":{"delta.columnMapping.mode":"none"}}}` +
		`{"add":{"path":"k=%2F/a","partitionValues":{"k":null},"deletionVector":{"pathOrInlineDv":"x","offset":1}}}`)
	f.Fuzz(func(t *testing.T, commit string) { liveIn(t, "json", commit) })
}

func FuzzCheckpoint(f *testing.F) {
	var seed bytes.Buffer
	w := parquet.NewWriter(&seed, []schemas.Field{
		{Name: "add", Repetition: schemas.Optional, Fields: []schemas.Field{schemas.TextField("path", schemas.Required)}},
		{Name: "protocol", Repetition: schemas.Optional, Fields: []schemas.Field{{Name: "minReaderVersion", Type: schemas.Int64}}},
	})
	columns := make([]schemas.Column, 2)
	for _, path := range []string{"a", "k=1/b"} {
		columns[0].Put().AppendText(path)
		columns[1].PutNull()
	}
	columns[0].PutNull()
	columns[1].Put().AppendInt64(1)
	err := w.Write(columns, 3)
	if _, closeErr := w.Close(); errors.Join(err, closeErr) != nil {
		f.Fatal(err, closeErr)
	}
	if files := liveIn(f, "checkpoint.parquet", seed.String()); len(files) != 2 {
		f.Fatalf("the seed gives %v", files)
	}
	f.Add(seed.String())
	f.Fuzz(func(t *testing.T, checkpoint string) { liveIn(t, "checkpoint.parquet", checkpoint) })
}
