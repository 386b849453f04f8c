package cause

import (
	"errors"
	"fmt"
	"strings"
)

// Runners wrap the error of a DoFn in plans and stack traces, and most pass on
// only its text. These marks let it be found again.
const start, end = "<editbeam>", "</editbeam>"

// Mark marks the error of a DoFn, which may be nil, for [Find].
func Mark(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf(start+"%w"+end, err)
}

// Find returns the error that [Mark] marked within a runner's error, or else
// that error.
func Find(err error) error {
	if _, rest, ok := strings.Cut(err.Error(), start); ok {
		text, _, _ := strings.Cut(rest, end)
		return errors.New(text)
	}
	return err
}
