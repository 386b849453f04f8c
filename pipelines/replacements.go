package pipelines

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
)

// maxReplacementBytes limits a table that every worker holds, and that the
// manifest stores with the settings.
const maxReplacementBytes = 8 << 20

// ReadReplacements reads a table with the columns "from" and "to", in any format
// that a job reads, for text.Cleaning.Replace.
func ReadReplacements(ctx context.Context, path string) (map[string]string, error) {
	files, err := storage.Find(ctx, []string{path}, "")
	var plan *tables.Plan
	if err == nil {
		plan, err = tables.NewPlan(ctx, files, tables.Columns{Values: []string{"from", "to"}}, tables.Options{})
	}
	replace, size := map[string]string{}, 0
	add := func(b *schemas.Batch, row int) error {
		from, to := strings.TrimSpace(string(b.Values[0].Bytes(row))), strings.TrimSpace(string(b.Values[1].Bytes(row)))
		earlier, repeated := replace[from]
		switch size += len(from) + len(to); {
		case b.Values[0].IsList(row) || b.Values[1].IsList(row):
			return errors.New("write a phrase as one string, not as a list")
		case from == "":
			return errors.New(`"from" is empty`)
		case !utf8.ValidString(from) || !utf8.ValidString(to):
			return errors.New("it is not UTF-8; save the file as UTF-8")
		case repeated && earlier != to:
			return fmt.Errorf("%q is replaced by %q here, and by %q in an earlier row", from, to, earlier)
		case size > maxReplacementBytes:
			return fmt.Errorf("the phrases may have %d MiB in all", maxReplacementBytes>>20)
		}
		replace[from] = to
		return nil
	}
	if err == nil {
		err = eachRow(ctx, plan, add)
	}
	if err != nil {
		return nil, usage.Errorf("the replacements: %w", err)
	}
	return replace, nil
}
