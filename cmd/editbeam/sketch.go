package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/pipelines"
)

func init() { register(sketchCommand) }

func sketchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sketch --input PATH --max-edits K --output DIR [flags]",
		Short: "Sum up each document, so that compare needs only the sketches",
		Long: `Make a small sketch of each document. From the sketches of two copies, editbeam compare
finds their exact distance and edits, up to K edits.

A sketch reveals parts of its text, and all of a short one: guard it as you do the text.`,
		Example: `  editbeam sketch --input snapshot.parquet --max-edits 8 --output monday
  editbeam sketch --input genome.fa.gz --max-edits 20 --output here`,
	}
	var o pipelines.SketchOptions
	var maxEdits *int64
	addCount(cmd, &maxEdits, "max-edits", "the most edits that compare is to find, up to 1000; the size grows with its square")
	cmd.Flags().Uint64Var(&o.Sketch.Seed, "seed", 0, "the number `N` that chooses the hash functions; both sides need the same")
	addSymbolFlags(cmd, &o.Sketch.Unit, &o.Sketch.Normalize, &o.Sketch.IgnoreCase)
	refuseWorkLimitFlag(cmd)
	addTextColumnFlag(cmd, &o.TextColumn)
	cmd.Flags().StringVar(&o.ID, "id", "", "the id `TEXT` of the only document, in place of its file's or record's name")
	makeJob(cmd, func(ctx context.Context, c pipelines.Config) (*pipelines.Summary, error) {
		if maxEdits == nil {
			return nil, usage.Errorf("say how many edits the sketches are for, as in --max-edits 8")
		}
		o.Sketch.MaxEdits = int(*maxEdits)
		return pipelines.Sketch(ctx, c, o)
	})
	return cmd
}
