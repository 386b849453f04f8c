package schemas

import "slices"

// KernelVersion is the version of the kernels that kernelize writes. The
// settings in its manifest hold it.
const KernelVersion = 1

// StatusReduced is the status of a pair of which a kernel was stored.
const StatusReduced = "reduced"

// The counters of kernelize, for the pairs of each sort that it was given.
const (
	CounterTexts = "texts"
	CounterTrees = "trees"
)

// Kernels returns the columns of the result of kernelize, without the kept ones.
func Kernels() []Field {
	return slices.Concat(
		[]Field{TextField("id", Required), TextField("status", Required), TextField("as", Optional)},
		sizeFields(),
		[]Field{{Name: "kernel", Repetition: Optional, Type: Bytes}, TextField("error", Optional)},
	)
}
