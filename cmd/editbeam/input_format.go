package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/io/tables"
)

// reading holds the flags that say how the command's files are written.
var reading tables.Reading

// addInputFlags adds the flags of reading to a command that has --input.
func addInputFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	input := flags.Lookup("input")
	if input == nil {
		return
	}
	input.Usage = "tables (Parquet, CSV, JSON, Arrow, xlsx, Delta), texts or sequences: a file, folder or glob at `PATH`, local or gs://, or - for standard input; may repeat"
	addChoice(cmd, &reading.Format, "input-format", "what the input files are (default auto)", tables.Formats()...)
	flags.BoolVar(&reading.IDStem, "id-stem", false, "name a whole file by its path in the input folder, up to the first dot of its name")
	addEncodingFlag(cmd)
	flags.BoolVar(&reading.NoHeader, "no-header", false, "CSV and sheets have no header; their columns are 1, 2 and so on")
	addChoice(cmd, &reading.Escape, "escape", `how CSV writes a quote within quotes, if not as ""`, "backslash")
	flags.StringVar(&reading.Sheet, "sheet", "", "the `NAME` or number of the sheet of a workbook (default the first)")
}

func addEncodingFlag(cmd *cobra.Command) {
	cmd.Flags().Var(&flagValue{kind: "NAME", set: func(label string) error {
		reading.Encoding = label
		_, err := textfile.CodePage(label)
		return err
	}}, "encoding", "the legacy code page of text files, such as windows-1252 (default Unicode)")
}

// adviseOnInput adds to an error of the readers the flag that may settle it.
func adviseOnInput(err error) error {
	for _, c := range []struct {
		cause  error
		advice string
	}{
		{cause.ErrNotUTF8, "the names are not UTF-8, so name their code page, as in --encoding windows-1252"},
		{cause.ErrOtherSheets, "name another sheet with --sheet"},
		{cause.ErrOneColumn, "if each line is a document, add --input-format lines"},
		{cause.ErrNoHeader, "if the first row is not a header, add --no-header, and name the columns 1, 2 and so on"},
		{cause.ErrNestedID, "name another with --id-column"},
		{cause.ErrBinary, "--input-format text reads it as it is"},
	} {
		if errors.Is(err, c.cause) {
			return fmt.Errorf("%w; %s", err, c.advice)
		}
	}
	return err
}
