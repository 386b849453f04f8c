package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/pprof"
	"sync"

	"github.com/editbeam/editbeam/internal/usage"
)

// profile is the file of --cpu-profile while it is written. A signal may end the
// program from another goroutine.
var profile struct {
	sync.Mutex
	file *os.File
}

// startProfile records this process until [stopProfile]. It replaces a file only
// if its name says that it is a profile.
func startProfile(path string) error {
	mode := os.O_EXCL
	if ext := filepath.Ext(path); ext == ".pprof" || ext == ".prof" {
		mode = os.O_TRUNC
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|mode, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return usage.Errorf("--cpu-profile: %s exists, and only a file named *.pprof or *.prof is replaced", path)
	} else if err != nil {
		return usage.Errorf("--cpu-profile: %w", err)
	}
	profile.Lock()
	defer profile.Unlock()
	profile.file = file
	return pprof.StartCPUProfile(file)
}

func stopProfile() {
	profile.Lock()
	defer profile.Unlock()
	if profile.file == nil {
		return
	}
	pprof.StopCPUProfile()
	if err := profile.file.Close(); err != nil {
		console.fail(fmt.Errorf("--cpu-profile: %w", err))
	}
	profile.file = nil
}
