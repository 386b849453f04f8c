package pipelines

import (
	"context"
	"sync"
	"time"

	"github.com/editbeam/editbeam/internal/monitor"
	"github.com/editbeam/editbeam/io/commit"
)

const (
	progressInterval = 100 * time.Millisecond

	// receiptInterval is how often the output folder is listed for the progress
	// of workers in other processes.
	receiptInterval = 5 * time.Second
)

// watch reports progress until ctx ends. The function that it returns waits for
// the last report.
func (p *planned) watch(ctx context.Context, c *Config, m *monitor.Monitor, folder *commit.Folder) (wait func()) {
	var now Progress
	for _, plan := range p.plans {
		for _, split := range plan.Splits {
			now.Total += split.Bytes
		}
	}
	var watcher sync.WaitGroup
	watcher.Go(func() {
		start, ticker := time.Now(), time.NewTicker(progressInterval)
		defer ticker.Stop()
		for listed := start; ; c.Progress(now) {
			select {
			case <-ticker.C:
			case <-ctx.Done():
				return
			}
			now.Elapsed = time.Since(start)
			if rows := m.Rows.Load(); rows > 0 || c.Runner.direct() {
				now.Rows, now.ValueBytes, now.Done = rows, m.ValueBytes.Load(), m.FileBytes.Load()
			} else if time.Since(listed) >= receiptInterval {
				p.countReceipts(ctx, folder, &now)
				listed = time.Now()
			}
		}
	})
	return watcher.Wait
}

func (p *planned) countReceipts(ctx context.Context, folder *commit.Folder, now *Progress) {
	counts, err := folder.Refresh(ctx)
	if err != nil {
		return // the commit will tell, if it lasts
	}
	now.Rows, now.Done = 0, 0
	for _, n := range counts.Status {
		now.Rows += n
	}
	if p.shuffle != nil {
		for shard := range p.shards {
			if folder.Finished(shard) {
				now.Done += now.Total / int64(p.shards)
			}
		}
	} else {
		for _, split := range p.plans[0].Splits {
			if folder.Finished(split.Index) {
				now.Done += split.Bytes
			}
		}
	}
	now.ValueBytes = now.Done // receipts know only the stored size
}
