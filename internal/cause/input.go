package cause

import "errors"

// The causes that [errors.Is] finds in the error for a file that cannot be read as
// a table, so that the command can advise its user.
var (
	// ErrNoColumn tells that a wanted column is not there. These may come with it:
	// ErrNoHeader if the first row of a table has none of the wanted names,
	// ErrOneColumn if the file has no delimiters either, and ErrNotUTF8 if the
	// names are in another encoding.
	ErrNoColumn  = errors.New("no such column")
	ErrNoHeader  = errors.New("no header")
	ErrOneColumn = errors.New("one column")
	ErrNotUTF8   = errors.New("not UTF-8")

	// ErrOtherSheets tells that the first of several sheets lacks a wanted column.
	ErrOtherSheets = errors.New("other sheets")

	// ErrNestedID tells that the column of ids holds lists or groups.
	ErrNestedID = errors.New("nested id")

	// ErrBinary tells that a file is neither text nor in a known format.
	ErrBinary = errors.New("not text")
)
