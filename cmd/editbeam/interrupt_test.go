package main

import (
	"context"
	"errors"
	"testing"
)

func TestWorkIsAbandonedAtAnInterrupt(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	_, err := untilInterrupted(ctx, func() (int, error) {
		interrupt()
		<-t.Context().Done()
		return 1, nil
	})
	if !errors.Is(err, errStopped) {
		t.Errorf("got %v", err)
	}
}
