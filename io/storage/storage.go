// Package storage finds, reads and writes files, given their paths: local ones,
// or gs://bucket/name for Google Cloud Storage. If the environment variable
// EDITBEAM_BILLING_PROJECT is set, that project pays for the requests.
package storage

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/internal/usage"
)

// Object is one version of a file.
type Object struct {
	Path string
	Size int64

	// Version is the time of a local file's last change, or an object's
	// generation.
	Version int64

	// Gzipped tells that an object has the content encoding gzip. Open gives its
	// bytes as they are stored, and ReadFile unpacks them.
	Gzipped bool `json:",omitempty"`

	// Name is the path within the folder in which [Find] found the file, or "" if
	// the file was named.
	Name string `json:",omitempty"`

	// Partition has the values that a Delta table's log gives the file's partition
	// columns, as a JSON object.
	Partition string `json:",omitempty"`

	// Piped tells that the bytes came from a pipe, so that only this process has
	// them. Version is then their hash.
	Piped bool `json:",omitempty"`
}

// File is an open file.
type File struct {
	*io.SectionReader
	io.Closer

	remote *gcsSection // nil for a local file
}

// IsRemote reports whether a read may be a request to a server. The file then
// reads ahead of a caller that goes through it in order.
func (f *File) IsRemote() bool { return f.remote != nil }

// Section returns a reader, with the offsets of the file, for going through one
// range in order. It reads ahead by itself, and never past end.
func (f *File) Section(start, end int64) io.ReaderAt {
	if f.remote == nil {
		return f
	}
	return &gcsSection{ctx: f.remote.ctx, object: f.remote.object, end: end, at: start, ahead: sectionAhead}
}

// Writer writes a new file.
type Writer interface {
	io.Writer

	// Close makes the file durable. If it fails, the file may be there in part.
	Close() error

	// Abort gives the file up. It does nothing after a Close that succeeded.
	Abort()
}

// store is a kind of place for files. The functions of the same names give the
// contracts.
type store interface {
	// find adds to seen, and reports whether path matched any file, new or not.
	find(ctx context.Context, path, output string, seen map[string]bool) ([]Object, bool, error)
	stat(ctx context.Context, path string) (Object, error)
	list(ctx context.Context, folder string) ([]Object, error)
	open(ctx context.Context, o Object) (*File, error)
	create(ctx context.Context, path string) (Writer, error)
	put(ctx context.Context, path string, data []byte) error
	copy(ctx context.Context, from Object, to string) error
	move(ctx context.Context, from Object, to string) error
	remove(ctx context.Context, o Object) error
	sync(folder string) error
	prune(folder string)
	lock(ctx context.Context, path string) (*Lock, error)
}

const globRunes = "*?[{"

var scheme = regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9+]+://`)

var errChanged = errors.New("the file changed while the job ran")

// Check returns a usage error if path is a URL of a kind that is not supported.
func Check(path string) error {
	switch s := scheme.FindString(path); {
	case s == "":
		return nil
	case s != gcsScheme:
		return usage.Errorf("%s: %s paths are not supported; give a local or a gs:// path", path, s)
	}
	if bucket, _ := splitURL(path); bucket == "" {
		return usage.Errorf("%s names no bucket", path)
	}
	return nil
}

func storeOf(path string) store {
	if strings.HasPrefix(path, gcsScheme) {
		return gcs{}
	}
	return local{}
}

// Join adds names to the path of a folder.
func Join(folder string, names ...string) string {
	return strings.TrimSuffix(folder, "/") + "/" + strings.Join(names, "/")
}

// Resolve returns the one form of a path that has no links and is absolute.
func Resolve(path string) string {
	if scheme.MatchString(path) {
		return strings.TrimSuffix(path, "/")
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// Base returns the last name in a path.
func Base(path string) string { return path[strings.LastIndexByte(path, '/')+1:] }

// hidden reports whether folders and globs pass over a name. A partition such as
// _day=1 is not hidden, as it is not from Spark.
func hidden(name string) bool {
	return name != ".." && (strings.HasPrefix(name, "_") && !strings.Contains(name, "=") || strings.HasPrefix(name, "."))
}

// Find returns the files that paths name, each once. A path is a file, a folder
// or a glob, in which ** crosses folders. Paths keep their order, and the files
// of each are sorted by name.
//
// Folders are searched to any depth. Folders and globs pass over names that
// start with "_" or ".", and over the folder output, which may be "". Of a Delta Lake
// table they find only the live files, and they are refused if they reach into an
// Iceberg or Hudi table. A path may also be a pipe, as for [StatInput].
func Find(ctx context.Context, paths []string, output string) ([]Object, error) {
	var all []Object
	seen := make(map[string]bool)
	for _, path := range paths {
		if err := Check(path); err != nil {
			return nil, err
		}
		if isPipe(path) {
			o, err := spoolPipe(ctx, path)
			if err != nil {
				return nil, err
			}
			if !slices.Contains(all, o) {
				all = append(all, o)
			}
			continue
		}
		files, matched, err := storeOf(path).find(ctx, path, output, seen)
		if err != nil {
			return nil, err
		}
		if !matched {
			return nil, usage.Errorf("%s matches no files", path)
		}
		all = append(all, named(path, files)...)
	}
	return all, nil
}

// named gives the files that an input has found their names within its folder.
func named(input string, files []Object) []Object {
	base, _ := searched(input)
	for i, file := range files {
		if name, err := filepath.Rel(base, file.Path); err == nil && file.Path != input {
			files[i].Name = name
		}
	}
	return files
}

// StatInput is [Stat] for a file that may also be a pipe, or "-" for standard input. That is read
// to its end, once in the life of the process, into a temporary file that [Open] opens.
//
// Deprecated: exported only for the command; use [Find].
func StatInput(ctx context.Context, path string) (Object, error) {
	if path == os.DevNull || isPipe(path) {
		return spoolPipe(ctx, path)
	}
	return Stat(ctx, path)
}

// Stat returns the present version of a file, or [io/fs.ErrNotExist].
func Stat(ctx context.Context, path string) (Object, error) {
	if err := Check(path); err != nil {
		return Object{}, err
	}
	return storeOf(path).stat(ctx, path)
}

// List returns what is directly in a folder, sorted by name. The path of a
// folder within ends in "/". A folder that does not exist is empty.
func List(ctx context.Context, folder string) ([]Object, error) {
	return storeOf(folder).list(ctx, folder)
}

// Open opens a file for reading at any offset. Once that version of the file is
// gone, Open or the next read fails: no bytes of another version are returned.
func Open(ctx context.Context, o Object) (*File, error) {
	if o.Piped {
		return openSpool(o)
	}
	return storeOf(o.Path).open(ctx, o)
}

// ReadFile returns the content of a file of at most limit bytes.
func ReadFile(ctx context.Context, path string, limit int64) ([]byte, error) {
	o, err := Stat(ctx, path)
	if err != nil {
		return nil, err
	}
	tooLarge := fmt.Errorf("%s is past the limit of %d MiB for such a file", path, limit>>20)
	if o.Size > limit {
		return nil, tooLarge
	}
	f, err := Open(ctx, o)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data := make([]byte, o.Size)
	if _, err = io.ReadFull(f, data); errors.Is(err, errChanged) {
		return nil, fmt.Errorf("%s: %w", path, err)
	} else if err != nil || !o.Gzipped {
		return data, err
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(unpacked, limit+1))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if int64(len(data)) > limit {
		return nil, tooLarge
	}
	return data, nil
}

// Create starts a file under a name that nobody else uses.
func Create(ctx context.Context, path string) (Writer, error) { return storeOf(path).create(ctx, path) }

// Put writes a file that appears whole or not at all. It returns
// [io/fs.ErrExist] if there is one already.
func Put(ctx context.Context, path string, data []byte) error {
	return storeOf(path).put(ctx, path, data)
}

// Copy gives a file a second name in the same store, under which it appears
// whole or not at all. It returns [io/fs.ErrExist] if the name is taken.
func Copy(ctx context.Context, from Object, to string) error {
	return storeOf(to).copy(ctx, from, to)
}

// Move renames a file within a store, and replaces what has the new name. If it
// is cut short, the file may be left under both names.
func Move(ctx context.Context, from Object, to string) error {
	return storeOf(to).move(ctx, from, to)
}

// Remove removes a file, if it is still there.
func Remove(ctx context.Context, o Object) error { return storeOf(o.Path).remove(ctx, o) }

// Sync makes the names in a folder survive a loss of power.
func Sync(folder string) error { return storeOf(folder).sync(folder) }

// Prune removes a folder if it is empty.
func Prune(folder string) { storeOf(folder).prune(folder) }

// ErrLocked is the error of [Acquire] while another process holds the lock.
var ErrLocked = errors.New("locked")

// Lock is held by one process at a time, and is free again once that has died.
type Lock struct {
	// Check returns an error if the lock has been lost.
	Check func(context.Context) error

	// Release frees the lock, and removes its file.
	Release func()
}

// Acquire takes the lock whose file is at path.
func Acquire(ctx context.Context, path string) (*Lock, error) { return storeOf(path).lock(ctx, path) }
