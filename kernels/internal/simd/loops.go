package simd

// Prefix returns the length of the longest common prefix of a and b.
func Prefix(a, b []byte) int {
	switch n := min(len(a), len(b)); {
	case level == Go || n < 32:
		return prefixGo(a, b)
	case level == AVX2 || n < 128:
		return prefixAVX2(&a[0], &b[0], n)
	default:
		return prefixAVX512(&a[0], &b[0], n)
	}
}

// Suffix returns the length of the longest common suffix of a and b.
func Suffix(a, b []byte) int {
	n := min(len(a), len(b))
	if level == Go || n < 32 {
		return suffixGo(a, b)
	}
	return suffixAVX2(&a[len(a)-n], &b[len(b)-n], n)
}

// ASCII returns the length of the longest prefix of s that is ASCII.
func ASCII(s []byte) int {
	if level == Go || len(s) < 32 {
		return asciiGo(s)
	}
	return asciiAVX2(&s[0], len(s))
}

// Sum adds up table[c] for each byte c of s.
func Sum(s []byte, table *[256]byte) int64 {
	n := len(s) &^ 63
	switch {
	case level == Go || n == 0:
		return sumGo(s, table)
	case level == AVX2:
		return sumAVX2(&s[0], n, table) + sumGo(s[n:], table)
	default:
		return sumAVX512(&s[0], n, table) + sumGo(s[n:], table)
	}
}

// Lookup sets out[i] to table[s[i]].
func Lookup(out []uint16, s []byte, table *[256]byte) {
	n := len(s) &^ 31
	switch out = out[:len(s)]; {
	case level == Go || n == 0:
		n = 0
	case level == AVX2:
		lookupAVX2(&out[0], &s[0], n, table)
	default:
		lookupAVX512(&out[0], &s[0], n, table)
	}
	lookupGo(out[n:], s[n:], table)
}

// Survive is the window test on 64 diagonals. It walks along x, which must not
// be empty, from its start or backward from its end. At position i it clears
// bit d of alive if y[i+d] differs from x[i], so y must be 63 longer than x. It
// stops when no bit is left, and returns the steps taken and the bits left.
func Survive(x, y []byte, backward bool, alive uint64) (steps int, left uint64) {
	_ = y[len(x)+62]
	if level == Go {
		return surviveGo(x, y, backward, alive)
	}
	i, stride := 0, 1
	if backward {
		i, stride = len(x)-1, -1
	}
	if level == AVX2 {
		return surviveAVX2(&x[i], &y[i], len(x), stride, alive)
	}
	return surviveAVX512(&x[i], &y[i], len(x), stride, alive)
}

// RowBytes is the size of the blocks in which [Row] works.
const RowBytes = 64

// Row advances a weighted band by one row: it raises each row[j] to the
// largest row[i]+gain[i] with i < j. The row must be a positive whole number
// of blocks, and the caller must know that no such sum overflows.
func Row[L Lane](row, gain []L) {
	_ = gain[len(row)-1]
	if level != Go {
		switch r := any(&row[0]).(type) {
		case *uint16:
			if g := any(&gain[0]).(*uint16); level == AVX2 {
				row16AVX2(r, g, len(row)*2)
			} else {
				row16AVX512(r, g, len(row)*2)
			}
			return
		case *uint32:
			if g := any(&gain[0]).(*uint32); level == AVX2 {
				row32AVX2(r, g, len(row)*4)
			} else {
				row32AVX512(r, g, len(row)*4)
			}
			return
		}
	}
	rowGo(row, gain)
}

const (
	// StripeRows is the most rows that one call of [Stripe] advances.
	StripeRows = 512
	// StripePad is the slack that [Stripe] needs around its columns, because
	// each of its 64-row words runs up to two columns behind the word above.
	StripePad = 16
)

// Match has a bit for each row of a stripe that holds one symbol.
type Match [StripeRows / 64]uint64

// Delta is a cell of the unit-cost table minus its left neighbour.
type Delta uint16

// The deltas other than zero.
const (
	Up   Delta = 1
	Down Delta = 1 << 8
)

// Stripe advances a row of the unit-cost table by rows rows, with Myers' bit
// vectors. The column left of the first is taken to grow by 1 in each row.
//
// y holds the columns' symbols and then StripePad more; all must index eq.
// deltas holds the columns' deltas with StripePad scratch entries on each side.
func Stripe(eq []Match, y []uint32, deltas []Delta, rows int) {
	columns := len(y) - StripePad
	_ = deltas[columns+2*StripePad-1]
	if level == Go {
		stripeGo(eq, y, deltas[:columns+2*StripePad], rows)
		return
	}
	lag := (rows - 1) / 64
	var bottom Match
	bottom[lag] = 1 << ((rows - 1) % 64)
	if level == AVX512 {
		lag *= 2 // its lanes are two columns apart
	}
	switch in, out := &deltas[StripePad], &deltas[StripePad-lag]; {
	case level == AVX512:
		stripeAVX512(&eq[0][0], &y[0], in, out, columns+lag, &bottom)
	case lag < 4:
		stripeAVX2(&eq[0][0], &y[0], in, out, columns+lag, &bottom)
	default:
		stripePairAVX2(&eq[0][0], &y[0], in, out, columns+lag, &bottom)
	}
}
