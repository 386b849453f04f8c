package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"

	"github.com/zeebo/xxh3"
)

// stdinPath is the path that stands for standard input.
const stdinPath = "-"

// maxSpool keeps an endless pipe from filling the disk.
var maxSpool int64 = 16 << 30

// spools has the copy of each pipe that has been read, by the path of its Object.
// A job reads its input more than once, and at any offset, so the copies stay
// until the process ends. They have no names, so nothing is left behind.
var spools struct {
	sync.Mutex
	of map[string]spool
}

type spool struct {
	Object
	file *os.File
}

// isPipe reports whether a local path can be read only once.
func isPipe(path string) bool {
	info, err := os.Stat(path)
	return path == stdinPath || err == nil && info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0
}

// spoolPipe copies a pipe to TMPDIR, unless that has been done.
func spoolPipe(ctx context.Context, path string) (Object, error) {
	spools.Lock()
	defer spools.Unlock()
	name, pipe := path, os.Stdin
	if path == stdinPath || path == "/dev/stdin" {
		name = "stdin"
	}
	if s, ok := spools.of[name]; ok {
		return s.Object, nil
	}
	if name == path {
		var err error
		if pipe, err = os.Open(path); err != nil {
			return Object{}, err
		}
		defer pipe.Close()
	}
	file, err := os.CreateTemp("", "editbeam-")
	if err == nil {
		err = os.Remove(file.Name())
	}
	if err != nil {
		return Object{}, fmt.Errorf("%s must be copied to TMPDIR: %w", name, err)
	}
	hash, copied := xxh3.New(), make(chan error, 1)
	var size int64
	go func() { // a read of a pipe cannot be cancelled, so it is left behind
		var err error
		if size, err = io.Copy(io.MultiWriter(file, hash), io.LimitReader(pipe, maxSpool+1)); size > maxSpool {
			err = fmt.Errorf("a pipe is past the limit of %d GiB; save it to a file", maxSpool>>30)
		}
		copied <- err
	}()
	select {
	case err = <-copied:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if err != nil {
		return Object{}, errors.Join(fmt.Errorf("copying %s to TMPDIR: %w", name, err), file.Close())
	}
	if spools.of == nil {
		spools.of = make(map[string]spool)
	}
	spools.of[name] = spool{Object{Path: name, Size: size, Version: int64(hash.Sum64()), Piped: true}, file}
	return spools.of[name].Object, nil
}

func openSpool(o Object) (*File, error) {
	spools.Lock()
	defer spools.Unlock()
	s, ok := spools.of[o.Path]
	if !ok || s.Version != o.Version {
		return nil, fmt.Errorf("%s is a pipe, which workers in other processes cannot read; save it to a file that they share", o.Path)
	}
	return &File{SectionReader: io.NewSectionReader(s.file, 0, s.Size), Closer: io.NopCloser(nil)}, nil
}
