package main

import (
	"context"
	"os"
	"runtime"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/editbeam/editbeam/internal/printer"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/pipelines"
)

// jobFunc runs a job with the settings that all jobs share.
type jobFunc func(context.Context, pipelines.Config) (*pipelines.Summary, error)

// makeJob makes cmd run a job: it adds the flags of every job, the progress bar
// and the summary. Those of input, id-column and keep that are named in
// without are left out. Add the job's own flags first, so that they come first
// in the help.
func makeJob(cmd *cobra.Command, job jobFunc, without ...string) *cobra.Command {
	var c pipelines.Config
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.StringArrayVarP(&c.Inputs, "input", "i", nil, "Parquet, JSON Lines or CSV: a file, folder or glob at `PATH`, local or gs://; may repeat")
	flags.StringVar(&c.IDColumn, "id-column", "", "the `COLUMN` that names the rows (default \"id\", else file:row)")
	flags.StringSliceVar(&c.Keep, "keep", nil, "copy these input `COLUMNS` to the output, as a,b or new_name=a")
	flags.StringVarP(&c.Output, "output", "o", "", "write Parquet to the folder `DIR`, in place of standard output")
	flags.BoolVar(&c.Overwrite, "overwrite", false, "replace the result in the output folder")
	flags.BoolVar(&c.SkipExisting, "skip-existing", false, "do nothing if the output folder holds this job's result; with --overwrite, compute only new and changed files")
	flags.VisitAll(func(f *pflag.Flag) {
		if !slices.Contains(without, f.Name) {
			cmd.Flags().AddFlag(f)
		}
	})
	addInputFlags(cmd)
	addFormatFlag(cmd, &c.Display)
	addCount(cmd, &c.MaxErrors, "max-errors", "fail if more rows than this are bad")
	cmd.Flags().IntVar(&c.Workers, "workers", 0, "use `N` cores (default all)")
	addSize(cmd, &c.SplitBytes, "split-size", "decoded Parquet input for each output file (default 16MB to 256MB)")
	cmd.Flags().BoolVarP(&console.quiet, "quiet", "q", false, "print no progress and no summary")
	addChoice(cmd, &console.format, "log-format", "the form of standard error", logText, logJSON)
	addRunnerFlags(cmd, &c.Runner)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if cmd.Flags().Changed("output") && c.Output == "" {
			return usage.Errorf("--output is empty; leave it out to print the rows")
		}
		if c.Output != "" && c.Display.Format != "" && cmd.Name() != "eval" { // which prints its summary either way
			console.note("--format is for standard output, and --output writes Parquet; editbeam show DIR --format " + c.Display.Format + " prints that")
		}
		if c.Workers > 0 && c.Workers < runtime.GOMAXPROCS(0) {
			runtime.GOMAXPROCS(c.Workers)
		}
		if c.Output != "" {
			chosenEnding.Store(&ending{status: exitFailure, advice: "; the same command goes on from here", patient: true})
		} else {
			chosenEnding.Store(&ending{status: exitFailure, advice: "; with --output, a job can go on from where it stopped", patient: c.Runner.Name != "direct"})
		}
		c.Display.Reject, c.Note, c.Progress = console.reject, console.note, console.progress
		if c.Display.Terminal {
			c.Display.Writer = screen{c.Display.Writer}
		}
		c.Reading = reading
		summary, err := job(cmd.Context(), c)
		err = adviseOnInput(err)
		console.endProgress()
		if summary != nil && !isBrokenPipe(err) {
			console.summary(summary)
		}
		return err
	}
	return cmd
}

// addFormatFlag adds --format, and points display at standard output.
func addFormatFlag(cmd *cobra.Command, display *pipelines.Display) {
	display.Writer, display.Terminal = os.Stdout, term.IsTerminal(int(os.Stdout.Fd()))
	addChoice(cmd, &display.Format, "format", "the form of standard output (default a table on a terminal, else jsonl)", printer.Table, printer.JSONL, printer.CSV, printer.RawCSV)
}
