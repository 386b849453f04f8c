// Package release names the version of editbeam that is running.
package release

import "runtime/debug"

const module = "github.com/editbeam/editbeam"

// version is set by the linker, in deploy/release.sh.
var version string

// Version returns the version that the linker was given, or else the one that
// the go command recorded for this module, or else "(devel)".
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == module && m.Version != "" {
				return m.Version
			}
		}
	}
	return "(devel)"
}
