package kernels

import "errors"

// ErrLimit is wrapped by the error for an input that is too large, needs too
// much work, or has a distance too large to be exact. The packages that have an
// ErrLimit of their own give this one.
var ErrLimit = errors.New("past a limit")
