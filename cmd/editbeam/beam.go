package main

import (
	"context"
	"io"
	stdlog "log"
	"log/slog"
	"os"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"

	"github.com/editbeam/editbeam/pipelines"
)

// startBeam initialises Beam, and silences it unless EDITBEAM_DEBUG is set. In a
// worker, it does not return.
func startBeam() {
	pipelines.Init()
	if os.Getenv("EDITBEAM_DEBUG") == "" {
		log.SetLogger(silentLogger{})
		slog.SetDefault(slog.New(slog.DiscardHandler))
		stdlog.SetOutput(io.Discard)
	}
}

type silentLogger struct{}

func (silentLogger) Log(context.Context, log.Severity, int, string) {}
