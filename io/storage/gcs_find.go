package storage

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"strings"

	cloud "cloud.google.com/go/storage"
	"github.com/bmatcuk/doublestar/v4"
	"google.golang.org/api/iterator"

	"github.com/editbeam/editbeam/internal/usage"
)

// scan calls use for what a query finds among the paths that start with prefix,
// until use returns false. The path of a folder ends in "/".
func scan(ctx context.Context, prefix string, q cloud.Query, use func(Object) bool) error {
	client, err := gcsClient()
	if err != nil {
		return err
	}
	var bucket string
	bucket, q.Prefix = splitURL(prefix)
	if err := q.SetAttrSelection([]string{"Name", "Size", "Generation", "ContentEncoding"}); err != nil {
		return err
	}
	w := newWatchdog(ctx)
	defer w.stop()
	pages := bucketOf(client, bucket).Objects(w.ctx, &q)
	for more := true; more; {
		var attrs *cloud.ObjectAttrs
		err := w.watch(func() (err error) {
			attrs, err = pages.Next()
			return err
		})
		switch {
		case errors.Is(err, iterator.Done):
			return nil
		case err != nil:
			return explainGCS(prefix, err)
		case attrs.Prefix != "":
			more = attrs.Prefix == q.Prefix || use(Object{Path: gcsScheme + bucket + "/" + attrs.Prefix})
		case !strings.HasSuffix(attrs.Name, "/"): // consoles make such objects to stand for folders
			attrs.Bucket = bucket
			more = use(gcsObject(attrs))
		}
	}
	return nil
}

// query returns all that scan finds, sorted.
func query(ctx context.Context, prefix string, q cloud.Query) (all []Object, err error) {
	err = scan(ctx, prefix, q, func(o Object) bool {
		all = append(all, o)
		return true
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(all, func(a, b Object) int { return strings.Compare(a.Path, b.Path) })
	return slices.Compact(all), nil
}

func (gcs) list(ctx context.Context, folder string) ([]Object, error) {
	// Empty folders are listed only on request, which may need more permissions.
	if hierarchical(ctx, folder) {
		all, err := query(ctx, Join(folder), cloud.Query{Delimiter: "/", IncludeFoldersAsPrefixes: true})
		if !errors.Is(err, fs.ErrPermission) {
			return all, err
		}
	}
	return query(ctx, Join(folder), cloud.Query{Delimiter: "/"})
}

func (g gcs) find(ctx context.Context, path, output string, seen map[string]bool) (files []Object, matched bool, err error) {
	add := func(o Object) {
		if matched = true; !seen[o.Path] {
			files, seen[o.Path] = append(files, o), true
		}
	}
	if !strings.HasSuffix(path, "/") {
		if o, err := g.stat(ctx, path); err == nil {
			add(o)
			return files, true, nil
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, false, err
		}
	}
	// The listing takes in all that follows the part before the first wildcard.
	base, pattern, prefix := Join(path), "**", Join(path)
	if wild := strings.IndexAny(path, globRunes); wild >= 0 {
		prefix = path[:wild]
		base = prefix[:strings.LastIndexByte(prefix, '/')+1]
		if pattern = strings.TrimSuffix(path[len(base):], "/"); base == gcsScheme || !doublestar.ValidatePattern(pattern) {
			return nil, false, usage.Errorf("%s is not a valid glob, or has a wildcard in the name of its bucket", path)
		}
	}
	all, err := query(ctx, prefix, cloud.Query{})
	if err != nil {
		return nil, false, err
	}
	wantsHidden := slices.ContainsFunc(strings.Split(pattern, "/"), hidden)
	for _, o := range all {
		name := o.Path[len(base):]
		if output != "" && strings.HasPrefix(o.Path, Join(output)) && !strings.HasPrefix(base, Join(output)) {
			continue
		}
		// A glob that matches a folder takes what is in it.
		if doublestar.MatchUnvalidated(pattern, name) && (wantsHidden || !slices.ContainsFunc(strings.Split(name, "/"), hidden)) ||
			doublestar.MatchUnvalidated(pattern+"/**/*", name) && !slices.ContainsFunc(strings.Split(name, "/"), hidden) {
			add(o)
		}
	}
	tableOf, err := remoteTables(ctx, path, files, prefix, all)
	if err != nil {
		return nil, false, err
	}
	files, err = keepLive(ctx, path, files, tableOf, seen)
	return files, matched, err
}

// remoteTables returns the Delta table of each file, or "".
// It is given all objects whose paths start with prefix, so that
// only the folders above those take requests.
func remoteTables(ctx context.Context, input string, files []Object, prefix string, all []Object) (tableOf []string, err error) {
	logs := make(map[string]bool) // the folders among all that hold a table's log
	for _, o := range all {
		for _, format := range lakeFormats {
			if folder := parentOf(o.Path); strings.HasSuffix(folder, "/"+format.log+"/") && format.file.MatchString(Base(o.Path)) {
				logs[folder] = true
			}
		}
	}
	guard := lakeGuard{input: input, isTable: func(ctx context.Context, folder string, format lakeFormat) (found bool, err error) {
		log := folder + format.log + "/"
		if strings.HasPrefix(log, prefix) {
			return logs[log], nil
		}
		err = scan(ctx, log, cloud.Query{Delimiter: "/", MatchGlob: format.glob}, func(o Object) bool {
			found = format.file.MatchString(Base(o.Path))
			return !found
		})
		if errors.Is(err, fs.ErrPermission) { // access may be granted for the input's folder alone
			return false, nil
		}
		return found, err
	}}
	tableOf = make([]string, len(files))
	for i := 0; i < len(files) && err == nil; i++ {
		tableOf[i], err = guard.tableOf(ctx, parentOf(files[i].Path))
	}
	return tableOf, err
}
