//go:build !amd64 || purego

package simd

func alongAVX2(p *Probe, text *byte, starts *int32, verdicts *uint16, n, half int) {
	panic(absent)
}

func alongAVX512(p *Probe, text *byte, starts *int32, verdicts *uint16, n int) {
	panic(absent)
}

func acrossAVX2(group *ProbeGroup, text *byte, n int, verdicts *uint16) {
	panic(absent)
}

func acrossAVX512(group *ProbeGroup, text *byte, n int, verdicts *uint16) {
	panic(absent)
}
