// Package micro converts between decimal costs and the whole millionths in
// which they are added.
package micro

import (
	"math"
	"strconv"
	"strings"
)

// One is a cost of 1.
const One = 1_000_000

// Round returns c in millionths, for 0 <= c < 9e12. It rounds c's shortest
// decimal form, halves upwards, so that 0.0000005 rounds as it was typed and
// not as the binary fraction just below it.
func Round(c float64) int64 {
	if c == math.Trunc(c) {
		return int64(c) * One
	}
	_, fraction, _ := strings.Cut(strconv.FormatFloat(c, 'f', -1, 64), ".")
	fraction += "0000000"
	n := int64(c)
	for _, digit := range fraction[:6] {
		n = n*10 + int64(digit-'0')
	}
	if fraction[6] >= '5' {
		n++
	}
	return n
}

// Float returns the float64 nearest to n millionths, for n below 2⁵³.
func Float(n int64) float64 {
	return float64(n) / One
}
