package main

import (
	"fmt"
	"runtime"

	"github.com/editbeam/editbeam/internal/release"
)

func describeVersion() string {
	return fmt.Sprintf("%s (%s, %s/%s)", release.Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
