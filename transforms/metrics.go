package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/schemas"
)

var rowsWritten = beam.NewCounter("editbeam", "rows_written")

// countMetrics adds a batch of results to the runner's counters.
func countMetrics(ctx context.Context, b *schemas.Batch) {
	rowsWritten.Inc(ctx, int64(b.Rows))
}
