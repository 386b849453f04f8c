package schemas

import (
	"fmt"
	"slices"

	"github.com/editbeam/editbeam/internal/cause"
)

// maxNotes stops notes that differ from row to row from piling up.
const maxNotes = 10

// Counts sums up results.
type Counts struct {
	// Rows counts the rows of the output, and Status those of the input.
	Rows   int64            `json:"rows"`
	Status map[string]int64 `json:"status"`

	// Symbols counts the symbols that went into stage one, and KernelSymbols
	// what it left of them.
	Symbols       int64 `json:"symbols"`
	KernelSymbols int64 `json:"kernel_symbols"`

	// Counters holds what else a job counts, under plural nouns.
	Counters map[string]int64 `json:"counters,omitempty"`

	// Notes are remarks for the summary, each held once.
	Notes []string `json:"notes,omitempty"`

	// FirstError is the error of the first bad row.
	FirstError string `json:"first_error,omitempty"`
}

// AddStatus counts n input rows of a status.
func (c *Counts) AddStatus(status string, n int64) { count(&c.Status, status, n) }

// AddCounter adds n to one of the job's own counters.
func (c *Counts) AddCounter(name string, n int64) { count(&c.Counters, name, n) }

func count(m *map[string]int64, key string, n int64) {
	if n == 0 {
		return
	}
	if *m == nil {
		*m = make(map[string]int64)
	}
	(*m)[key] += n
}

// AddNotes adds those of the notes that are new.
func (c *Counts) AddNotes(notes ...string) {
	for _, note := range notes {
		if len(c.Notes) < maxNotes && !slices.Contains(c.Notes, note) {
			c.Notes = append(c.Notes, note)
		}
	}
}

// Add adds the counts of later rows.
func (c *Counts) Add(later Counts) {
	c.Rows += later.Rows
	c.Symbols += later.Symbols
	c.KernelSymbols += later.KernelSymbols
	for status, n := range later.Status {
		c.AddStatus(status, n)
	}
	for name, n := range later.Counters {
		c.AddCounter(name, n)
	}
	c.AddNotes(later.Notes...)
	if c.FirstError == "" {
		c.FirstError = later.FirstError
	}
}

// CheckLimit returns an error if more than maxErrors rows are bad. A nil
// maxErrors sets no limit.
//
// Deprecated: exported only for the batch transforms; use [Counts.Check].
func (c *Counts) CheckLimit(maxErrors *int64) error {
	if maxErrors != nil && c.Status[StatusError] > *maxErrors {
		return cause.Errorf("more bad rows than the %d that are allowed, such as %s", *maxErrors, c.FirstError)
	}
	return nil
}

// Check is [Counts.CheckLimit] for a whole job, which also fails if every row
// is bad.
func (c *Counts) Check(maxErrors *int64) error {
	if c.Status[StatusError] > 0 && len(c.Status) == 1 {
		return fmt.Errorf("every row is bad, such as %s", c.FirstError)
	}
	return c.CheckLimit(maxErrors)
}
