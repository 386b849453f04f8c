package main

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/editbeam/editbeam/internal/render"
	"github.com/editbeam/editbeam/pipelines"
)

// The values of --log-format.
const (
	logText = "text"
	logJSON = "json"
)

const (
	// shownRejects is how many bad rows are named when results have no place for them.
	shownRejects = 10

	// A job that ends within barDelay shows no bar, and a log gets a line of
	// progress every logInterval.
	barDelay    = 300 * time.Millisecond
	logInterval = 10 * time.Second
)

// console is standard error.
var console = reporter{w: os.Stderr, format: logText, width: func() int {
	width, _, err := term.GetSize(int(os.Stderr.Fd()))
	if err != nil || os.Getenv("TERM") == "dumb" {
		return 0
	}
	if width == 0 {
		return 80
	}
	return width
}}

// reporter tells people, or a scheduler, what is going on.
type reporter struct {
	w      io.Writer
	format string
	quiet  bool
	width  func() int // of the terminal, or 0 if there is none

	mu       sync.Mutex
	barShown bool
	barEnded bool
	logged   time.Duration // when progress last was
	rejects  int
}

// say prints a message: text for people, or else an event with its attributes.
func (r *reporter) say(level slog.Level, text, event string, attributes ...any) {
	r.endProgress()
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.format == logJSON {
		log := slog.New(slog.NewJSONHandler(r.w, nil)).With("event", event)
		log.Log(context.Background(), level, text, attributes...)
		return
	}
	for line := range strings.SplitSeq(text, "\n") {
		fmt.Fprintln(r.w, render.Safe(line))
	}
}

func (r *reporter) fail(err error) {
	text := strings.TrimSpace(err.Error())
	if r.format != logJSON {
		text = "editbeam: " + text
	}
	r.say(slog.LevelError, text, "failed")
}

func (r *reporter) note(text string) {
	if !r.quiet {
		r.say(slog.LevelInfo, "note: "+render.Safe(text), "note")
	}
}

func (r *reporter) reject(id, text string) {
	if r.rejects++; r.rejects <= shownRejects && !r.quiet {
		r.say(slog.LevelWarn, "bad row: "+render.Safe(text), "bad_row", "id", id)
	}
}

func (r *reporter) progress(p pipelines.Progress) {
	switch width := r.width(); {
	case r.quiet:
	case r.format == logJSON:
		if p.Elapsed >= r.logged+logInterval {
			r.logged = p.Elapsed
			r.say(slog.LevelInfo, "running", "progress", "rows", p.Rows, "bytes", p.Done, "total_bytes", p.Total, "seconds", p.Elapsed.Seconds())
		}
	case width > 0 && p.Elapsed >= barDelay:
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.barShown = !r.barEnded; r.barShown {
			fmt.Fprintf(r.w, "\r%s\x1b[K", bar(p, width-1))
		}
	}
}

func (r *reporter) endProgress() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.barShown {
		r.barShown = false
		fmt.Fprint(r.w, "\r\x1b[K")
	}
}

// screen is standard output on a terminal. Its first rows end the bar for good:
// they are progress enough.
type screen struct{ io.Writer }

func (s screen) Write(rows []byte) (int, error) {
	console.mu.Lock()
	console.barEnded = true
	console.mu.Unlock()
	console.endProgress()
	return s.Writer.Write(rows)
}

// bar draws progress in at most width columns.
func bar(p pipelines.Progress, width int) string {
	done := min(1, float64(p.Done)/float64(max(1, p.Total)))
	text := fmt.Sprintf("%3.0f%%  %s  %.0f MB/s", 100*done, plural(p.Rows, "row"), float64(p.ValueBytes)/1e6/p.Elapsed.Seconds())
	if done > 0 && done < 1 {
		left := time.Duration(float64(p.Elapsed) * (1 - done) / done)
		text += fmt.Sprintf("  %v left", left.Truncate(time.Second)+time.Second)
	}
	cells := min(30, width-52) // the text takes the rest
	if cells < 5 {
		return text[:max(0, min(len(text), width))]
	}
	full := int(done * float64(cells))
	return strings.Repeat("█", full) + strings.Repeat("░", cells-full) + " " + text[:min(len(text), width-cells-1)]
}
