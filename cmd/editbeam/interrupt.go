package main

import (
	"context"
	"errors"
	"fmt"
)

// errStopped is for a command that has no folder to go on from.
var errStopped = errors.New("interrupted")

// untilInterrupted returns the result of work, or errStopped as soon as ctx ends.
// The work is then abandoned until the process exits, so it must change no file.
func untilInterrupted[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("internal error: %v", cause)
			}
			done <- err
		}()
		result, err = work()
	}()
	select {
	case err := <-done:
		if ctx.Err() == nil {
			return result, err
		}
	case <-ctx.Done():
	}
	return none, errStopped
}
