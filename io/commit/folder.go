// Package commit makes an output folder appear whole or not at all, with each
// row once, however often workers repeat their work and wherever the job dies.
//
// [Begin] locks the folder, workers write a [Shard] for each split, and
// [Folder.Commit] publishes the shards. Until then everything is under _staging:
//
//	_staging/lock                      held by the running job
//	_staging/FINGERPRINT/N-RANDOM.shard  an attempt at shard N
//	_staging/FINGERPRINT/N.receipt       names the attempt that counts
//	_staging/FINGERPRINT/RANDOM.run      there while the job waits for shards
//	_staging/previous/                 the result that is being replaced
//	_staging/previous/staying          lists those of its parts that stay where they are
//	_staging/RANDOM.manifest           there while new parts may be in the folder
//
// Given an [Input], a job may keep parts of the result that it replaces, and tiny
// files may share a shard. FINGERPRINT then has a suffix for that arrangement.
package commit

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"syscall"

	"golang.org/x/sync/errgroup"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

const (
	stagingName  = "_staging"
	lockName     = "lock"
	previousName = "previous"
	stayingName  = "staying"
	runSuffix    = ".run"
	intentSuffix = ".manifest"

	// inFlight is how many calls to the store are made at once.
	inFlight = 32
)

// Table is the columns of some rows, and how many shards they come in.
type Table struct {
	Schema []schemas.Field
	Shards int
}

// Options describe the job that writes a folder.
type Options struct {
	// Manifest has all but the counts and the files. Shards that a job of the
	// same Fingerprint left are reused.
	Manifest schemas.Manifest

	// The shards of Clusters, if there are any, are numbered after those of Results.
	Results, Clusters Table

	// Summary puts that second table in [schemas.SummaryFolder], and not among the clusters.
	Summary bool

	// Input, if set, takes the place of Results.Shards: see [Folder.Arrangement].
	Input *Input

	// Overwrite allows replacing the parts and the manifest in the folder. Other
	// files are left alone.
	Overwrite bool
}

// Folder is an output folder that one job is writing.
type Folder struct {
	dir      string
	name     string // of the job's folder within _staging
	options  Options
	lock     *storage.Lock
	run      string
	scratch  string
	existed  bool
	receipts map[int]receipt
	staged   map[string]storage.Object // by name

	// These are set if the options have an Input.
	groups      []group
	arrangement Arrangement
}

// Begin locks a folder, and undoes a commit that was cut short. It returns a
// usage error if the folder is in use, or is not empty and may not be
// overwritten. The caller must call [Folder.Close].
func Begin(ctx context.Context, dir string, options Options) (_ *Folder, err error) {
	if err := storage.Check(dir); err != nil {
		return nil, err
	}
	f := &Folder{dir: dir, name: options.Manifest.Fingerprint, options: options, receipts: make(map[int]receipt)}
	_, f.existed, _ = stat(ctx, dir) // taking the lock will meet the same error
	if f.lock, err = storage.Acquire(ctx, f.staging(lockName)); errors.Is(err, storage.ErrLocked) {
		return nil, usage.Errorf("another job is writing to %s", dir)
	} else if err != nil {
		if errors.Is(err, syscall.ENOTDIR) {
			return nil, usage.Errorf("%s cannot be the output folder: a file is in its place", dir)
		}
		return nil, fmt.Errorf("cannot write to %s: %w", dir, err)
	}
	defer func() {
		if err != nil {
			f.Close()
		}
	}()
	if err := f.settle(ctx); err != nil {
		return nil, err
	}
	if err := f.checkEmpty(ctx); err != nil {
		return nil, err
	}
	if options.Input != nil {
		if err := f.arrange(ctx); err != nil {
			return nil, err
		}
	}
	if err := f.removeStale(ctx); err != nil {
		return nil, err
	}
	if err := f.loadReceipts(ctx, true); err != nil {
		return nil, err
	}
	return f, f.markRun(ctx)
}

// markRun tells the workers of earlier runs to stop, and those of this one to go.
func (f *Folder) markRun(ctx context.Context) error {
	for name, file := range f.staged {
		if strings.HasSuffix(name, runSuffix) {
			if err := storage.Remove(ctx, file); err != nil {
				return err
			}
		}
	}
	f.run = storage.Join(f.Target().Staging, rand.Text()+runSuffix)
	return storage.Put(ctx, f.run, nil)
}

// Tidy removes what a job that died just after its commit left in a folder.
//
// Deprecated: exported only for package pipelines.
func Tidy(ctx context.Context, dir string) {
	if left, _ := storage.List(ctx, storage.Join(dir, stagingName)); len(left) > 0 {
		if f, err := Begin(ctx, dir, Options{}); err == nil { // Begin tidies first, and then refuses a folder with a result
			f.Close()
		}
	}
}

func (f *Folder) staging(names ...string) string {
	return storage.Join(storage.Join(f.dir, stagingName), names...)
}

// Target returns what workers need to write shards.
func (f *Folder) Target() Target {
	return Target{Staging: f.staging(f.name), Results: f.options.Results, Clusters: f.options.Clusters, Run: f.run}
}

func (f *Folder) shards() int { return f.options.Results.Shards + f.options.Clusters.Shards }

// Scratch returns a folder for the job's temporary files. Close removes it.
func (f *Folder) Scratch() string {
	if f.scratch == "" {
		f.scratch = f.staging("scratch-" + rand.Text())
	}
	return f.scratch
}

// Finished reports whether a shard has been written, by this job or an earlier
// run of it.
func (f *Folder) Finished(shard int) bool {
	_, ok := f.receipts[shard]
	return ok
}

// Refresh looks for shards that have been finished since Begin, and returns the
// counts of all that are.
//
// Deprecated: exported only for package pipelines.
func (f *Folder) Refresh(ctx context.Context) (counts schemas.Counts, err error) {
	err = f.loadReceipts(ctx, false)
	for _, r := range f.receipts {
		counts.Add(r.Counts)
	}
	return counts, err
}

// Close unlocks the folder. Shards that were not committed stay for a rerun.
func (f *Folder) Close() {
	if f.run != "" {
		if run, there, _ := stat(context.Background(), f.run); there {
			_ = storage.Remove(context.Background(), run) // or else the next job does
		}
	}
	if f.scratch != "" {
		_ = removeAll(context.Background(), storage.Object{Path: f.scratch + "/"}) // likewise
	}
	f.lock.Release()
	storage.Prune(f.Target().Staging)
	if storage.Prune(f.staging()); !f.existed {
		storage.Prune(f.dir)
	}
}

func (f *Folder) checkEmpty(ctx context.Context) error {
	if f.options.Overwrite {
		return nil
	}
	files, err := storage.List(ctx, f.dir)
	other := ""
	for _, file := range files {
		switch name := storage.Base(strings.TrimSuffix(file.Path, "/")); {
		case name == schemas.ManifestName:
			return usage.Errorf("%s holds a result already", f.dir)
		case name != stagingName && !strings.HasPrefix(name, "."):
			other = name
		}
	}
	if other != "" {
		return usage.Errorf("%s is not empty (it has %q)", f.dir, other)
	}
	return err
}

// loadReceipts reads the new receipts, and skips those whose files are damaged.
// If mend is set it removes them, so that their shards are written again.
func (f *Folder) loadReceipts(ctx context.Context, mend bool) error {
	files, err := storage.List(ctx, f.Target().Staging)
	if err != nil {
		return err
	}
	f.staged = make(map[string]storage.Object)
	for _, file := range files {
		f.staged[storage.Base(file.Path)] = file
	}
	intact := func(p schemas.Part) bool { return p.Name != "" && f.staged[p.Name].Size == p.Bytes }
	loaded := make([]*receipt, f.shards())
	err = inParallel(len(loaded), func(shard int) error {
		file, ok := f.staged[fmt.Sprintf(receiptPattern, shard)]
		if !ok || f.Finished(shard) {
			return nil
		}
		data, err := storage.ReadFile(ctx, file.Path, maxManifest)
		if err != nil {
			return err
		}
		r := new(receipt)
		if json.Unmarshal(data, r) == nil && intact(r.Rows) && (r.Rejects.Name == "" || intact(r.Rejects)) {
			loaded[shard] = r
		} else if mend {
			return storage.Remove(ctx, file)
		}
		return nil
	})
	for shard, r := range loaded {
		if r != nil {
			f.receipts[shard] = *r
		}
	}
	return err
}

// removeStale removes what jobs of other fingerprints have staged, so that one
// which has lost the lock has nothing left to publish.
func (f *Folder) removeStale(ctx context.Context) error {
	entries, err := storage.List(ctx, f.staging())
	for _, entry := range entries {
		if err == nil && entry.Path != f.staging(lockName) && entry.Path != storage.Join(f.Target().Staging) {
			err = removeAll(ctx, entry)
		}
	}
	return err
}

// removeAll removes a file, or a folder with all in it.
func removeAll(ctx context.Context, entry storage.Object) error {
	if !strings.HasSuffix(entry.Path, "/") {
		if err := step("remove " + entry.Path); err != nil {
			return err
		}
		return storage.Remove(ctx, entry)
	}
	defer storage.Prune(entry.Path)
	within, err := storage.List(ctx, entry.Path)
	if err != nil {
		return err
	}
	return inParallel(len(within), func(i int) error { return removeAll(ctx, within[i]) })
}

func inParallel(n int, do func(i int) error) error {
	group, failed := errgroup.WithContext(context.Background())
	group.SetLimit(inFlight)
	for i := 0; i < n && failed.Err() == nil; i++ {
		group.Go(func() error { return do(i) })
	}
	return group.Wait()
}

// stat returns a file, or false if there is none.
func stat(ctx context.Context, path string) (storage.Object, bool, error) {
	file, err := storage.Stat(ctx, path)
	if errors.Is(err, fs.ErrNotExist) {
		return file, false, nil
	}
	return file, err == nil, err
}

// step is called before each change to the store. Tests make it fail.
var step = func(string) error { return nil }
