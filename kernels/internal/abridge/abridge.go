// Package abridge shortens the paths of very deep nodes.
package abridge

import "strings"

// maxPath is the length past which a path loses its middle. Each edit of a
// chain a million nodes deep would otherwise carry megabytes.
const maxPath = 4096

// Path returns path, with "…" for its middle if it is too long.
func Path(path []byte) string {
	if len(path) <= maxPath {
		return string(path)
	}
	head, tail := string(path[:maxPath/2]), string(path[len(path)-maxPath/2:])
	return strings.ToValidUTF8(head, "") + "…" + strings.ToValidUTF8(tail, "")
}
