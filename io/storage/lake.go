package storage

import (
	"context"
	"regexp"
	"strings"

	"github.com/editbeam/editbeam/internal/usage"
)

// lakeFormat is a format that keeps a table in a folder, with a log of which
// files are live. The folder also holds rows that were deleted or replaced, so
// reading all of its files gives a wrong table.
type lakeFormat struct {
	name string // with its article

	// The table's folder has the subfolder log, and in that a file whose name
	// matches file. Cloud Storage is asked only for the names that match glob.
	log  string
	file *regexp.Regexp
	glob string
}

var lakeFormats = []lakeFormat{
	{name: "a Delta Lake", log: "_delta_log", file: regexp.MustCompile(`^\d{20}\.`)},
	{name: "an Apache Hudi", log: ".hoodie", file: regexp.MustCompile(`^hoodie\.properties$`), glob: "**/hoodie.properties"},
	{name: "an Apache Iceberg", log: "metadata", file: regexp.MustCompile(`^(v\d+|\d+-[0-9a-f-]{36})(\.gz)?\.metadata\.json(\.gz)?$`), glob: "**.metadata.json*"},
}

// lakeGuard refuses the files that a folder or a glob has found within a table.
type lakeGuard struct {
	input string // the folder or glob

	// isTable reports whether a folder, whose path ends in "/", is such a table.
	isTable func(ctx context.Context, folder string, format lakeFormat) (bool, error)

	checked map[string]bool
}

// check looks at a folder, whose path is absolute and ends in "/", and at those
// above it.
func (g *lakeGuard) check(ctx context.Context, folder string) error {
	if g.checked == nil {
		g.checked = make(map[string]bool)
	}
	for folder != "" && folder != gcsScheme && !g.checked[folder] {
		g.checked[folder] = true
		path := strings.TrimSuffix(folder, "/")
		for _, format := range lakeFormats {
			if found, err := g.isTable(ctx, folder, format); err != nil {
				return err
			} else if found {
				return usage.Errorf("%s: %s is %s table, which cannot be read as plain files: they include rows that were deleted or replaced; export the table to Parquet first",
					g.input, path, format.name)
			}
		}
		// A table keeps no rows in a hidden folder, unless that is a partition.
		if name := Base(path); hidden(name) && !strings.Contains(name, "=") {
			break
		}
		folder = parentOf(path)
	}
	return nil
}

// parentOf returns a path up to and with its last "/".
func parentOf(path string) string { return path[:strings.LastIndexByte(path, '/')+1] }
