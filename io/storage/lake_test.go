package storage

import (
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/fakegcs"
	"github.com/editbeam/editbeam/internal/usage"
)

func TestLakeTablesAreRefused(t *testing.T) {
	for _, c := range []struct{ name, log string }{
		{"Hudi", ".hoodie/hoodie.properties"},
		{"Iceberg", "metadata/00001-5f3e7a52-0b1c-4d6e-8f90-a1b2c3d4e5f6.metadata.json"},
		{"Iceberg", "metadata/v3.gz.metadata.json"},
	} {
		onEachStore(t, func(t *testing.T, dir string) {
			for _, name := range []string{"t/" + c.log, "t/part-0.parquet", "t/data/_day=1/part-1.parquet", "t/_exports/a.csv", "t2/a.csv", "t2/metadata/book.metadata.json"} {
				check(Put(t.Context(), Join(dir, "lake", name), nil))
			}
			for _, path := range []string{"", "t", "t/", "t/data/_day=1", "t/*.parquet", "t/part-*", "t/data/_day=1/p*", "*/*.parquet", "**/*.parquet", "t*"} {
				_, err := Find(t.Context(), []string{Join(dir, "lake", path)}, "")
				if !usage.Is(err) || !strings.Contains(err.Error(), "/lake/t is a") || !strings.Contains(err.Error(), c.name+" table") {
					t.Errorf("%s, %q: got %v", c.name, path, err)
				}
			}
			for _, path := range []string{"t2", "*/*.csv", "t/_exports", "t/part-0.parquet"} {
				if _, err := Find(t.Context(), []string{Join(dir, "lake", path)}, ""); err != nil {
					t.Errorf("%s, %q: %v", c.name, path, err)
				}
			}
		})
	}
}

func TestLakeTableByLinkOrFromWithin(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"t/_delta_log/00000000000000000007.checkpoint.parquet", "t/day=1/a.parquet"} {
		check(Put(t.Context(), Join(dir, name), nil))
	}
	check(os.Symlink(Join(dir, "t/day=1"), Join(dir, "link")))
	t.Chdir(Join(dir, "t/day=1"))
	for _, path := range []string{Join(dir, "link"), ".", "*.parquet"} {
		if _, err := Find(t.Context(), []string{path}, ""); err == nil || !strings.Contains(err.Error(), "Delta Lake") {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestAccessToTheInputAloneIsEnough(t *testing.T) {
	bucket := fakegcs.New(t)
	bucket.Put("team/in/a.csv", nil)
	bucket.Inject(func(r *http.Request) fakegcs.Fault {
		if !strings.HasPrefix(r.URL.Query().Get("prefix"), "team/in/") {
			return http.StatusForbidden
		}
		return fakegcs.None
	})
	if files, err := Find(t.Context(), []string{bucket.URL + "/team/in/"}, ""); err != nil || len(files) != 1 {
		t.Errorf("got %v, %v", files, err)
	}
}
