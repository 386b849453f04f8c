package simd

const (
	// ProbeRows is the length of the longest probe.
	ProbeRows = 32
	// ProbeKeys is how many symbols a probe tells apart: it sees only the low
	// five bits of a byte.
	ProbeKeys = 32
	// ProbeLanes is the number of searches that [Along] and [Across] run at once.
	ProbeLanes = 16
	// ProbeSteps is the number of symbols for which they give one verdict.
	ProbeSteps = 16
)

// Probe is a short pattern and an allowance of unit edits, ready for Myers'
// bit-vector search. Its rows are the top bits of a word, so that the last is
// always bit 31, and the unused rows match everything.
type Probe struct {
	eq    [ProbeKeys]uint32
	rows  uint32 // the bits in use
	score int32  // the length, less the allowance, less 1: negative at a hit
}

// NewProbe returns the probe for 1 to ProbeRows symbols.
func NewProbe(pattern []byte, edits int) Probe {
	unused := ProbeRows - len(pattern)
	p := Probe{rows: ^uint32(0) << unused, score: int32(len(pattern) - edits - 1)}
	for key := range p.eq {
		p.eq[key] = ^p.rows
	}
	for i, c := range pattern {
		p.eq[c%ProbeKeys] |= 1 << (unused + i)
	}
	return p
}

// Hits searches the first 64 symbols of text or fewer. Bit j of the result is
// set if a substring that ends with text[j] is within the probe's allowance.
func (p *Probe) Hits(text []byte) (hits uint64) {
	text = text[:min(len(text), 64)]
	c := column{plus: p.rows, score: p.score}
	for _, symbol := range text {
		c = c.next(p.eq[symbol%ProbeKeys])
		hits = hits>>1 | uint64(int64(c.score))&(1<<63)
	}
	return hits >> (64 - len(text))
}

// column is one column of the unit-cost table: the rows that are one more and
// one less than the row above, and the score of the last.
type column struct {
	plus, minus uint32
	score       int32
}

func (c column) next(eq uint32) column {
	across := (eq&c.plus + c.plus) ^ c.plus | eq
	up, down := c.minus|^(across|c.plus), c.plus&across
	eq |= c.minus
	return column{down<<1 | ^(eq | up<<1), up << 1 & eq, c.score + int32(up>>31) - int32(down>>31)}
}

// ProbeGroup holds ProbeLanes probes side by side. Lanes that were never set
// give verdicts that mean nothing, and may differ between levels.
type ProbeGroup struct {
	eq    [ProbeKeys][ProbeLanes]uint32
	rows  [ProbeLanes]uint32
	score [ProbeLanes]int32
}

// Set puts a probe in a lane.
func (g *ProbeGroup) Set(lane int, p *Probe) {
	for key, eq := range p.eq {
		g.eq[key][lane] = eq
	}
	g.rows[lane], g.score[lane] = p.rows, p.score
}

// ProbeTime is roughly how many nanoseconds [Along] and [Across] take for one
// symbol in one lane.
func ProbeTime() float64 {
	return [...]float64{Go: 2.5, AVX2: 0.5, AVX512: 0.2}[level]
}

// Along searches ProbeLanes stretches of one text for one probe. Lane l starts
// at text[l*stride] and reads ProbeSteps symbols for each verdict, setting bit l
// of the verdict if a hit ends among them. There must be a verdict, and the
// text must be shorter than 2³¹.
func Along(p *Probe, text []byte, stride int, verdicts []uint16) {
	_ = text[(ProbeLanes-1)*stride+len(verdicts)*ProbeSteps-1]
	var starts [ProbeLanes]int32
	for lane := range starts {
		starts[lane] = int32(lane * stride)
	}
	switch level {
	case AVX512:
		alongAVX512(p, &text[0], &starts[0], &verdicts[0], len(verdicts))
	case AVX2:
		alongAVX2(p, &text[0], &starts[0], &verdicts[0], len(verdicts), 0)
		alongAVX2(p, &text[0], &starts[0], &verdicts[0], len(verdicts), 1)
	default:
		alongGo(p, text, stride, verdicts)
	}
}

// Across searches one text, which must not be empty, for a group of probes. It
// gives a verdict for every ProbeSteps symbols and one for any rest, setting bit
// l if a hit of lane l ends among them.
func Across(g *ProbeGroup, text []byte, verdicts []uint16) {
	verdicts = verdicts[:(len(text)+ProbeSteps-1)/ProbeSteps]
	switch level {
	case AVX512:
		acrossAVX512(g, &text[0], len(text), &verdicts[0])
	case AVX2:
		acrossAVX2(g, &text[0], len(text), &verdicts[0])
	default:
		acrossGo(g, text, verdicts)
	}
}

func alongGo(p *Probe, text []byte, stride int, verdicts []uint16) {
	clear(verdicts)
	for lane := range ProbeLanes {
		laneGo(p, text[lane*stride:][:len(verdicts)*ProbeSteps], lane, verdicts)
	}
}

func acrossGo(g *ProbeGroup, text []byte, verdicts []uint16) {
	clear(verdicts)
	for lane := range ProbeLanes {
		p := Probe{rows: g.rows[lane], score: g.score[lane]}
		if p.rows == 0 {
			continue
		}
		for key := range p.eq {
			p.eq[key] = g.eq[key][lane]
		}
		laneGo(&p, text, lane, verdicts)
	}
}

func laneGo(p *Probe, text []byte, lane int, verdicts []uint16) {
	c := column{plus: p.rows, score: p.score}
	for j, symbol := range text {
		if c = c.next(p.eq[symbol%ProbeKeys]); c.score < 0 {
			verdicts[j/ProbeSteps] |= 1 << lane
		}
	}
}
