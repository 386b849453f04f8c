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

const deltaLog = "_delta_log"

var lakeFormats = []lakeFormat{
	{name: "a Delta Lake", log: deltaLog, file: regexp.MustCompile(`^\d{20}\.`)},
	{name: "an Apache Hudi", log: ".hoodie", file: regexp.MustCompile(`^hoodie\.properties$`), glob: "**/hoodie.properties"},
	{name: "an Apache Iceberg", log: "metadata", file: regexp.MustCompile(`^(v\d+|\d+-[0-9a-f-]{36})(\.gz)?\.metadata\.json(\.gz)?$`), glob: "**.metadata.json*"},
}

// lakeGuard finds the tables that a folder or a glob has reached into, and refuses
// all but those of Delta Lake.
type lakeGuard struct {
	input string // the folder or glob

	// isTable reports whether a folder, whose path ends in "/", is such a table.
	isTable func(ctx context.Context, folder string, format lakeFormat) (bool, error)

	tables map[string]string // what tableOf has returned
}

// tableOf looks at a folder, whose path is absolute and ends in "/", and at those
// above it. It returns the resolved folder of the Delta table that it is in, or "".
func (g *lakeGuard) tableOf(ctx context.Context, folder string) (table string, err error) {
	if table, known := g.tables[folder]; known || folder == "" || folder == gcsScheme {
		return table, nil
	}
	path := strings.TrimSuffix(folder, "/")
	for _, format := range lakeFormats {
		if found, err := g.isTable(ctx, folder, format); err != nil {
			return "", err
		} else if found && format.log == deltaLog {
			table = Resolve(folder)
			break
		} else if found {
			return "", usage.Errorf("%s: %s is %s table, which cannot be read as plain files: they include rows that were deleted or replaced; export the table to Parquet first",
				g.input, path, format.name)
		}
	}
	// A table keeps no rows in a hidden folder.
	if table == "" && !hidden(Base(path)) {
		table, err = g.tableOf(ctx, parentOf(path))
	}
	if g.tables == nil {
		g.tables = make(map[string]string)
	}
	g.tables[folder] = table
	return table, err
}

// parentOf returns a path up to and with its last "/".
func parentOf(path string) string { return path[:strings.LastIndexByte(path, '/')+1] }
