//go:build !purego

package simd

//go:noescape
func alongAVX2(p *Probe, text *byte, starts *int32, verdicts *uint16, n, half int)

//go:noescape
func alongAVX512(p *Probe, text *byte, starts *int32, verdicts *uint16, n int)

//go:noescape
func acrossAVX2(group *ProbeGroup, text *byte, n int, verdicts *uint16)

//go:noescape
func acrossAVX512(group *ProbeGroup, text *byte, n int, verdicts *uint16)
