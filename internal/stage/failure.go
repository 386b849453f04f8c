package stage

import (
	"errors"
	"fmt"
	"runtime"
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

// Recover, when deferred, turns a panic into an error that says where it was.
// Beam recovers only on the goroutine on which it calls a DoFn.
func Recover(err *error, where string) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error %s: %v%s", where, cause, panicSite())
	}
}

// panicSite names the function that panicked, for the report of the fault.
func panicSite() string {
	callers := make([]uintptr, 16)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	for frame, more := frames.Next(); more; frame, more = frames.Next() {
		if !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Sprintf(" (in %s, line %d)", frame.Function, frame.Line)
		}
	}
	return ""
}
