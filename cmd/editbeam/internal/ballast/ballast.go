// Package ballast keeps the collector from running each time a small heap doubles,
// which would slow the start of the program and empty the pools of batches.
//
// It imports nothing, so that Go initialises it before the large libraries.
package ballast

// Bytes is never touched, so it takes no memory.
var Bytes []byte

func init() { Bytes = make([]byte, 48<<20) }
