package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/editbeam/editbeam/internal/render"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/pipelines"
)

func init() { register(reportCommand) }

func reportCommand() *cobra.Command {
	var output string
	var overwrite bool
	cmd := &cobra.Command{
		Use:   "report DIR [flags]",
		Short: "Sum up a job's output folder as one HTML page",
		Example: `  editbeam score --input examples/ocr.csv --costs ocr --edits --output scored
  editbeam report scored --output scored.html`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx := cmd.Context()
			if output == "" && term.IsTerminal(int(os.Stdout.Fd())) {
				output = storage.Base(storage.Resolve(args[0])) + "-report.html"
			}
			if output == "" || output == "-" {
				return pipelines.Report(ctx, args[0], os.Stdout)
			}
			if info, err := os.Stat(output); err == nil && info.IsDir() {
				output = filepath.Join(output, "report.html")
			}
			return saveReport(ctx, args[0], output, overwrite)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `FILE` to write (default standard output, or DIR-report.html if that is a terminal)")
	cmd.Flags().BoolVar(&overwrite, "overwrite", false, "replace a file that is not an earlier report")
	return cmd
}

func saveReport(ctx context.Context, dir, path string, overwrite bool) error {
	old, err := storage.Stat(ctx, path)
	exists := err == nil
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if exists && !overwrite && !isReport(ctx, old) {
		return usage.Errorf("%s exists and is not a report; --overwrite replaces it", path)
	}
	var page bytes.Buffer
	if err := pipelines.Report(ctx, dir, &page); err != nil {
		return err
	}
	if exists {
		if err := storage.Remove(ctx, old); err != nil {
			return err
		}
	}
	if err := storage.Put(ctx, path, page.Bytes()); err != nil {
		return err
	}
	fmt.Fprintln(os.Stderr, "Wrote", render.Safe(path))
	return nil
}

func isReport(ctx context.Context, o storage.Object) bool {
	f, err := storage.Open(ctx, o)
	if err != nil {
		return false
	}
	defer f.Close()
	start, _ := io.ReadAll(io.LimitReader(f, 512)) // a file that cannot be read is no report
	return bytes.Contains(start, []byte(render.ReportMark))
}
