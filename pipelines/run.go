package pipelines

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/monitor"
	"github.com/editbeam/editbeam/internal/tempdir"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/transforms"
)

// run runs a job from plan to commit.
func run(ctx context.Context, c *Config, j job) (*Summary, error) {
	start := time.Now()
	if err := c.check(); err != nil {
		return nil, err
	}
	p, err := j.plan(ctx, c)
	if err != nil {
		return nil, err
	}
	var summary *Summary
	switch {
	case c.Output != "":
		summary, err = p.write(ctx, c, c.Output)
	case c.Runner.direct() && p.shuffle == nil:
		summary, err = p.print(ctx, c)
	default:
		summary, err = p.writeAndShow(ctx, c)
	}
	if summary != nil && p.paired != nil {
		p.noteUnshared(ctx, summary)
	}
	if summary != nil {
		summary.Job, summary.Output, summary.Elapsed = j.name, c.Output, time.Since(start)
	}
	return summary, err
}

func (c *Config) check() error {
	switch {
	case c.Workers < 0:
		return usage.Errorf("the number of workers cannot be negative")
	case c.SplitBytes < 0:
		return usage.Errorf("the size of a split cannot be negative")
	case c.MaxErrors != nil && *c.MaxErrors < 0:
		return usage.Errorf("the limit on bad rows cannot be negative")
	case c.SkipExisting && c.Output == "":
		return usage.Errorf("only a job with an output folder can be skipped")
	}
	return errors.Join(storage.Check(c.Output), c.Display.check(), c.Runner.check(c))
}

func (c *Config) workers() int {
	if c.Workers > 0 {
		return c.Workers
	}
	return c.Runner.workers()
}

// write runs the job into a folder, and reuses the shards that are there.
func (p *planned) write(ctx context.Context, c *Config, dir string) (*Summary, error) {
	if c.SkipExisting {
		m, err := commit.ReadManifest(ctx, dir)
		if err == nil && m.Fingerprint == p.manifest.Fingerprint {
			if _, err := commit.Files(ctx, dir, m.Parts()); err == nil {
				commit.Tidy(ctx, dir)
				return &Summary{Counts: m.Counts, Rejected: len(m.ErrorFiles) > 0, Skipped: true}, m.Check(c.MaxErrors)
			}
		}
		if err == nil && !c.Overwrite {
			return nil, usage.Errorf("%s holds a result of other input or settings, or a damaged one", dir)
		}
	}
	folder, summary, err := p.begin(ctx, c, dir)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	if summary.Reused < summary.Shards {
		err := p.execute(ctx, c, folder, func(s beam.Scope, results beam.PCollection) {
			transforms.Write(s, folder.Target(), c.MaxErrors, results)
		})
		if err != nil {
			return nil, err
		}
	}
	m, err := folder.Commit(ctx, c.MaxErrors)
	if err != nil {
		return nil, err
	}
	summary.Counts, summary.Rejected = m.Counts, len(m.ErrorFiles) > 0
	if folder.Arrangement().Outdated {
		summary.AddNotes("no earlier results were reused: they are of other settings or kept columns, or of another version of editbeam")
	}
	return summary, nil
}

// begin locks the folder, and finds out which shards are still to be computed.
func (p *planned) begin(ctx context.Context, c *Config, dir string) (_ *commit.Folder, _ *Summary, err error) {
	options := commit.Options{
		Manifest: p.manifest, Results: commit.Table{Schema: p.schema, Shards: p.shards}, Clusters: p.second, Summary: p.isSummary, Overwrite: c.Overwrite,
	}
	if p.shuffle == nil {
		if options.Input, err = p.byFile(c); err != nil {
			return nil, nil, err
		}
	}
	folder, err := commit.Begin(ctx, dir, options)
	if err != nil {
		return nil, nil, err
	}
	kept, shards := folder.Arrangement(), folder.Target().Results.Shards+p.second.Shards
	summary := &Summary{Shards: kept.ReusedShards + shards, Reused: kept.ReusedShards, Files: len(kept.Shards), ReusedFiles: kept.ReusedFiles}
	for shard := range shards {
		if folder.Finished(shard) {
			summary.Reused++
		}
	}
	if options.Input != nil {
		p.keepUnfinished(options.Input.Files, folder)
	}
	return folder, summary, nil
}

// writeAndShow prints results that do not come in order, by way of a folder.
func (p *planned) writeAndShow(ctx context.Context, c *Config) (*Summary, error) {
	dir, err := tempdir.Make()
	if err != nil {
		return nil, err
	}
	defer tempdir.Remove(dir)
	summary, err := p.write(ctx, c, dir)
	if err != nil {
		return nil, err
	}
	return summary, Show(ctx, dir, ShowOptions{Display: c.Display})
}

// execute builds the graph, ends it with a sink, and runs it. Without a folder,
// the sink gets its batches in input order.
func (p *planned) execute(ctx context.Context, c *Config, folder *commit.Folder, sink func(beam.Scope, beam.PCollection)) error {
	m := monitor.Start()
	defer m.Stop()
	options := transforms.ReadOptions{Workers: c.workers(), InOrder: folder == nil, Reuse: true, Run: m.Run}
	if !c.Runner.direct() {
		options.Target, options.SkipFinished = new(folder.Target()), p.shuffle == nil
	}
	pipeline, s := beam.NewPipelineWithRoot()
	var inputs []beam.PCollection
	for i, plan := range p.plans {
		options.Input = i
		inputs = append(inputs, transforms.Read(s, plan, options))
	}
	if p.shuffle == nil {
		sink(s, p.build(s, inputs...))
	} else {
		for i, table := range p.shuffle.build(s, shuffleInput{p.plans, inputs, folder.Scratch()}) {
			sink(s.Scope(fmt.Sprint("Table", i)), table)
		}
	}

	running, cancel := context.WithCancel(ctx)
	if c.Progress != nil {
		defer p.watch(running, c, m, folder)()
	}
	defer cancel() // ends the goroutines of a bundle that has failed, and the watch
	if err := c.Runner.run(running, p.name, pipeline); ctx.Err() != nil {
		return context.Cause(ctx)
	} else if err != nil {
		return cause.Find(err)
	}
	return nil
}
