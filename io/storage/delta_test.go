package storage

import (
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
)

func TestDeltaTables(t *testing.T) {
	const plain = `{"protocol":{"minReaderVersion":1}}`
	const adds = `{"add":{"path":"day=1/old"}}{"add":{"path":"day=1/a%2520b"}}{"add":{"path":"_day=2/b"}}`
	for _, c := range []struct{ input, commit, want string }{
		{"t", plain, "[_day=2/b day=1/a%20b]"},
		{"t*", plain, "[t/_day=2/b t/day=1/a%20b]"},
		{"t/day=1", plain, "[a%20b]"},
		{"t/*/o*", plain, "no live files"},
		{"t", plain + `{"add":{"path":"gone"}}`, "a live file of it cannot be read"},
		{"t", plain + `{"add":{"path":"../other/a"}}`, "shallow clone"},
		{"t", plain + `{"add":{"path":"_day=2/b","deletionVector":{"pathOrInlineDv":"x"}}}{"remove":{"path":"_day=2/b"}}`, "deletion vectors"},
		{"t", plain + `{"metaData":{"configuration":{"delta.columnMapping.mode":"name"}}}`, "column mapping"},
		{"t", `{"protocol":{"minReaderVersion":3,"readerFeatures":["catalogManaged"]}}`, `the feature "catalogManaged"`},
		{"t", plain + `{"add":`, "00000000000000000001.json: unexpected EOF"},
	} {
		onEachStore(t, func(t *testing.T, dir string) {
			for name, content := range map[string]string{
				"day=1/old": "", "day=1/a%20b": "", "_day=2/b": "", "never-committed": "",
				"_delta_log/00000000000000000000.json": adds, "_delta_log/00000000000000000001.json": `{"remove":{"path":"day=1/old"}}` + c.commit,
			} {
				check(Put(t.Context(), Join(dir, "t", name), []byte(content)))
			}
			files, err := Find(t.Context(), []string{Join(dir, c.input)}, "")
			var names []string
			for _, f := range files {
				names = append(names, f.Name)
			}
			if got := fmt.Sprint(names, err); !strings.Contains(got, c.want) {
				t.Errorf("%s, %s: got %s", c.input, c.commit, got)
			}
		})
	}
}

func TestPipes(t *testing.T) {
	defer func(limit int64) { maxSpool = limit }(maxSpool)
	maxSpool = 5
	for content, want := range map[string]string{"maple": "maple", "maples": "past the limit"} {
		path := Join(t.TempDir(), "pipe")
		check(syscall.Mkfifo(path, 0o600))
		go func() { _ = os.WriteFile(path, []byte(content), 0) }()
		files, err := Find(t.Context(), []string{path, path}, "")
		got := fmt.Sprint(err)
		if len(files) == 1 {
			f, err := Open(t.Context(), files[0])
			check(err)
			data, _ := io.ReadAll(f)
			got = string(data)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s", content, got)
		}
	}
}
