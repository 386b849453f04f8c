// Package shelf keeps bytes out of a runner's shuffle. They wait in files of a
// folder that every worker can read, the shelf, and only their handles travel.
package shelf

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/io/storage"
)

// Handle stands for some bytes: it holds them, or says where on the shelf they are.
type Handle []byte

const (
	held = iota
	shelved
)

// place is where the bytes of a shelved handle are.
type place struct {
	file         [8]byte
	offset, size int64
}

// Hold appends a handle that holds data.
func Hold(dst Handle, data []byte) Handle { return append(append(dst, held), data...) }

// Shelved reports whether the bytes are on the shelf.
func (h Handle) Shelved() bool { return h[0] == shelved }

// Size returns the number of bytes that h stands for.
func (h Handle) Size() int {
	if h.Shelved() {
		return int(h.place().size)
	}
	return len(h) - 1
}

func (h Handle) place() place {
	r := varint.NewReader(h[9:])
	return place{file: [8]byte(h[1:9]), offset: int64(r.Uint64()), size: int64(r.Uint64())}
}

func (p place) path(folder string) string { return storage.Join(folder, hex.EncodeToString(p.file[:])) }

// Shelver puts bytes on the shelf. They can be read once it is closed, after
// which it may be used again.
type Shelver struct {
	Folder string

	next   place
	file   storage.Writer
	buffer *bufio.Writer

	// detach keeps the end of the context from giving up the file. It returns
	// false if that has happened already.
	detach func() bool
}

// Put appends a handle for data. If ctx ends before the shelver is closed, the
// file is given up.
func (s *Shelver) Put(ctx context.Context, dst Handle, data []byte) (_ Handle, err error) {
	if s.file == nil {
		if err := ctx.Err(); err != nil {
			return dst, err // the job may have removed its folder, which must not come back
		}
		s.next = place{}
		rand.Read(s.next.file[:]) // a retry must not touch the file of another attempt
		if s.file, err = storage.Create(ctx, s.next.path(s.Folder)); err != nil {
			s.file = nil
			return dst, err
		}
		s.buffer = bufio.NewWriterSize(s.file, 256<<10)
		s.detach = context.AfterFunc(ctx, s.file.Abort)
	}
	dst = append(append(dst, shelved), s.next.file[:]...)
	dst = varint.Append(dst, int(s.next.offset), len(data))
	s.next.offset += int64(len(data))
	_, err = s.buffer.Write(data)
	return dst, err
}

// Close finishes the file, if there is one.
func (s *Shelver) Close() error {
	if s.file == nil {
		return nil
	}
	file := s.file
	s.file = nil
	if !s.detach() {
		return context.Canceled
	}
	defer file.Abort()
	if err := s.buffer.Flush(); err != nil {
		return err
	}
	return file.Close()
}

// Abort gives up a file that was not closed.
func (s *Shelver) Abort() {
	if s.file != nil && s.detach() {
		s.file.Abort()
	}
	s.file = nil
}

const (
	// FetchBytes is how much is worth fetching at once. A fetcher keeps twice that.
	FetchBytes = 32 << 20

	// Places that are this close in a file are read in one go, up to longestRead.
	nearby, longestRead = 4 << 10, 4 << 20

	readsInFlight = 16
	openFiles     = 32
)

// Fetcher reads handles, and keeps what it has read lately. What it returns
// stays valid, and must not be changed. It is for one goroutine.
type Fetcher struct {
	Folder string

	files map[[8]byte]*storage.File
	kept  map[place][]byte
	bytes int64 // of kept
}

// Get returns the bytes of a handle.
func (f *Fetcher) Get(ctx context.Context, h Handle) ([]byte, error) {
	if !h.Shelved() {
		return h[1:], nil
	}
	if data, ok := f.kept[h.place()]; ok {
		return data, nil
	}
	err := f.Fetch(ctx, []Handle{h})
	return f.kept[h.place()], err
}

// Read is [Fetcher.Get] for bytes that are needed once: it does not keep them.
func (f *Fetcher) Read(ctx context.Context, h Handle) ([]byte, error) {
	if !h.Shelved() {
		return h[1:], nil
	}
	if len(f.files) >= openFiles {
		f.Close()
	}
	file, err := f.open(ctx, h.place())
	if err != nil {
		return nil, err
	}
	data := make([]byte, h.Size())
	return data, f.read(file, h.place(), data)
}

// Fetch readies handles for Get, in few reads and several at a time.
func (f *Fetcher) Fetch(ctx context.Context, handles []Handle) error {
	if f.kept == nil || f.bytes > 2*FetchBytes {
		f.kept, f.bytes = make(map[place][]byte), 0
	}
	var places []place
	for _, h := range handles {
		if h.Shelved() && f.kept[h.place()] == nil {
			places = append(places, h.place())
		}
	}
	slices.SortFunc(places, func(p, q place) int {
		return cmp.Or(slices.Compare(p.file[:], q.file[:]), cmp.Compare(p.offset, q.offset), cmp.Compare(p.size, q.size))
	})
	places = slices.Compact(places)

	var reads errgroup.Group
	reads.SetLimit(readsInFlight)
	var err error
	for len(places) > 0 && err == nil {
		if len(f.files) >= openFiles && f.files[places[0].file] == nil {
			err = reads.Wait()
			f.Close()
			continue
		}
		span, n := places[0], 1
		for ; n < len(places) && places[n].file == span.file; n++ {
			if places[n].offset > span.offset+span.size+nearby || span.size > longestRead {
				break
			}
			span.size = places[n].offset + places[n].size - span.offset
		}
		var file *storage.File
		if file, err = f.open(ctx, span); err != nil {
			break
		}
		data := make([]byte, span.size)
		for _, p := range places[:n] {
			f.kept[p] = data[p.offset-span.offset:][:p.size:p.size]
		}
		f.bytes, places = f.bytes+span.size+int64(64*n), places[n:]
		reads.Go(func() error { return f.read(file, span, data) })
	}
	if err = cmp.Or(reads.Wait(), err); err != nil {
		f.kept = nil
	}
	return err
}

func (f *Fetcher) open(ctx context.Context, p place) (*storage.File, error) {
	if file := f.files[p.file]; file != nil {
		return file, nil
	}
	object, err := storage.Stat(ctx, p.path(f.Folder))
	if err != nil {
		return nil, fmt.Errorf("%w; every worker must see the folder %s", err, f.Folder)
	}
	file, err := storage.Open(ctx, object)
	if err != nil {
		return nil, err
	}
	if f.files == nil {
		f.files = make(map[[8]byte]*storage.File)
	}
	f.files[p.file] = file
	return file, nil
}

func (f *Fetcher) read(file *storage.File, p place, data []byte) error {
	if n, err := file.ReadAt(data, p.offset); n < len(data) {
		return fmt.Errorf("%s: %w", p.path(f.Folder), err)
	}
	return nil
}

// Close closes the files that are open. The fetcher may be used again.
func (f *Fetcher) Close() {
	for _, file := range f.files {
		file.Close()
	}
	clear(f.files)
}

// Forget is Close, and also frees what the fetcher has kept.
func (f *Fetcher) Forget() {
	f.Close()
	f.kept = nil
}
