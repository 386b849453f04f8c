package near

// lists is a join of strings of one length with strings of another that is no
// greater. It reports each pair within k edits once, and may report others.
type lists struct {
	metric
	k    int
	a, b [][]uint32
	self bool // b is a, and only pairs with i < j are wanted

	// slack is how many times the work of comparing all pairs may be risked on
	// splitting, whose gain may not show until it has been done several times.
	slack float64

	// index, if set, keeps the segments or the deletions of a for its joins with other lists.
	index *segmentIndex

	found func(i, j int)
}

const fullSlack = 8

// The times, in nanoseconds, by which a method is chosen.
const (
	timePerPair     = 2.5
	timePerDeletion = 9
	timePerGram     = 4
	timePerSegment  = 30
)

func (l *lists) pairs() float64 {
	if l.self {
		return float64(len(l.a)) * float64(len(l.a)-1) / 2
	}
	return float64(len(l.a)) * float64(len(l.b))
}

// times estimates the time of comparing all pairs, of deleting, and of splitting
// without the joins of the parts.
func (l *lists) times() (compare, deleting, splitting float64) {
	m, n, k := len(l.a[0]), len(l.b[0]), l.k
	probes := float64(k+1) + float64(k*k-(m-n)*(m-n))/2
	if l.rigid {
		probes = float64(k + 1)
	}
	deleting = float64(len(l.a)) * choose(m, k)
	if !l.self {
		deleting += float64(len(l.b)) * choose(n, k-(m-n))
	}
	splitting = (float64(len(l.a)*(k+1))+float64(len(l.b))*probes)*timePerSegment + float64((len(l.a)+len(l.b))*m)
	if compare = l.comparing(); m > tinyString {
		compare += float64((len(l.a)+len(l.b))*m) * timePerGram
	}
	return compare, deleting * timePerDeletion, splitting
}

// comparing estimates the time of comparing the fingerprints of all pairs.
func (l *lists) comparing() float64 {
	if len(l.a[0]) > tinyString {
		return l.pairs() * timePerPair * (2 + float64(l.k)/2)
	}
	return l.pairs() * timePerPair * (1 + float64(l.k)/4)
}

// choose is the binomial coefficient, or a huge number.
func choose(n, k int) float64 {
	c := 1.0
	for i := 0; i < min(k, n-k) && c < 1e18; i++ {
		c = c * float64(n-i) / float64(i+1)
	}
	return c
}

// fewPairs reports whether a filter would take longer than it saves.
func fewPairs(a, b int) bool { return a*b <= a+b+2 }

// join picks the quickest method.
func (j *Joiner) join(l lists) {
	if fewPairs(len(l.a), len(l.b)) {
		j.everyPair(&l)
		return
	}
	if l.trim(); len(l.a[0]) <= l.k {
		j.everyPair(&l)
		return
	}
	compare, deleting, splitting := l.times()
	switch {
	case compare > 2*splitting && (deleting > 3*splitting || !l.oneIndex()) && j.split(&l, compare, deleting, splitting):
	case deleting < compare && choose(len(l.a[0]), l.k) <= indexKeys:
		j.delete(&l)
	default:
		j.compare(&l)
	}
}

func (j *Joiner) everyPair(l *lists) {
	for x := 0; x < len(l.a) && !j.stopped(len(l.b)); x++ {
		for y := l.firstPartner(x); y < len(l.b); y++ {
			l.found(x, y)
		}
	}
}

func (l *lists) firstPartner(i int) int {
	if l.self {
		return i + 1
	}
	return 0
}

// trim drops the prefix and the suffix that all strings have, which keeps their
// distances.
func (l *lists) trim() {
	first := l.a[0]
	prefix, suffix := len(first), len(first)
	for _, list := range [2][][]uint32{l.b, l.a} {
		for i := 0; i < len(list) && prefix+suffix > 0; i++ {
			s, n := list[i], 0
			for n < min(suffix, len(s)) && s[len(s)-1-n] == first[len(first)-1-n] {
				n++
			}
			prefix, suffix = commonPrefix(first[:prefix], s), n
		}
	}
	if suffix = min(suffix, len(l.b[0])-prefix); prefix+suffix == 0 {
		return
	}
	trimmed := func(list [][]uint32) [][]uint32 {
		out := make([][]uint32, len(list))
		for i, s := range list {
			out[i] = s[prefix : len(s)-suffix]
		}
		return out
	}
	if l.a = trimmed(l.a); l.self {
		l.b = l.a
	} else {
		l.b = trimmed(l.b)
	}
}
