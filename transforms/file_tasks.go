package transforms

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/editbeam/editbeam/internal/corpus"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/tables"
)

// fileTask is the Task of a split whose file a job streams by itself.
type fileTask = corpus.Task[storage.Object]

// splitsOf returns the splits for the parts of a file, as [tables.Options.Claim] must.
func splitsOf(file storage.Object, parts []corpus.Part) ([]tables.Split, error) {
	splits := make([]tables.Split, len(parts))
	for i, part := range parts {
		encoded, err := json.Marshal(fileTask{File: file, Part: part})
		if err != nil {
			return nil, err
		}
		splits[i] = tables.Split{Task: encoded, Bytes: min(part.End.Offset, file.Size) - part.Start.Offset}
	}
	return splits, nil
}

// readTask is [corpus.Part.Each] for an encoded fileTask. A read that fails, or
// the end of ctx, is returned whatever use makes of it. Errors name the file.
func readTask(ctx context.Context, encoded []byte, use func(*corpus.Document) error) error {
	var t fileTask
	if err := json.Unmarshal(encoded, &t); err != nil {
		return err
	}
	f, err := storage.Open(ctx, t.File)
	if err != nil {
		return err
	}
	defer f.Close()
	err = t.Part.Each(f.SectionReader, func(d *corpus.Document) error {
		source := &corpus.Meter{Context: ctx, Reader: d.Reader}
		d.Reader = source
		if err := use(d); source.Err == nil {
			return err
		}
		return source.Err
	})
	if err != nil {
		return fmt.Errorf("%s: %w", t.File.Path, err)
	}
	return nil
}
