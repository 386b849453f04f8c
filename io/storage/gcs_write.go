package storage

import (
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"net/http"
	"slices"

	cloud "cloud.google.com/go/storage"
)

// settleWrite judges how a conditional write by the writer with a token ended.
// It returns the generation written, or fs.ErrExist if a rival's is there.
func settleWrite(ctx context.Context, h *cloud.ObjectHandle, token string, attrs *cloud.ObjectAttrs, err error) (int64, error) {
	if hasStatus(err, http.StatusPreconditionFailed) {
		if attrs, err = h.Attrs(ctx); err == nil && attrs.Metadata[writerKey] != token {
			err = fs.ErrExist
		}
	}
	if err != nil {
		return 0, err
	}
	return attrs.Generation, nil
}

// onlyIf is the condition that an object has a generation, or for 0 that there
// is none. Only writes with a condition are retried.
func onlyIf(generation int64) cloud.Conditions {
	return cloud.Conditions{GenerationMatch: generation, DoesNotExist: generation == 0}
}

type gcsWriter struct {
	path   string
	handle *cloud.ObjectHandle
	w      *cloud.Writer
	watchdog
}

func (gcs) create(ctx context.Context, path string) (Writer, error) {
	w := &gcsWriter{path: path, watchdog: newWatchdog(ctx)}
	return w, withObject(ctx, path, func(_ context.Context, h *cloud.ObjectHandle) error {
		w.handle, w.w = h, h.If(onlyIf(0)).NewWriter(w.ctx)
		w.w.ChunkSize, w.w.ChunkRetryDeadline, w.w.ChunkTransferTimeout = uploadChunk, callTimeout, callTimeout/2
		w.w.ContentType, w.w.Metadata = "application/octet-stream", map[string]string{writerKey: rand.Text()}
		return nil
	})
}

func (w *gcsWriter) Write(data []byte) (written int, err error) {
	for chunk := range slices.Chunk(data, uploadChunk) {
		err = w.watch(func() error {
			n, err := w.w.Write(chunk)
			written += n
			return err
		})
		if err != nil {
			break
		}
	}
	return written, explainGCS(w.path, err)
}

func (w *gcsWriter) Close() error {
	defer w.stop()
	return explainGCS(w.path, w.watch(func() error {
		err := w.w.Close()
		_, err = settleWrite(w.ctx, w.handle, w.w.Metadata[writerKey], w.w.Attrs(), err)
		return err
	}))
}

func (w *gcsWriter) Abort() { w.stop() }

func (gcs) put(ctx context.Context, path string, data []byte) error {
	_, err := replace(ctx, Object{Path: path}, data)
	return err
}

// replace writes the next version of an object, whose Version is 0 if it must
// not exist yet, and returns its generation.
func replace(ctx context.Context, o Object, data []byte) (generation int64, err error) {
	err = withObject(ctx, o.Path, func(ctx context.Context, h *cloud.ObjectHandle) error {
		w, token := h.If(onlyIf(o.Version)).NewWriter(ctx), rand.Text()
		w.ChunkSize, w.ChunkRetryDeadline = min(len(data)+1, uploadChunk), callTimeout // a size of 0 would turn retries off
		w.ContentType, w.Metadata = "application/json", map[string]string{writerKey: token}
		_, _ = w.Write(data) // Close returns its error
		err := w.Close()
		generation, err = settleWrite(ctx, h, token, w.Attrs(), err)
		return err
	})
	return generation, err
}

func (gcs) copy(ctx context.Context, from Object, to string) error {
	return copyOver(ctx, from, Object{Path: to})
}

func copyOver(ctx context.Context, from, to Object) error {
	return withObject(ctx, from.Path, func(ctx context.Context, source *cloud.ObjectHandle) error {
		return withObject(ctx, to.Path, func(ctx context.Context, h *cloud.ObjectHandle) error {
			copier, token := h.If(onlyIf(to.Version)).CopierFrom(source.If(onlyIf(from.Version))), rand.Text()
			copier.Metadata = map[string]string{writerKey: token}
			attrs, err := copier.Run(ctx)
			_, err = settleWrite(ctx, h, token, attrs, err)
			return err
		})
	})
}

func (g gcs) move(ctx context.Context, from Object, to string) error {
	err := g.copy(ctx, from, to)
	if errors.Is(err, fs.ErrExist) {
		var old Object
		if old, err = g.stat(ctx, to); err == nil {
			err = copyOver(ctx, from, old)
		}
	}
	if err != nil {
		return err
	}
	return g.remove(ctx, from)
}

func (gcs) remove(ctx context.Context, o Object) error {
	return withObject(ctx, o.Path, func(ctx context.Context, h *cloud.ObjectHandle) error {
		err := h.If(onlyIf(o.Version)).Delete(ctx)
		if errors.Is(err, cloud.ErrObjectNotExist) || hasStatus(err, http.StatusPreconditionFailed) {
			return nil
		}
		return err
	})
}
