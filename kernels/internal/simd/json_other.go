//go:build !amd64 || purego

package simd

func markJSONAVX2(*JSONMarks, *byte, int) {
	panic(absent)
}
