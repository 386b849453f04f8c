package stage

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/editbeam/editbeam/internal/cause"
)

// Fail marks the error of a DoFn, which may be nil, so that a user is shown it
// without what the runner adds.
func Fail(err error) error { return cause.Mark(err) }

// Recover, when deferred, turns a panic into an error that says where it was.
// Beam recovers only on the goroutine on which it calls a DoFn.
func Recover(err *error, where string) {
	if value := recover(); value != nil {
		*err = fmt.Errorf("internal error %s: %v%s", where, value, panicSite())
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
