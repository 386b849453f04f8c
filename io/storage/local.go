package storage

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/editbeam/editbeam/internal/tempdir"
)

// local is the file system.
type local struct{}

func localObject(path string, info fs.FileInfo) Object {
	return Object{Path: path, Size: info.Size(), Version: info.ModTime().UnixNano()}
}

func (local) stat(_ context.Context, path string) (Object, error) {
	info, err := os.Stat(path)
	if errors.Is(err, syscall.ENOTDIR) {
		err = &fs.PathError{Op: "stat", Path: path, Err: fs.ErrNotExist}
	}
	if err != nil {
		return Object{}, err
	}
	return localObject(path, info), nil
}

func (local) list(_ context.Context, folder string) (all []Object, err error) {
	entries, err := os.ReadDir(folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		path := Join(folder, entry.Name())
		if entry.IsDir() {
			all = append(all, Object{Path: path + "/"})
		} else if info, err := entry.Info(); err == nil { // or else it has just gone
			all = append(all, localObject(path, info))
		}
	}
	return all, err
}

type localWriter struct {
	*os.File
	done bool
}

func (local) create(_ context.Context, path string) (Writer, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return &localWriter{File: f}, nil
}

func (w *localWriter) Close() error {
	err := cmp.Or(makeDurable(w.File), w.File.Close())
	w.done = err == nil
	return err
}

// makeDurable waits until a file or folder is on the disk. The temporary folders
// of this process are spared the wait, since nothing reads them after a crash.
func makeDurable(f *os.File) error {
	if tempdir.Holds(f.Name()) {
		return nil
	}
	return f.Sync()
}

func (w *localWriter) Abort() {
	if !w.done {
		_ = w.File.Close() // it may be closed already
		_ = os.Remove(w.Name())
	}
}

func (l local) put(ctx context.Context, path string, data []byte) error {
	return l.publish(ctx, bytes.NewReader(data), filepath.Dir(path), path)
}

// publish writes r to a temporary file in scratch, and then names it path.
func (l local) publish(ctx context.Context, r io.Reader, scratch, path string) error {
	temp := filepath.Join(scratch, ".tmp-"+rand.Text())
	w, err := l.create(ctx, temp)
	if err != nil {
		return err
	}
	defer os.Remove(temp)
	_, err = io.Copy(w, r)
	if err = cmp.Or(err, w.Close()); err != nil {
		return err
	}
	if err := os.Link(temp, path); err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	// This file system has no hard links, so the check is a step of its own.
	if _, err := os.Lstat(path); err == nil {
		return &fs.PathError{Op: "create", Path: path, Err: fs.ErrExist}
	}
	return os.Rename(temp, path)
}

func (l local) copy(ctx context.Context, from Object, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	if err := os.Link(from.Path, to); err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	f, err := os.Open(from.Path)
	if err != nil {
		return err
	}
	defer f.Close()
	return l.publish(ctx, f, filepath.Dir(from.Path), to)
}

func (local) move(_ context.Context, from Object, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return os.Rename(from.Path, to)
}

func (local) remove(_ context.Context, o Object) error {
	if err := os.Remove(o.Path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func (local) sync(folder string) error {
	f, err := os.Open(folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer f.Close()
	if err := makeDurable(f); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}

func (local) prune(folder string) { _ = syscall.Rmdir(folder) } // fails unless it is empty

// lock uses flock, which the kernel frees however the process ends.
func (local) lock(_ context.Context, path string) (*Lock, error) {
	for {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return nil, err
		}
		f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
		if err != nil {
			return nil, err
		}
		if err := syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
			_ = f.Close() // nothing was written
			if errors.Is(err, syscall.EWOULDBLOCK) {
				return nil, ErrLocked
			}
			return nil, &fs.PathError{Op: "lock", Path: path, Err: err}
		}
		check := func(context.Context) error {
			held, _ := f.Stat()
			if named, err := os.Stat(path); err != nil || !os.SameFile(held, named) {
				return fmt.Errorf("%s was removed while the job ran", path)
			}
			return nil
		}
		if check(context.Background()) == nil {
			return &Lock{Check: check, Release: func() {
				if check(context.Background()) == nil {
					_ = os.Remove(path) // a lock file that stays does no harm
				}
				_ = f.Close()
			}}, nil
		}
		_ = f.Close() // its last holder has removed it since it was opened
	}
}
