package transforms

import (
	"context"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/schemas"
)

// countMetrics adds a batch of results, or of clusters, to the runner's counters.
// They count attempts: only the manifest counts each row once.
func countMetrics(ctx context.Context, b *schemas.Batch, results bool) {
	count := func(name string, n int64) {
		if n != 0 {
			beam.NewCounter("editbeam", strings.ReplaceAll(name, " ", "_")).Inc(ctx, n)
		}
	}
	if results {
		count("rows_written", int64(b.Rows))
	}
	count("symbols", b.Counts.Symbols)
	count("kernel_symbols", b.Counts.KernelSymbols)
	for status, n := range b.Counts.Status {
		count("rows_"+status, n)
	}
	for name, n := range b.Counts.Counters {
		count(name, n)
	}
}
