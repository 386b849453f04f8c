package formats

import (
	"cmp"
	"context"
	"encoding/json"
	"math"

	"github.com/editbeam/editbeam/io/internal/parquet"
	"github.com/editbeam/editbeam/schemas"
)

// Parquet is the name of that format.
const Parquet = "parquet"

func init() {
	register(Format{
		Name: Parquet, Magic: hasMagic(parquet.Magic, "PARE"), Extensions: []string{".parquet"}, Binary: true,
		Survey: surveyParquet, Divide: divideParquet, Open: readParquet,
	})
}

func openParquet(f *File) (*parquet.File, *selection, error) {
	file, err := parquet.Open(f.File, f.Size())
	if err != nil {
		return nil, nil, err
	}
	f.addRangeIndex(file.Metadata("pandas"), file.Rows)
	chosen, err := selectColumns(f, file.Schema)
	return file, chosen, err
}

func surveyParquet(_ context.Context, f *File) (Survey, error) {
	file, chosen, err := openParquet(f)
	if err != nil {
		return Survey{}, err
	}
	weight, err := file.Weight(chosen.leaves)
	return Survey{Rows: file.Rows, Weight: max(1, weight), Kept: chosen.kept}, err
}

func divideParquet(_ context.Context, f *File, size int64) (parts []Part, err error) {
	file, chosen, err := openParquet(f)
	if err != nil {
		return nil, err
	}
	cuts, err := file.Cuts(chosen.leaves, size)
	var part Part
	for _, cut := range cuts {
		part = Part{First: part.End, End: cut, Bytes: Share(f.Size(), cut-part.End, file.Rows)}
		parts = append(parts, part)
	}
	return parts, err
}

func readParquet(f *File, part Part, kept []schemas.Field, batchBytes int) (Source, error) {
	file, chosen, err := openParquet(f)
	if err != nil {
		return nil, err
	}
	if part.End > file.Rows {
		return nil, errChanged
	}
	return newColumnSource(chosen, kept, part.First, batchBytes, func() leafReader {
		return &parquetLeaves{file.NewReader(chosen.leaves, part.First, part.End), part}
	})
}

type parquetLeaves struct {
	*parquet.Reader
	part Part
}

func (p *parquetLeaves) read(b *schemas.Batch, raw []schemas.Column, size int) (err error) {
	b.Rows, err = p.Read(raw, batchRows, size)
	b.Last, b.FileBytes = p.Left() == 0, Share(p.part.Bytes, int64(b.Rows), p.part.End-p.part.First)
	return err
}

// addRangeIndex adds the index that pandas stores as a range in a file's metadata,
// and not as a column. rows is -1 if they are not known.
func (f *File) addRangeIndex(metadata string, rows int64) {
	var pandas struct {
		Indexes []struct {
			Kind, Name        string
			Start, Stop, Step int64
		} `json:"index_columns"`
	}
	if metadata == "" || json.Unmarshal([]byte(metadata), &pandas) != nil { // an index that is a column is a string here
		return
	}
	for _, index := range pandas.Indexes {
		// A tool that filters rows may pass the metadata on unchanged.
		if index.Kind == "range" && index.Step != 0 && (rows < 0 || rows == int64(math.Ceil(float64(index.Stop-index.Start)/float64(index.Step)))) {
			f.Outside = append(f.Outside, Outside{Name: cmp.Or(index.Name, "__index_level_0__"), Start: index.Start, Step: index.Step})
		}
	}
}
