// Editbeam computes exact weighted edit distances over corpora, on Apache Beam.
// Run "editbeam help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/editbeam/editbeam/internal/usage"
)

// The exit statuses other than 0.
const (
	exitFailure = 1
	exitUsage   = 2
)

// exitStatus is an error that sets the exit status. Alone, it prints nothing.
type exitStatus int

func (s exitStatus) Error() string { return "" }

func main() {
	startBeam()
	exit(execute())
}

func execute() (status int) {
	defer func() {
		if cause := recover(); cause != nil {
			console.fail(fmt.Errorf("internal error: %v", cause))
			status = currentEnding().status
		}
	}()
	ctx := interruptible()
	err := newRoot().ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	if ctx.Err() != nil && (errors.Is(err, context.Canceled) || errors.Is(err, errInterrupted)) {
		exitInterrupted()
	}
	if isBrokenPipe(err) {
		return exitBrokenPipe
	}
	if strings.Contains(strings.Join(os.Args, "="), "--log-format="+logJSON) {
		console.format = logJSON // a wrong flag may have ended the parsing before it
	}
	if err.Error() != "" {
		console.fail(err)
	}
	if own, ok := errors.AsType[exitStatus](err); ok {
		return int(own)
	}
	if usage.Is(err) {
		return exitUsage
	}
	return exitFailure
}
