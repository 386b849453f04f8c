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

// query lists the objects whose paths start with prefix, sorted. With a
// delimiter, it gives folders in place of what is in them.
func query(ctx context.Context, prefix, delimiter string) (all []Object, err error) {
	client, err := gcsClient()
	if err != nil {
		return nil, err
	}
	bucket, start := splitURL(prefix)
	q := &cloud.Query{Prefix: start, Delimiter: delimiter}
	if err := q.SetAttrSelection([]string{"Name", "Size", "Generation", "ContentEncoding"}); err != nil {
		return nil, err
	}
	for pages := client.Bucket(bucket).Objects(ctx, q); ; {
		switch attrs, err := pages.Next(); {
		case errors.Is(err, iterator.Done):
			slices.SortFunc(all, func(a, b Object) int { return strings.Compare(a.Path, b.Path) })
			return slices.Compact(all), nil
		case err != nil:
			return nil, explainGCS(prefix, err)
		case attrs.Prefix != "":
			all = append(all, Object{Path: gcsScheme + bucket + "/" + attrs.Prefix})
		case !strings.HasSuffix(attrs.Name, "/"): // consoles make such objects to stand for folders
			attrs.Bucket = bucket
			all = append(all, gcsObject(attrs))
		}
	}
}

func (gcs) list(ctx context.Context, folder string) ([]Object, error) {
	return query(ctx, Join(folder), "/")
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
	all, err := query(ctx, prefix, "")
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
	return files, matched, err
}
