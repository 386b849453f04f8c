// Package check makes the error for a result that contradicts what is known
// about it, such as a script whose costs do not add up to the distance. Such a
// result is never returned: a job writes an error row instead.
package check

import (
	"errors"
	"fmt"
)

// ErrFailed is wrapped by every error that [Failed] makes.
var ErrFailed = errors.New("a result failed editbeam's own check")

// Failed returns the error for a failed check. The text says what was found.
func Failed(format string, args ...any) error {
	return fmt.Errorf("%w: %s; this is a bug, so please report it with this row and the costs", ErrFailed, fmt.Sprintf(format, args...))
}
