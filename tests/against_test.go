package tests

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/internal/fakegcs"
)

func TestAgainstReportsEveryID(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"a.csv":   "id,text,set\n5,[1],x\n3,[2],y\n1,[3],z\n3,[4],w\n2,[5],v\n",
		"b.jsonl": `{"key":9,"out":"[]"}` + "\n" + `{"key":2,"out":"[5"}` + "\n" + `{"key":5,"out":"[1,2]"}` + "\n" + `{"key":3,"out":"[]"}` + "\n",
	} {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	job := strings.Fields("score -i a.csv --against b.jsonl --against-id-column key --against-text-column out --keep set")
	got := ""
	for _, row := range e2e.OK(t, append(job, "--as", "json")...).Rows(t) {
		got += fmt.Sprintf("%v %v %v %v %.66v %v\n", row["id"], row["status"], row["distance"], row["set"], row["error"], row["reason"])
	}
	const want = `5 within 1 x <nil> <nil>
3 error <nil> y left: 2 rows have this id, such as a.csv row 2 and a.csv row 4 <nil>
1 missing <nil> z <nil> the id is not on the right
2 error <nil> v a.csv row 5 and b.jsonl row 2: right, as json: `
	if !strings.HasPrefix(got, want) || !strings.HasSuffix(got, "\n9 missing <nil> <nil> <nil> the id is not on the left\n") {
		t.Errorf("got\n%s", got)
	}
	e2e.Run(t, append(job, "--rules", "cascade", "--max-distance", "3", "-o", "out")...).Expect(t, 0, "2 within, 2 missing, 1 error")
	if page := e2e.OK(t, "report", "out").Stdout; !strings.Contains(page, "missing") {
		t.Error("the report does not count the missing rows")
	}
}

func TestAgainstSaysWhatIsWrong(t *testing.T) {
	a, b := e2e.File(t, "a.csv", "id,text,reason\np1,x,\np2,y,\n"), e2e.File(t, "b.csv", "id,text\n1,x\n")
	for flags, want := range map[string]string{
		"--against B --left-column text":       "with --against, use --text-column",
		"--text-column text":                   "--text-column needs --against",
		"--against-id-column id":               "need --against",
		"--against B --against-text-column tx": `b.csv: no column "tx"`,
		"--against B --keep reason":            "--keep input_reason=reason",
		"--against=":                           "--against is empty",
	} {
		for _, job := range []string{"score", "kernelize --max-edits 2"} {
			args := strings.Fields(job + " " + strings.Replace(flags, "B", b, 1))
			e2e.Run(t, append(args, "-i", a, "-o", e2e.Folder(t))...).Expect(t, 2, want)
		}
	}
	e2e.Run(t, "score", "-i", a, "--against", b).Expect(t, 0, `start with "p1", "p2", and those on the right with "1"`, "--id-stem")
	kernels := e2e.Folder(t)
	e2e.OK(t, "kernelize", "-i", a, "--against", a, "--max-edits", "2", "-o", kernels)
	e2e.Run(t, "score", "-i", kernels, "--against", b, "--max-distance", "1").Expect(t, 2, "--against needs")
}

func TestAgainstKeepsRequiredAndNestedColumns(t *testing.T) {
	a := filepath.Join(t.TempDir(), "a.parquet")
	e2e.Python(t, `import sys, pyarrow as pa, pyarrow.parquet as pq
schema = pa.schema([("id", pa.int64()), ("text", pa.list_(pa.string())), pa.field("n", pa.int32(), False), pa.field("tags", pa.list_(pa.string()), False),
    pa.field("at", pa.struct([pa.field("x", pa.int64(), False), ("y", pa.string())]), False)])
pq.write_table(pa.table([[1, 2], [["a", "b"], ["c"]], [7, 8], [["p", None], []], [{"x": 1, "y": None}, {"x": 2, "y": "q"}]], schema=schema), sys.argv[1])`, a)
	b, out := e2e.JSONL(t, e2e.Row{"id": 3, "text": []string{"a"}}, e2e.Row{"id": 1, "text": []string{"b"}}), e2e.Folder(t)
	e2e.OK(t, "score", "-i", a, "--against", b, "--keep", "n,tags,at", "-o", out)
	got := e2e.Python(t, `import sys, pyarrow.parquet as pq
print(pq.read_table(sys.argv[1], columns=["distance", "n", "tags", "at"]).to_pydict())`, out).Stdout
	const want = `{'distance': [1.0, None, None], 'n': [7, 8, None], 'tags': [['p', None], [], None], 'at': [{'x': 1, 'y': None}, {'x': 2, 'y': 'q'}, None]}`
	if strings.TrimSpace(got) != want {
		t.Errorf("got %s", got)
	}
}

func TestAgainstReadsLongFilesWhereTheyAreScored(t *testing.T) {
	bucket, long := fakegcs.New(t), strings.Repeat("some words of a long page\n", 1<<17)
	for page := range 3 {
		bucket.Put(fmt.Sprintf("gt/%d.gt.txt", page), []byte(long))
		bucket.Put(fmt.Sprintf("ocr/%d.txt", page), []byte(long+strings.Repeat("!", page)))
	}
	bucket.Inject(func(r *http.Request) fakegcs.Fault {
		if r.Method == http.MethodPost && strings.Contains(r.URL.RawQuery, "scratch-") {
			return http.StatusForbidden
		}
		return fakegcs.None
	})
	out := bucket.URL + "/out"
	e2e.OK(t, "score", "-i", bucket.URL+"/gt", "--against", bucket.URL+"/ocr", "--id-stem", "-o", out)
	if read, all := bucket.Downloaded.Load(), int64(6*len(long)); read > all*3/2 {
		t.Errorf("%d bytes were read, of files that have %d", read, all)
	}
	rows := e2e.OK(t, "show", out).Rows(t)
	for page, row := range rows {
		if row["id"] != fmt.Sprint(page) || row["distance"] != float64(page) || row["left_size"] != float64(len(long)) {
			t.Errorf("got %v", row)
		}
	}
	if len(rows) != 3 {
		t.Errorf("got %d rows", len(rows))
	}
}
