package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

func (local) open(_ context.Context, o Object) (*File, error) {
	f, err := os.Open(o.Path)
	if err != nil {
		return nil, err
	}
	r := &localReader{file: f, object: o}
	links, err := r.check()
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", o.Path, err), f.Close())
	}
	r.named = links > 0
	return &File{SectionReader: io.NewSectionReader(r, 0, o.Size), Closer: f}, nil
}

// localReader reads one version of a file, and fails once the file is another.
type localReader struct {
	file   *os.File
	object Object
	named  bool // whether the file had a name when it was opened
}

// ReadAt checks the file after it has read. A write sets the time of the file
// before it changes the bytes, so bytes that pass are of the wanted version.
func (r *localReader) ReadAt(p []byte, offset int64) (int, error) {
	n, err := r.file.ReadAt(p, offset)
	if _, err := r.check(); err != nil {
		return 0, err // with a full count, io.ReadFull would drop the error
	}
	if errors.Is(err, io.EOF) && offset+int64(n) < r.object.Size {
		return 0, errChanged // a network file system may still report the old size
	}
	return n, err
}

// check returns how many names the file has, or errChanged. A file that has lost
// its last name was removed, or another was moved over it.
func (r *localReader) check() (links int, err error) {
	var now unix.Stat_t
	for err = unix.EINTR; errors.Is(err, unix.EINTR); {
		err = unix.Fstat(int(r.file.Fd()), &now)
	}
	if err != nil {
		return 0, &fs.PathError{Op: "stat", Path: r.object.Path, Err: err}
	}
	if now.Size != r.object.Size || now.Mtim.Nano() != r.object.Version || r.named && now.Nlink == 0 {
		return 0, errChanged
	}
	return int(now.Nlink), nil
}
