package commit

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/editbeam/editbeam/io/internal/parquet"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// Scan calls use for each run of rows in some parts of an output folder,
// and at least once for each part. There is one column for each leaf.
//
// Deprecated: exported only for package pipelines, whose Show prints a folder.
func Scan(ctx context.Context, dir string, parts []schemas.Part, use func(schema []schemas.Field, columns []schemas.Column, rows int) error) error {
	files, err := Files(ctx, dir, parts)
	for i := 0; i < len(files) && err == nil; i++ {
		err = scanPart(ctx, files[i], use)
	}
	return err
}

func scanPart(ctx context.Context, part storage.Object, use func([]schemas.Field, []schemas.Column, int) error) error {
	f, err := storage.Open(ctx, part)
	if err != nil {
		return err
	}
	defer f.Close()
	file, err := parquet.Open(f, f.Size())
	if err != nil {
		return fmt.Errorf("%s: %w", part.Path, err)
	}
	if version := file.Metadata(schemas.ResultVersionKey); version != strconv.Itoa(schemas.ResultVersion) {
		return fmt.Errorf("%s has format version %q, and this editbeam reads %d", part.Path, version, schemas.ResultVersion)
	}
	leaves, columns := make([]int, len(file.Leaves)), make([]schemas.Column, len(file.Leaves))
	for i := range leaves {
		leaves[i] = i
	}
	r := file.NewReader(leaves, 0, file.Rows)
	defer r.Close()
	for first := true; first || r.Left() > 0; first = false {
		rows, err := r.Read(columns, 4096, 256<<10)
		if err != nil {
			return fmt.Errorf("%s: %w", part.Path, err)
		}
		if err := cmp.Or(ctx.Err(), use(file.Schema, columns, rows)); err != nil {
			return err
		}
	}
	return nil
}
