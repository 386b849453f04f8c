package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/editbeam/editbeam/internal/tempdir"
)

// grace is how long an interrupted command has to return. One that takes longer
// is computing, or waits on a pipe, and the program ends without it.
const grace = 300 * time.Millisecond

// exitBrokenPipe is the status that a shell shows for a death by SIGPIPE.
const exitBrokenPipe = 128 + int(syscall.SIGPIPE)

var errInterrupted = errors.New("interrupted")

// ending is how the running command is to end if it is interrupted.
type ending struct {
	status int
	advice string // follows the word "interrupted"

	// patient lifts the limit of grace. It is for a job that has a folder to
	// unlock, a commit to finish, or a runner to tell.
	patient bool
}

// chosenEnding is set by the commands that differ from the default.
var chosenEnding atomic.Pointer[ending]

func currentEnding() ending {
	if e := chosenEnding.Load(); e != nil {
		return *e
	}
	return ending{status: exitFailure}
}

// interruptible returns a context that the first SIGINT, SIGTERM or SIGHUP
// cancels. The second ends the process.
//
// It also makes writing to a closed pipe an error in place of sudden death, so
// that a command cleans up as it does after any other.
func interruptible() context.Context {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		<-signals
		cancel(errInterrupted)
		time.AfterFunc(grace, func() {
			if !currentEnding().patient {
				exitInterrupted()
			}
		})
		second := <-signals
		signal.Stop(signals)
		tempdir.RemoveAll()
		_ = syscall.Kill(os.Getpid(), second.(syscall.Signal)) // a process may always signal itself
	}()
	return ctx
}

// exitInterrupted ends the program. If the command returns just as its grace
// runs out, there is still one message.
func exitInterrupted() {
	interruptedOnce.Do(func() {
		e := currentEnding()
		console.fail(fmt.Errorf("%w%s", errInterrupted, e.advice))
		exit(e.status)
	})
}

var interruptedOnce sync.Once

// isBrokenPipe reports whether the reader of standard output has gone, as head
// does. That is no failure to tell of.
func isBrokenPipe(err error) bool {
	failed, ok := errors.AsType[*fs.PathError](err)
	return ok && failed.Path == os.Stdout.Name() && errors.Is(failed, syscall.EPIPE)
}

// exit ends the program, and leaves no temporary folder.
func exit(status int) {
	stopProfile()
	tempdir.RemoveAll()
	if status == exitBrokenPipe {
		// Go dies of SIGPIPE only in a write.
		signal.Reset(syscall.SIGPIPE)
		fmt.Println()
	}
	os.Exit(status)
}
