package commit

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// Commit publishes the shards, unless their counts fail [schemas.Counts.Check].
// If it fails, the folder is as it was.
func (f *Folder) Commit(ctx context.Context, maxErrors *int64) (*schemas.Manifest, error) {
	if err := f.loadReceipts(ctx, false); err != nil {
		return nil, err
	}
	m, parts, err := f.manifest()
	if err != nil {
		return nil, err
	}
	if err := m.Check(maxErrors); err != nil {
		return nil, err
	}
	// From here on cancellation is ignored: undoing would take as long as finishing.
	ctx = context.WithoutCancel(ctx)
	if err := f.lock.Check(ctx); err != nil {
		return nil, err
	}
	if err := f.publish(ctx, m, parts); err != nil {
		if f.lock.Check(ctx) == nil {
			if undo := f.settle(ctx); undo != nil {
				err = fmt.Errorf("%w; the next job in %s will undo what was begun", err, f.dir)
			}
		}
		return nil, err
	}
	// The result stands. What cannot be removed now, the next job removes.
	_ = f.settle(ctx)
	return m, nil
}

// publish moves the previous result aside, copies the parts in, and then the
// manifest. A reused part that keeps its name is not touched. Nothing is
// destroyed, so settle can undo it from any point.
func (f *Folder) publish(ctx context.Context, m *schemas.Manifest, parts map[string]placedPart) error {
	data, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	data = append(data, '\n')
	if err := f.checkEmpty(ctx); err != nil {
		return errors.New(err.Error()) // work has been done, so it must not count as wrong usage
	}
	files, err := f.moveAside(ctx, parts)
	if err != nil {
		return err
	}
	intentPath := f.staging(rand.Text() + intentSuffix)
	if err := step("put " + intentPath); err != nil {
		return err
	}
	if err := storage.Put(ctx, intentPath, data); err != nil {
		return err
	}
	intent, err := storage.Stat(ctx, intentPath)
	if err != nil {
		return err
	}
	if err := errors.Join(storage.Sync(f.staging()), f.lock.Check(ctx)); err != nil {
		return err
	}
	if err := transfer(ctx, storage.Copy, files, f.dir); err != nil {
		return err
	}
	if err = transfer(ctx, storage.Copy, map[string]storage.Object{schemas.ManifestName: intent}, f.dir); err != nil {
		// A call to the store can take effect and still return an error.
		if there, _ := storage.ReadFile(ctx, storage.Join(f.dir, schemas.ManifestName), maxManifest); bytes.Equal(there, data) {
			return nil
		}
	}
	return err
}

// moveAside moves the previous result out of the way of some parts, and returns the
// files that are then to be copied in, by their new names.
func (f *Folder) moveAside(ctx context.Context, parts map[string]placedPart) (map[string]storage.Object, error) {
	old, err := listParts(ctx, f.dir)
	if err != nil {
		return nil, err
	}
	var staying []string
	for name, part := range parts {
		if part.reused && old[part.Name] != part.file {
			return nil, fmt.Errorf("%s changed while the job ran", part.file.Path)
		}
		if part.reused && part.Name == name {
			staying = append(staying, name)
			delete(old, name)
		}
	}
	previous := f.staging(previousName)
	if err := moveManifest(ctx, f.dir, previous); err != nil {
		return nil, err
	}
	if len(staying) > 0 {
		path := storage.Join(previous, stayingName)
		if err := step("put " + path); err != nil {
			return nil, err
		}
		if err := cmp.Or(storage.Put(ctx, path, []byte(strings.Join(staying, "\n"))), storage.Sync(previous)); err != nil {
			return nil, err
		}
	}
	if err := moveParts(ctx, old, f.dir, previous); err != nil {
		return nil, err
	}
	var aside map[string]storage.Object
	files := make(map[string]storage.Object)
	for name, part := range parts {
		switch {
		case !part.reused:
			files[name] = part.file
		case part.Name != name:
			if aside == nil {
				if aside, err = listParts(ctx, previous); err != nil {
					return nil, err
				}
			}
			files[name] = aside[part.Name]
		}
	}
	return files, nil
}

// settle ends a publish that may have been cut short. If the folder has a
// manifest, its result is whole and the previous one can go. If not, the new
// parts go and the previous result comes back.
func (f *Folder) settle(ctx context.Context) error {
	entries, err := storage.List(ctx, f.staging())
	if err != nil {
		return err
	}
	previous := storage.Object{Path: f.staging(previousName, "")}
	intents := slices.DeleteFunc(slices.Clone(entries), func(o storage.Object) bool { return !strings.HasSuffix(o.Path, intentSuffix) })
	if len(intents) == 0 && !slices.Contains(entries, previous) {
		return nil
	}
	_, whole, err := stat(ctx, storage.Join(f.dir, schemas.ManifestName))
	if err != nil {
		return err
	}
	if !whole {
		if err := f.rollBack(ctx, intents); err != nil {
			return err
		}
	}
	// The manifest goes first, so that what is left never passes for a result.
	manifest, ok, err := stat(ctx, f.staging(previousName, schemas.ManifestName))
	if ok {
		err = removeAll(ctx, manifest)
	}
	obsolete := []storage.Object{previous}
	if whole && len(intents) > 0 { // the shards have been published
		obsolete = slices.DeleteFunc(entries, func(o storage.Object) bool { return !strings.HasSuffix(o.Path, "/") })
	}
	for _, entry := range append(obsolete, intents...) {
		if err == nil {
			err = removeAll(ctx, entry)
		}
	}
	return err
}

func (f *Folder) rollBack(ctx context.Context, intents []storage.Object) error {
	if len(intents) > 0 {
		parts, err := listParts(ctx, f.dir)
		if err != nil {
			return err
		}
		// An intent is written after this list, so the list is whole if it is there.
		staying, err := storage.ReadFile(ctx, f.staging(previousName, stayingName), maxManifest)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		for name := range strings.FieldsSeq(string(staying)) {
			delete(parts, name)
		}
		for _, files := range [][]storage.Object{slices.Collect(maps.Values(parts)), intents} {
			if err := inParallel(len(files), func(i int) error { return removeAll(ctx, files[i]) }); err != nil {
				return err
			}
			if err := errors.Join(syncParts(f.dir), storage.Sync(f.staging())); err != nil {
				return err
			}
		}
		pruneParts(f.dir)
	}
	aside, err := listParts(ctx, f.staging(previousName))
	if err != nil {
		return err
	}
	if err := moveParts(ctx, aside, f.staging(previousName), f.dir); err != nil {
		return err
	}
	return moveManifest(ctx, f.staging(previousName), f.dir)
}

func moveManifest(ctx context.Context, from, to string) error {
	manifest, ok, err := stat(ctx, storage.Join(from, schemas.ManifestName))
	if !ok {
		return err
	}
	if err := transfer(ctx, storage.Move, map[string]storage.Object{schemas.ManifestName: manifest}, to); err != nil {
		return err
	}
	return storage.Sync(from)
}

func moveParts(ctx context.Context, parts map[string]storage.Object, from, to string) error {
	if len(parts) == 0 {
		return nil
	}
	defer pruneParts(from)
	return transfer(ctx, storage.Move, parts, to)
}

// transfer copies or moves files into a folder, under the names that are their keys.
func transfer(ctx context.Context, how func(context.Context, storage.Object, string) error, files map[string]storage.Object, to string) error {
	names := slices.Sorted(maps.Keys(files))
	err := inParallel(len(names), func(i int) error {
		path := storage.Join(to, names[i])
		if err := step("write " + path); err != nil {
			return err
		}
		return how(ctx, files[names[i]], path)
	})
	if err != nil {
		return err
	}
	return syncParts(to)
}

func syncParts(dir string) (err error) {
	for _, within := range partFolders {
		err = errors.Join(err, storage.Sync(storage.Join(dir, within)))
	}
	return err
}

func pruneParts(dir string) {
	for _, within := range partFolders[:len(partFolders)-1] {
		storage.Prune(storage.Join(dir, within))
	}
}
