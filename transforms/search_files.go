package transforms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/editbeam/editbeam/internal/corpus"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/search"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

const (
	// A file is divided into wantedParts, so that several cores share it. Each part
	// becomes one output file and is retried as a whole, so its size is kept
	// between minPart and maxPart.
	wantedParts      = 16
	minPart, maxPart = 8 << 20, 256 << 20

	// maxTreeFile is the largest file that is parsed as one tree.
	maxTreeFile = 1 << 30
)

// Claim divides a plain text or FASTA file into splits of about splitBytes, or
// of a size that suits the file if that is 0. It serves [tables.Options.Claim].
func (q *SearchQuery) Claim(ctx context.Context, file storage.Object, f *storage.File, fasta bool, splitBytes int64) ([]tables.Split, error) {
	format := corpus.Text
	if fasta {
		if format = corpus.FASTA; q.syntax() != "" || q.Options.Unit == text.Word || q.Options.Unit == text.Line {
			return nil, usage.Errorf("a FASTA sequence has no words, lines or trees")
		}
	}
	// The parsers of trees tell the encoding by themselves.
	whole, err := corpus.Whole(f.SectionReader, format, q.syntax() != "" || q.Options.Unit == text.Byte)
	if err != nil {
		return nil, err
	}
	parts := []corpus.Part{whole}
	if q.syntax() == "" {
		s, err := q.textSearcher()
		if err != nil {
			return nil, usage.Errorf("%w", err)
		}
		symbols := corpus.Symbols{Cut: s.Cut, NewCounter: func() corpus.Counter { return s.NewMatcher().Count }}
		if parts, err = whole.Divide(ctx, f.SectionReader, cmp.Or(splitBytes, min(max(file.Size/wantedParts, minPart), maxPart)), symbols); err != nil {
			return nil, err
		}
	}
	return splitsOf(file, parts)
}

// searchFile searches the documents of a file as it reads them. A document that
// cannot be searched is a bad row; a file that cannot be read fails the job.
func (w *searchWorker) searchFile(ctx context.Context, in *schemas.Batch, task []byte, out *stage.Output) error {
	var searched int64
	err := readTask(ctx, task, func(d *corpus.Document) error {
		id := cmp.Or(d.ID, in.File)
		fault := w.searchStream(d, func(m *Matched, isTree bool) {
			columns := out.Add(1 + w.leaves)
			columns[0].AppendText(id)
			w.write(columns[1:], m, isTree)
		})
		invalid := new(search.InvalidUTF8Error)
		switch isInvalid := errors.As(fault, &invalid); {
		// A part reads a little past its end, so several parts may meet one invalid
		// byte. The last part of the document always does, and it alone reports it.
		case fault != nil && (d.Last() || !isInvalid):
			if isInvalid {
				invalid.Offset += d.Bytes
				fault = advise(fmt.Errorf("%w, where the search stopped", invalid))
			}
			if d.ID != "" {
				fault = fmt.Errorf("record %.80q: %w", d.ID, fault)
			}
			out.RejectID(id, out.Error(schemas.Fault{Cause: fmt.Sprintf("%s: %v", in.File, fault), Placed: true}))
		case d.Last():
			searched++
		}
		return nil
	})
	out.Counts.AddStatus(schemas.StatusSearched, searched)
	return err
}

// searchStream searches one document of a file, or one part of it.
func (w *searchWorker) searchStream(d *corpus.Document, found foundFunc) error {
	if w.query.syntax() == "" {
		if err := ensureMatcher(&w.texts, w.query.textSearcher); err != nil {
			return err
		}
		return w.texts.ScanPart(d, d.From, d.To, w.reporter(found))
	}
	document, err := io.ReadAll(io.LimitReader(d, maxTreeFile+1))
	if err != nil || len(document) > maxTreeFile {
		return cmp.Or(err, fmt.Errorf("a tree's file can be at most %d GiB", maxTreeFile>>30))
	}
	return w.searchTree(w.query.syntax(), document, found)
}
