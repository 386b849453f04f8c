// Package simd holds the inner loops. Each has a pure-Go twin that defines it,
// and on amd64 vector versions that give the same bits. The variant is chosen
// once, from the CPU; the purego build tag leaves the assembly out.
package simd

// Level is a set of instructions.
type Level int

// The levels, slowest first. AVX512 needs VBMI as well as F and BW, which
// leaves out the early CPUs that slow down when they use 512-bit registers.
const (
	Go Level = iota
	AVX2
	AVX512
)

var level = best

// Vectors reports whether vector instructions are in use.
func Vectors() bool { return level > Go }

func (l Level) String() string {
	return [...]string{"go", "avx2", "avx512"}[l]
}

// Levels yields each level that this CPU has, with that level in force. It is
// for tests, which must not run in parallel with it.
func Levels(yield func(Level) bool) {
	defer func() { level = best }()
	for level = Go; level <= best && yield(level); {
		level++
	}
}
