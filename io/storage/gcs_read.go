package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"sync"

	cloud "cloud.google.com/go/storage"
)

// A request is for at least minAhead bytes, or sectionAhead at the start of a
// section. While reads follow each other, requests grow up to maxAhead, at which
// their latency is a small share of their time.
const (
	minAhead     = 4 << 10
	sectionAhead = 1 << 20
	maxAhead     = 8 << 20
)

func (gcs) open(ctx context.Context, o Object) (*File, error) {
	whole := &gcsSection{ctx: ctx, object: o, end: o.Size, ahead: minAhead}
	return &File{SectionReader: io.NewSectionReader(whole, 0, o.Size), Closer: io.NopCloser(nil), remote: whole}, nil
}

// gcsSection reads one generation of an object, up to end, by range requests.
type gcsSection struct {
	ctx    context.Context
	object Object
	end    int64

	mu    sync.Mutex
	buf   []byte
	at    int64 // of buf
	ahead int   // the size of the next request, if it follows buf
}

func (s *gcsSection) ReadAt(p []byte, offset int64) (n int, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for n < len(p) {
		if offset >= s.end {
			return n, io.EOF
		}
		if offset < s.at || offset >= s.at+int64(len(s.buf)) {
			if err := s.fetch(offset, len(p)-n); err != nil {
				return n, err
			}
		}
		copied := copy(p[n:], s.buf[offset-s.at:])
		n, offset = n+copied, offset+int64(copied)
	}
	return n, nil
}

func (s *gcsSection) fetch(offset int64, want int) error {
	// A header is read with some bytes to spare, so what follows it may start a
	// little before the last request did.
	if end := s.at + int64(len(s.buf)); offset > end || offset < s.at-minAhead {
		s.ahead = minAhead
	}
	size := int(min(int64(min(max(want, s.ahead), maxAhead)), s.end-offset))
	buf := slices.Grow(s.buf[:0], size)[:size]
	s.buf, s.at, s.ahead = buf[:0], offset, min(4*size, maxAhead)
	connect := gcsClient
	if s.object.Gzipped {
		connect = xmlClient
	}
	for attempt, done := 0, 0; done < size; attempt++ {
		progressed := false
		err := withClient(s.ctx, connect, s.object.Path, func(ctx context.Context, h *cloud.ObjectHandle) error {
			r, err := h.Generation(s.object.Version).ReadCompressed(s.object.Gzipped).NewRangeReader(ctx, offset+int64(done), int64(size-done))
			if err != nil {
				return err
			}
			defer r.Close()
			n, err := io.ReadFull(r, buf[done:])
			done, progressed = done+n, true
			return err
		})
		// The client retries a request that fails, and this loop a body that is cut.
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return errChanged
		case err != nil && (!progressed || attempt >= gcsAttempts || s.ctx.Err() != nil):
			return fmt.Errorf("%v", err) //nolint:errorlint // an EOF here must not pass for the end of the file
		}
	}
	s.buf = buf
	return nil
}
