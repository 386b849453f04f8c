package stage

import (
	"errors"
	"fmt"
	"strings"
)

// Runners wrap the error of a DoFn in plans and stack traces, and most pass on
// only its text. These marks let the cause be found in that.
const causeStart, causeEnd = "<editbeam>", "</editbeam>"

// Fail marks the error of a DoFn, which may be nil, for [Cause].
func Fail(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf(causeStart+"%w"+causeEnd, err)
}

// Cause returns the error that [Fail] marked within a runner's error, or else
// that error.
func Cause(err error) error {
	if _, rest, ok := strings.Cut(err.Error(), causeStart); ok {
		cause, _, _ := strings.Cut(rest, causeEnd)
		return errors.New(cause)
	}
	return err
}
