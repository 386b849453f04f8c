package tempdir

import (
	"path/filepath"
	"testing"
)

// Files that a folder holds are not synced, so no output may be taken for one.
func TestHoldsOnlyWhatIsWithin(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	dir, err := Make()
	if err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]bool{dir: true, dir + "/a/b": true, dir + "0/a": false, filepath.Dir(dir): false, "out": false} {
		if Holds(path) != want {
			t.Errorf("Holds(%q) is not %v", path, want)
		}
	}
}
