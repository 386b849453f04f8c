package delta

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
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

func FuzzCommit(f *testing.F) {
	f.Add(`{"protocol":{"minReaderVersion":1}}{"add":{"path":"a","partitionValues":[{"key":"k"}]}}{"remove":{"path":"b"}}`)
	f.Fuzz(func(t *testing.T, commit string) {
		files, err := Log{[]string{fmt.Sprintf("%020d.json", 0)}, func(_ string, use func(*io.SectionReader) error) error {
			return use(io.NewSectionReader(strings.NewReader(commit), 0, int64(len(commit))))
		}}.Live()
		if err == nil && len(slices.CompactFunc(slices.Clone(files), func(a, b File) bool { return a.Path == b.Path })) != len(files) {
			t.Errorf("a file is live twice: %v", files)
		}
	})
}
