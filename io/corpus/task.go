package corpus

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/tables"
)

// task is the Task of a split that a job reads by itself.
type task struct {
	File storage.Object
	Part Part
}

// Splits returns the splits for the parts of a file, as [tables.Options.Claim] must.
func Splits(file storage.Object, parts ...Part) ([]tables.Split, error) {
	splits := make([]tables.Split, len(parts))
	for i, part := range parts {
		encoded, err := json.Marshal(task{file, part})
		if err != nil {
			return nil, err
		}
		splits[i] = tables.Split{Task: encoded, Bytes: min(part.End.Offset, file.Size) - part.Start.Offset}
	}
	return splits, nil
}

// ReadTask is [Part.Each] for the Task of one of [Splits]. A read that fails, or
// the end of ctx, is returned whatever use makes of it. Errors name the file.
func ReadTask(ctx context.Context, encoded []byte, use func(*Document) error) error {
	var t task
	if err := json.Unmarshal(encoded, &t); err != nil {
		return err
	}
	f, err := storage.Open(ctx, t.File)
	if err != nil {
		return err
	}
	defer f.Close()
	err = t.Part.Each(f.SectionReader, func(d *Document) error {
		source := &Meter{Context: ctx, Reader: d.Reader}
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
