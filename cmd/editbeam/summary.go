package main

import (
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/editbeam/editbeam/internal/render"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/pipelines"
	"github.com/editbeam/editbeam/schemas"
)

// summary prints how a job ended. Even when quiet it counts the bad rows.
func (r *reporter) summary(s *pipelines.Summary) {
	bad := s.Status[schemas.StatusError]
	level := slog.LevelInfo
	if bad > 0 {
		level = slog.LevelWarn
	}
	switch {
	case r.quiet && bad == 0:
	case r.format == logJSON:
		r.say(level, headline(s), "finished", "job", s.Job, "rows", s.Rows, "status", s.Status, "symbols", s.Symbols,
			"kernel_symbols", s.KernelSymbols, "counters", s.Counters, "notes", s.Notes, "first_error", s.FirstError,
			"seconds", s.Elapsed.Seconds(), "output", s.Output, "shards", s.Shards, "reused_shards", s.Reused, "skipped", s.Skipped,
			"files", s.Files, "reused_files", s.ReusedFiles)
	case r.quiet:
		r.say(level, fmt.Sprintf("editbeam: %s, such as %s", plural(bad, "bad row"), render.Safe(s.FirstError)), "")
	default:
		r.say(level, describe(s), "")
	}
}

func headline(s *pipelines.Summary) string {
	// The common statuses come first, and errors last.
	rank := map[string]int{schemas.StatusWithin: -2, schemas.StatusBeyond: -1, schemas.StatusError: 1}
	statuses := slices.Sorted(maps.Keys(s.Status))
	slices.SortStableFunc(statuses, func(a, b string) int { return rank[a] - rank[b] })
	var rows int64
	var parts []string
	for _, status := range statuses {
		rows, parts = rows+s.Status[status], append(parts, thousands(s.Status[status])+" "+status)
	}
	text := s.Job + ": " + plural(rows, "row")
	if s.Skipped {
		text = s.Job + ": already complete, with " + plural(rows, "row")
	}
	if len(parts) > 0 {
		text += " (" + strings.Join(parts, ", ") + ")"
	}
	if !s.Skipped {
		text += " in " + duration(s.Elapsed)
	}
	if rows != s.Rows {
		text += ", giving " + plural(s.Rows, "result")
	}
	return text
}

func describe(s *pipelines.Summary) string {
	text := headline(s)
	line := func(label, format string, args ...any) {
		text += fmt.Sprintf("\n  %-8s %s", label, render.Safe(fmt.Sprintf(format, args...)))
	}
	switch factor := float64(s.Symbols) / float64(s.KernelSymbols); {
	case s.Symbols == 0:
	case s.KernelSymbols == 0:
		line("kernels", "stage one settled all %s", plural(s.Symbols, "symbol"))
	case s.KernelSymbols == s.Symbols:
		line("kernels", "all %s went to stage two", plural(s.Symbols, "symbol"))
	default:
		line("kernels", "%s shrank to %s (%.1f×)", plural(s.Symbols, "symbol"), thousands(s.KernelSymbols), factor)
	}
	var counters []string
	for _, name := range slices.Sorted(maps.Keys(s.Counters)) {
		counters = append(counters, strings.ReplaceAll(name, "_", " ")+": "+thousands(s.Counters[name]))
	}
	if len(counters) > 0 {
		line("counts", "%s", strings.Join(counters, "; "))
	}
	for _, note := range s.Notes {
		line("note", "%s", note)
	}
	if s.FirstError != "" {
		line("errors", "the first is %s", s.FirstError)
	}
	if s.ReusedFiles > 0 {
		line("reused", "the results of %s of %s (%s of %s)", thousands(int64(s.ReusedFiles)), plural(int64(s.Files), "input file"),
			thousands(int64(s.Reused)), plural(int64(s.Shards), "shard"))
	} else if s.Reused > 0 {
		line("resumed", "reused %d of %s from an earlier run", s.Reused, plural(int64(s.Shards), "shard"))
	}
	if s.Output != "" && s.Rejected {
		line("output", "%s, with the bad rows in %s", s.Output, storage.Join(s.Output, schemas.RejectsFolder))
	} else if s.Output != "" {
		line("output", "%s", s.Output)
	}
	return text
}

func duration(d time.Duration) string {
	if d < time.Minute {
		return fmt.Sprintf("%.2f s", d.Seconds())
	}
	return d.Round(time.Second).String()
}

func plural(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return thousands(n) + " " + noun
}

func thousands(n int64) string { return render.Thousands(n) }
