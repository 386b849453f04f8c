package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// version is set by deploy/release.sh.
var version string

// describeVersion falls back on what the go command recorded.
func describeVersion() string {
	name := version
	if info, ok := debug.ReadBuildInfo(); ok && name == "" {
		name = info.Main.Version
	}
	return fmt.Sprintf("%s (%s, %s/%s)", name, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
