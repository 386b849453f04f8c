//go:build !purego

package simd

//go:noescape
func markJSONAVX2(marks *JSONMarks, s *byte, n int)
