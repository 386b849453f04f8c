package tests

import (
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

func TestOutputReadsBackInPyarrowAndDuckDB(t *testing.T) {
	out := e2e.Folder(t)
	typos := e2e.Data(t, "data/typos.jsonl.gz")
	flags := []string{"score", "--input", typos, "--edits", "--max-distance", "2"}
	printed := e2e.File(t, "printed.jsonl", e2e.OK(t, flags...).Stdout)
	e2e.OK(t, append(flags, "--output", out)...)
	e2e.Python(t, `
import duckdb, json, sys, pyarrow.parquet as pq
want = [json.loads(line) for line in open(sys.argv[2])]
assert len(want) > 30000 and {row["status"] for row in want} == {"within", "beyond"}
assert pq.read_table(sys.argv[1], page_checksum_verification=True).to_pylist() == want
assert duckdb.read_parquet(sys.argv[1] + "/*.parquet").to_arrow_table().to_pylist() == want
`, out, printed)
}
