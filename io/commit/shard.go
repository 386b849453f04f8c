package commit

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"

	"github.com/editbeam/editbeam/io/internal/parquet"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// Target tells workers where and what to write.
type Target struct {
	Staging           string
	Results, Clusters Table

	// Run is a file that is there while the job waits for shards.
	Run string
}

// receipt records the attempt that finished a shard first. Its parts are named
// as they are staged.
type receipt struct {
	Counts  schemas.Counts `json:"counts"`
	Rows    schemas.Part   `json:"rows"`
	Rejects schemas.Part   `json:"rejects,omitzero"`
}

const (
	receiptSuffix  = ".receipt"
	receiptPattern = "%d" + receiptSuffix
)

// Shard is one attempt at writing the results of one split. Attempts may fail,
// repeat and overlap: the first to finish counts.
//
// Deprecated: exported only for package transforms, whose Write makes the shards.
type Shard struct {
	target        Target
	index         int
	counts        schemas.Counts
	rows, rejects stagedFile
}

// Ended reports whether the job has ended. Some runners keep their workers going
// after that. It also seems so to a worker that cannot see the folder.
//
// Deprecated: exported only for package transforms, whose Write makes the shards.
func (t Target) Ended(ctx context.Context) (bool, error) {
	_, running, err := stat(ctx, t.Run)
	return !running, err
}

// Finished reports whether some attempt has finished a shard.
//
// Deprecated: exported only for package transforms, whose Write makes the shards.
func (t Target) Finished(ctx context.Context, shard int) (bool, error) {
	_, ok, err := stat(ctx, storage.Join(t.Staging, fmt.Sprintf(receiptPattern, shard)))
	return ok, err
}

// NewShard starts an attempt.
//
// Deprecated: exported only for package transforms, whose Write makes the shards.
func (t Target) NewShard(index int) *Shard { return &Shard{target: t, index: index} }

// Write adds a batch of results.
func (s *Shard) Write(ctx context.Context, b *schemas.Batch) error {
	s.counts.Add(b.Counts)
	table := s.target.Results
	if s.index >= table.Shards {
		table = s.target.Clusters
	}
	if err := s.rows.write(ctx, s, table.Schema, b.Columns, b.Rows); err != nil {
		return err
	}
	if n := len(b.Rejects[0].Ends); n > 0 {
		return s.rejects.write(ctx, s, schemas.RejectFields(), b.Rejects[:], n)
	}
	return nil
}

// Finish closes the files and writes the receipt. It must follow a Write.
func (s *Shard) Finish(ctx context.Context) error {
	// Once the job has ended, the folder may be another job's.
	if ended, err := s.target.Ended(ctx); ended {
		s.Abort()
		return err
	}
	if err := errors.Join(s.rows.close(), s.rejects.close()); err != nil {
		return err
	}
	data, err := json.Marshal(receipt{s.counts, s.rows.part, s.rejects.part})
	if err != nil {
		return err
	}
	err = storage.Put(ctx, storage.Join(s.target.Staging, fmt.Sprintf(receiptPattern, s.index)), data)
	if errors.Is(err, fs.ErrExist) {
		return nil // another attempt won; the commit removes the files of this one
	}
	return err
}

// Abort gives up an attempt that has not finished.
func (s *Shard) Abort() {
	for _, f := range []storage.Writer{s.rows.file, s.rejects.file} {
		if f != nil {
			f.Abort()
		}
	}
}

type stagedFile struct {
	part   schemas.Part
	file   storage.Writer
	writer *parquet.Writer
}

func (f *stagedFile) write(ctx context.Context, s *Shard, schema []schemas.Field, columns []schemas.Column, rows int) (err error) {
	if f.file == nil {
		// The name does not end in ".parquet", so that no reader's glob finds the file early.
		f.part.Name = fmt.Sprintf("%d-%s.shard", s.index, rand.Text())
		if f.file, err = storage.Create(ctx, storage.Join(s.target.Staging, f.part.Name)); err != nil {
			return err
		}
		f.writer = parquet.NewWriter(f.file, schema)
	}
	if f.part.Rows += int64(rows); rows == 0 {
		return nil
	}
	return f.writer.Write(columns, rows)
}

func (f *stagedFile) close() (err error) {
	if f.file == nil {
		return nil
	}
	if f.part.Bytes, err = f.writer.Close(); err != nil {
		return err
	}
	return f.file.Close()
}
