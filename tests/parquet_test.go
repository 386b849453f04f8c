package tests

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

// parquetPrelude gives a script the binary, a folder, and ways to run jobs.
const parquetPrelude = `
import datetime, decimal, glob, gzip, json, os, random, subprocess, sys
import duckdb, pyarrow as pa, pyarrow.parquet as pq
from rapidfuzz.distance import Levenshtein
binary, out = sys.argv[1], "out"
os.chdir(sys.argv[2])

def run(*args):
    return subprocess.run([binary, *map(str, args)], capture_output=True, text=True)

def score(path, *flags):
    done = run("score", "-i", path, "-o", out, "--overwrite", *flags)
    assert done.returncode == 0, (path, flags, done.stderr)
    return pq.read_table(out, page_checksum_verification=True)
`

func parquetScript(t *testing.T, script string, args ...string) {
	t.Helper()
	if out := e2e.Python(t, parquetPrelude+script, append([]string{e2e.Binary(t), t.TempDir()}, args...)...).Stdout; out != "" {
		t.Log(out)
	}
}

func TestRealCorporaScoreAsRapidFuzzDoes(t *testing.T) {
	parquetScript(t, `
for name in ["typos", "revisions-text", "dna"]:
    rows = [json.loads(line) for line in gzip.open(f"{sys.argv[3]}/{name}.jsonl.gz")]
    pq.write_table(pa.Table.from_pylist(rows), "in.parquet")
    score("in.parquet", "--split-size", "4MB")
    got = duckdb.sql("SELECT id, distance FROM 'out/*.parquet'").fetchall()
    assert got == [(r["id"], Levenshtein.distance(r["left"], r["right"], score_hint=64)) for r in rows], name
    print(name, len(got), "rows agree")
`, e2e.Data(t, "data"))
}

func TestParquetAsItIsWritten(t *testing.T) {
	parquetScript(t, `
rng = random.Random(1)
def text():
    return None if rng.random() < 0.05 else "".join(rng.choices("abé日", k=rng.choice([0, 3, 9, 200])))
left, right = ([text() for _ in range(3000)] for _ in range(2))
want = [None if None in pair else Levenshtein.distance(*pair) for pair in zip(left, right)]
table = pa.table({"id": range(len(left)), "left": left, "right": right})

def check(*flags):
    got = score("in.parquet", "--split-size", "32KB", *flags)
    assert got["distance"].to_pylist() == want and got["id"].to_pylist() == [str(i) for i in range(len(want))]

for codec in ["none", "snappy", "gzip", "brotli", "zstd", "lz4"]:
    for version in ["1.0", "2.0"]:
        for encoding in [None, "PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"]:
            pq.write_table(table, "in.parquet", compression=codec, data_page_version=version, use_dictionary=not encoding,
                column_encoding=encoding and {"id": "DELTA_BINARY_PACKED", "left": encoding, "right": encoding},
                row_group_size=2000, data_page_size=2000, write_batch_size=50, dictionary_pagesize_limit=20000, write_page_checksum=True)
            check()
for kind in [pa.large_string(), pa.binary(), pa.string_view(), pa.dictionary(pa.int32(), pa.string())]:
    pq.write_table(table.set_column(1, "left", table["left"].cast(kind)), "in.parquet", flavor="spark")
    check()
for options in ["", "(COMPRESSION zstd, PARQUET_VERSION v2)", "(COMPRESSION lz4, ROW_GROUP_SIZE 2048)"]:
    duckdb.from_arrow(table).query("t", f"COPY t TO 'in.parquet' {options}")
    check()
nested = [{"id": i, "old": a and {"text": a}, "new": {"text": b}} if a != "" else {"id": i, "old": {"text": a}, "new": {"text": b}} for i, (a, b) in enumerate(zip(left, right))]
pq.write_table(pa.table({"page": nested}), "in.parquet")
check("--id-column", "page.id", "--left-column", "page.old.text", "--right-column", "page.new.text")
for symbol in [str, ord]:
    lists = [[None if t is None else [symbol(c) for c in t] for t in side] for side in (left, right)]
    pq.write_table(pa.table({"id": table["id"], "left": lists[0], "right": lists[1]}), "in.parquet", data_page_size=500)
    check()
`)
}

func TestKeptColumnsKeepTheirTypes(t *testing.T) {
	parquetScript(t, `
moment = datetime.datetime(2024, 2, 29, 12, 30, 1, 5000)
columns = {
    "i8": pa.array([-1, None, 2], pa.int8()), "u64": pa.array([2**64 - 1, 0, None], pa.uint64()),
    "f32": pa.array([0.5, None, -1], pa.float32()), "flag": [True, None, False], "raw": [b"\xff", b"", None],
    "day": [moment.date(), None, None], "clock": pa.array([moment.time()] * 3, pa.time64("us")),
    "local": pa.array([moment] * 3, pa.timestamp("ns")), "utc": pa.array([moment, None, moment], pa.timestamp("ms", "UTC")),
    "money": [decimal.Decimal("-12.30"), None, decimal.Decimal("0.01")], "tags": [["a", None], [], None],
    "deep": [{"a": [{"b": 1}], "c": "x"}, None, {"a": None, "c": None}],
    "pairs": pa.array([[("k", 1)], [], None], pa.map_(pa.string(), pa.int64())),
}
table = pa.concat_tables([pa.table({"left": ["a", None, ""], "right": ["b"] * 3, **columns})] * 5000)
pq.write_table(table, "in.parquet")
got, want = score("in.parquet", "--keep", ",".join(columns) + ",deep.c,left"), pq.read_table("in.parquet")
for name in [*columns, "left"]:
    assert got[name].equals(want[name]), (name, got[name].type, want[name].type)
assert got["deep.c"].to_pylist()[:3] == ["x", None, None]
assert duckdb.sql("SELECT count(utc), sum(money) FROM 'out/*.parquet'").fetchall() == [(10000, decimal.Decimal("-61450.00"))]
shown = json.loads(run("show", out, "--limit", 1).stdout)
assert {name: shown[name] for name in ["u64", "utc", "money", "tags", "deep"]} == {
    "u64": 2**64 - 1, "utc": "2024-02-29T12:30:01.005Z", "money": -12.3, "tags": ["a", None], "deep": {"a": [{"b": 1}], "c": "x"}}, shown

rows = [{"left": "", "right": "", "n": 1, "x": 1, "b": True, "s": "007", "j": [1]}, {"left": "", "right": "", "x": 0.5, "j": "a"}]
open("in.jsonl", "w").write("".join(json.dumps(row) + "\n" for row in rows))
got = score("in.jsonl", "--keep", "n,x,b,s,j")
assert [str(got[name].type) for name in "nxbs"] == ["int64", "double", "bool", "string"] and got["j"].to_pylist() == ["[1]", '"a"']
pq.write_table(pa.table({"left": [""], "right": [""], "n": ["text"]}), "other.parquet")
assert score("in.jsonl", "-i", "other.parquet", "--keep", "n")["n"].type == pa.string()
pq.write_table(pa.table({"left": [""], "right": [""], "n": [[1]]}), "other.parquet")
done = run("score", "-i", "in.jsonl", "-i", "other.parquet", "--keep", "n")
assert done.returncode == 2 and "it is int64 in in.jsonl and a list of int64 in other.parquet" in done.stderr, done.stderr
`)
}

// Every column of each file goes through the reader and the writer. A job needs
// a text, so a file that has none is only shown to be refused for that.
func TestPublicParquetFiles(t *testing.T) {
	parquetScript(t, `
def texts(fields, prefix=""):
    for f in fields:
        item = f.type.value_type if pa.types.is_list(f.type) else None
        if pa.types.is_struct(f.type):
            yield from texts(f.type, prefix + f.name + ".")
        elif f.type in (pa.string(), pa.binary()) or pa.types.is_fixed_size_binary(f.type) or item in (pa.string(), pa.int32(), pa.int64()):
            yield prefix + f.name

read, refused = 0, []
for path in sorted(glob.glob(sys.argv[3] + "/*.parquet")):
    want = pq.read_table(path)
    text = next(texts(want.schema), None)
    column = text or want.column_names[0]
    kept = [name for name in want.column_names if name.lower() != "id" and "unknown" not in name]
    done = run("score", "-i", path, "-o", out, "--overwrite", "--unit", "byte", "--left-column", column, "--right-column", column,
        *[word for name in kept for word in ("--keep", '"' + name + '"')])
    if text is None:
        assert done.returncode == 2 and "must be text or a list" in done.stderr, (path, done.stderr)
        refused.append(os.path.basename(path))
        continue
    assert done.returncode == 0, (path, done.stderr)
    got, values = pq.read_table(out), want.flatten().flatten().flatten()[text].to_pylist()
    assert got["left_size"].to_pylist() == [None if v is None or isinstance(v, list) and None in v else len(v.encode() if isinstance(v, str) else v) for v in values], path
    for name in kept:
        assert got[name].to_pylist() == want[name].to_pylist(), (path, name)
    read += 1
assert read >= 25
print(read, "files read; with no text to score:", refused)
`, e2e.Data(t, "data/parquet"))
}

func TestDamagedParquetFailsTheJob(t *testing.T) {
	source, dir := e2e.Folder(t), t.TempDir()
	e2e.OK(t, "score", "-i", filepath.Join(e2e.Root(), "examples/ocr.csv"), "--keep", "left,right", "-o", source)
	good, err := os.ReadFile(filepath.Join(source, "part-00000.parquet"))
	if err != nil {
		t.Fatal(err)
	}
	flipped := append([]byte(nil), good...)
	flipped[40] ^= 1
	for cause, data := range map[string][]byte{"truncated": good[:len(good)-9], "corrupt": flipped, "too short": nil} {
		out := filepath.Join(dir, "out")
		e2e.Run(t, "score", "-i", e2e.File(t, "bad.parquet", string(data)), "-o", out).Expect(t, 1, "bad.parquet", cause)
		if _, err := os.Stat(out); err == nil {
			t.Errorf("%s: the job left its folder", cause)
		}
	}
	parquetScript(t, `
pq.write_table(pa.table({"left": ["a"], "right": ["b"]}), "in.parquet", compression="gzip")
data = open("in.parquet", "rb").read()
assert data.count(b"left\x15\x04") == 1  # the column's path, then its codec
open("lzo.parquet", "wb").write(data.replace(b"left\x15\x04", b"left\x15\x06"))
done = run("score", "-i", "lzo.parquet", "-o", out)
assert done.returncode == 1 and "lzo.parquet: the LZO codec is not supported" in done.stderr, done.stderr
`)
}

// pyarrow computes statistics of its own for the same rows, and DuckDB skips row
// groups by them.
func TestStatisticsAsEnginesReadThem(t *testing.T) {
	parquetScript(t, `
import re
rng, n = random.Random(1), 3000
def column(draw, kind=None):
    return pa.array([None if rng.random() < 0.1 else draw() for _ in range(n)], kind)
word = lambda: "".join(rng.choices("abé日", k=rng.randrange(12)))
kept = {
    "i8": column(lambda: rng.randrange(-128, 128), pa.int8()), "u32": column(lambda: rng.getrandbits(32), pa.uint32()),
    "u64": column(lambda: rng.getrandbits(64), pa.uint64()), "f32": column(lambda: rng.gauss(0, 1), pa.float32()),
    "flag": column(lambda: rng.random() < 0.5), "raw": column(lambda: rng.randbytes(3)), "word": column(word),
    "fixed": column(lambda: rng.randbytes(2), pa.binary(2)), "day": column(lambda: rng.randrange(-9000, 9000), pa.date32()),
    "moment": column(lambda: rng.randrange(-10**12, 10**12), pa.timestamp("ms")), "tags": column(lambda: [word(), word()]),
    "none": column(lambda: None, pa.int64()), "nan": column(lambda: rng.choice([1.0, float("nan")])),
}
pq.write_table(pa.table({"left": column(word), "right": column(word), **kept}), "in.parquet")
got = score("in.parquet", "--keep", ",".join(kept))
part = "out/part-00000.parquet"
pq.write_table(got, "again.parquet")
ours, theirs = pq.read_metadata(part), pq.read_metadata("again.parquet")
assert re.fullmatch(r"editbeam version \S+ \(build \S+\)", ours.created_by), ours.created_by
for i in range(ours.num_columns):
    a, b = (m.row_group(0).column(i) for m in (ours, theirs))
    if a.path_in_schema in ("nan", "none"):
        assert not a.statistics.has_min_max, a
    else:
        assert (a.statistics.min, a.statistics.max) == (b.statistics.min, b.statistics.max), (a, b)
assert duckdb.sql(f"SELECT stats_min_value, stats_max_value FROM parquet_metadata('{part}') WHERE path_in_schema = 'status'").fetchall() == [("error", "within")]
for name in set(got.column_names) - {"tags", "none"}:
    for extreme in ["min", "max"]:
        value = duckdb.sql(f'SELECT {extreme}("{name}") FROM got').fetchall()[0][0]
        counts = [duckdb.execute(f'SELECT count(*) FROM {rows} WHERE "{name}" = ?', [value]).fetchall()[0][0] for rows in [f"'{part}'", "'again.parquet'"]]
        assert counts[0] > 0 and (counts[0] == counts[1] or name == "nan"), (name, value, counts)
`)
}
