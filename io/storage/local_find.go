package storage

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/editbeam/editbeam/internal/usage"
)

func (local) find(ctx context.Context, path, output string, seen map[string]bool) ([]Object, bool, error) {
	l := lister{seen: seen}
	l.output, _ = os.Stat(output) // nil if it does not exist yet
	if err := l.expand(path); err != nil {
		return nil, false, usage.Errorf("%w", err)
	}
	if len(l.files) == 1 && l.files[0].Path == path { // a file that is named is meant
		return l.files, true, nil
	}
	tableOf, err := localTables(ctx, path, l.files)
	if err != nil {
		return nil, false, err
	}
	files, err := keepLive(ctx, path, l.files, tableOf, seen)
	return files, l.matched, err
}

// localTables returns the Delta table of each file, or "".
func localTables(ctx context.Context, input string, files []Object) ([]string, error) {
	guard := lakeGuard{input: input, isTable: func(_ context.Context, folder string, format lakeFormat) (bool, error) {
		entries, _ := os.ReadDir(folder + format.log) // most folders have none
		return slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return format.file.MatchString(e.Name()) }), nil
	}}
	tableOf := make([]string, len(files))
	for i, file := range files {
		folder := filepath.Dir(file.Path)
		if i > 0 && folder == filepath.Dir(files[i-1].Path) {
			tableOf[i] = tableOf[i-1]
			continue
		}
		absolute, err := filepath.Abs(folder)
		// A link may lead into a table, or out of one.
		for _, form := range []string{Resolve(folder), absolute} {
			if err == nil && tableOf[i] == "" {
				tableOf[i], err = guard.tableOf(ctx, Join(form))
			}
		}
		if err != nil {
			return nil, err
		}
	}
	return tableOf, nil
}

type lister struct {
	output  fs.FileInfo
	seen    map[string]bool // by real path; folders too, since links can form a loop
	files   []Object
	matched bool
}

func (l *lister) expand(path string) error {
	if _, err := os.Stat(path); err == nil || !strings.ContainsAny(path, globRunes) {
		return l.add(path)
	}
	base, pattern := doublestar.SplitPattern(filepath.ToSlash(path))
	matches, err := doublestar.Glob(os.DirFS(base), pattern, doublestar.WithNoFollow())
	if err != nil {
		return &fs.PathError{Op: "glob", Path: path, Err: err}
	}
	slices.Sort(matches)
	wantsHidden := slices.ContainsFunc(strings.Split(pattern, "/"), hidden)
	for _, match := range matches {
		full := filepath.Join(base, match)
		if !wantsHidden && slices.ContainsFunc(strings.Split(match, "/"), hidden) ||
			l.isOutput(full) || strings.Contains(match, "/") && l.isOutput(filepath.Dir(full)) {
			continue
		}
		if err := l.add(full); err != nil {
			return err
		}
	}
	return nil
}

func (l *lister) isOutput(path string) bool {
	info, err := os.Stat(path)
	return err == nil && l.output != nil && os.SameFile(info, l.output)
}

func (l *lister) add(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return errors.New(path + ": no such file or folder")
	case err != nil:
		return err
	case !info.IsDir() && !info.Mode().IsRegular():
		return errors.New(path + " is a device, or a pipe within a folder; a pipe must be named by itself")
	}
	resolved := Resolve(path)
	if l.seen[resolved] {
		l.matched = true
		return nil
	}
	if l.seen[resolved] = true; !info.IsDir() {
		l.files, l.matched = append(l.files, localObject(path, info)), true
		return nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if child := filepath.Join(path, entry.Name()); !hidden(entry.Name()) && (entry.Type().IsRegular() || !l.isOutput(child)) {
			if err := l.add(child); err != nil {
				return err
			}
		}
	}
	return nil
}
