package storage

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/internal/delta"
)

// searched splits an input into the folder in which its search starts, and the
// glob below that, which is "**" for a folder.
func searched(input string) (base, pattern string) {
	wild := strings.IndexAny(input, globRunes)
	if _, err := os.Stat(input); wild < 0 || err == nil {
		return input, "**"
	}
	base = parentOf(input[:wild])
	return cmp.Or(base, "."), strings.TrimSuffix(input[len(base):], "/")
}

// keepLive replaces the files that were found in each Delta table by those of its
// live files that the input reaches. tableOf has the table's folder for each
// file, or "".
func keepLive(ctx context.Context, input string, files []Object, tableOf []string, seen map[string]bool) (kept []Object, err error) {
	// The files of a table may themselves be links, so only folders are resolved.
	folders := make(map[string]string)
	key := func(path string) string {
		folder := parentOf(path)
		if folders[folder] == "" {
			folders[folder] = Resolve(cmp.Or(folder, "."))
		}
		return Join(folders[folder], Base(path))
	}
	found := make(map[string]Object)
	for i, file := range files {
		if tableOf[i] != "" {
			found[key(file.Path)] = file
		}
	}
	base, pattern := searched(input)
	within, done := Join(Resolve(base)), make(map[string]bool)
	for i, file := range files {
		table := tableOf[i]
		if table == "" {
			kept = append(kept, file)
		}
		if table == "" || done[table] {
			continue
		}
		done[table] = true
		live, err := liveFiles(ctx, table)
		if err != nil {
			return nil, fmt.Errorf("%s is a Delta Lake table: %w", table, err)
		}
		for _, f := range live {
			o, ok := found[key(f.Path)]
			// The search passes over hidden folders, and cannot see what is gone.
			name, below := strings.CutPrefix(f.Path, within)
			if !ok && below && !seen[Resolve(f.Path)] && (doublestar.MatchUnvalidated(pattern, name) || doublestar.MatchUnvalidated(pattern+"/**", name)) {
				if o, err = Stat(ctx, Join(base, name)); err != nil {
					return nil, fmt.Errorf("%s is a Delta Lake table, and a live file of it cannot be read: %w", table, err)
				}
				ok, seen[Resolve(f.Path)] = true, true
			}
			if len(f.Partition) > 0 {
				values, _ := json.Marshal(f.Partition) // strings cannot fail
				o.Partition = string(values)
			}
			if ok {
				kept = append(kept, o)
			}
		}
	}
	if len(kept) == 0 && len(done) > 0 {
		return nil, usage.Errorf("%s matches no live files of its Delta Lake table", input)
	}
	return kept, nil
}

// liveFiles returns the live files of the table in a resolved folder, by their full paths.
func liveFiles(ctx context.Context, table string) ([]delta.File, error) {
	objects, err := List(ctx, Join(table, deltaLog))
	if err != nil {
		return nil, err
	}
	named := make(map[string]Object)
	for _, o := range objects {
		named[Base(o.Path)] = o
	}
	live, err := delta.Log{Names: slices.Collect(maps.Keys(named)), Read: func(name string, use func(*io.SectionReader) error) error {
		f, err := Open(ctx, named[name])
		if err != nil {
			return err
		}
		defer f.Close()
		return cmp.Or(ctx.Err(), use(f.SectionReader))
	}}.Live()
	for i, f := range live {
		path := f.Path
		if local, ok := strings.CutPrefix(path, "file:/"); ok {
			path = "/" + strings.TrimLeft(local, "/")
		} else if !strings.HasPrefix(path, "/") && !scheme.MatchString(path) {
			path = Join(table, path)
		}
		if !strings.HasPrefix(path, Join(table)) || strings.Contains(path, "/../") {
			return nil, usage.Errorf("it has a file outside its folder, as a shallow clone has (%s); export the table to Parquet first", f.Path)
		}
		live[i].Path = path
	}
	return live, err
}
