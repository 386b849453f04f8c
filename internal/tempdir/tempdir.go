// Package tempdir makes temporary folders that the program can remove when it
// has to end at once, without running deferred calls.
package tempdir

import (
	"os"
	"strings"
	"sync"
)

var made sync.Map // its keys are the paths

// Make returns a new folder within the system's temporary one.
func Make() (string, error) {
	dir, err := os.MkdirTemp("", "editbeam-")
	if err == nil {
		made.Store(dir, nil)
	}
	return dir, err
}

// Holds reports whether a path is within a folder that [Make] has returned.
func Holds(path string) bool {
	for dir := range made.Range {
		if strings.HasPrefix(path+"/", dir.(string)+"/") {
			return true
		}
	}
	return false
}

// Remove removes a folder with all in it. [RemoveAll] still knows it, since a
// worker that was stopped may yet put a last file there.
func Remove(dir string) {
	const attempts = 3 // a file that appears meanwhile fails one
	for range attempts {
		if os.RemoveAll(dir) == nil {
			return
		}
	}
}

// RemoveAll removes every folder that [Make] has returned.
func RemoveAll() {
	for dir := range made.Range {
		Remove(dir.(string))
	}
}
