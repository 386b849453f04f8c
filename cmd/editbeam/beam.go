package main

import (
	"context"
	"io"
	stdlog "log"
	"log/slog"
	"os"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
)

// startBeam initialises Beam, and silences it unless EDITBEAM_DEBUG is set.
func startBeam() {
	beam.Init()
	if os.Getenv("EDITBEAM_DEBUG") == "" {
		log.SetLogger(silentLogger{})
		slog.SetDefault(slog.New(slog.DiscardHandler))
		stdlog.SetOutput(io.Discard)
	}
}

type silentLogger struct{}

func (silentLogger) Log(context.Context, log.Severity, int, string) {}
