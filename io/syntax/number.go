package syntax

import (
	"bytes"
	"math/big"
	"strconv"
)

const (
	// A number is written out in full from 1e-6 up to 1e21, as in JavaScript.
	plainBelow, plainAbove = -6, 21

	// maxExponentDigits keeps the arithmetic on exponents, which is quadratic, quick.
	maxExponentDigits = 1000
)

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// digits returns the digits at i, of which there must be some.
func digits(doc []byte, i int) ([]byte, int, error) {
	end := i
	for isDigit(peek(doc, end)) {
		end++
	}
	if end == i {
		return nil, i, unexpected(doc, i, "a digit")
	}
	return doc[i:end], end, nil
}

// jsonNumber returns the one spelling that all numbers equal to the one at
// start have, and the offset after it.
func (p *Parser) jsonNumber(doc []byte, start int) (label []byte, i int, err error) {
	i = start
	if doc[i] == '-' {
		i++
	}
	sign := doc[start:i]
	var whole, fraction, exponent []byte
	if whole, i, err = digits(doc, i); err != nil {
		return nil, i, err
	}
	if len(whole) > 1 && whole[0] == '0' {
		return nil, i, errorAt(doc, start, "a number cannot start with 0")
	}
	if peek(doc, i) == '.' {
		if fraction, i, err = digits(doc, i+1); err != nil {
			return nil, i, err
		}
	}
	if peek(doc, i)|0x20 == 'e' {
		from := i + 1
		if i = from; peek(doc, i) == '+' || peek(doc, i) == '-' {
			i++
		}
		if exponent, i, err = digits(doc, i); err != nil {
			return nil, i, err
		}
		if len(exponent) > maxExponentDigits {
			return nil, i, errorAt(doc, from, "an exponent can have at most %d digits", maxExponentDigits)
		}
		exponent = doc[from:i]
	}
	if exponent == nil && whole[0] != '0' && len(whole) <= plainAbove && !bytes.HasSuffix(fraction, []byte("0")) {
		return doc[start:i], i, nil
	}

	all := append(append(p.buffer[:0], whole...), fraction...)
	significant := bytes.TrimLeft(all, "0")
	point := len(significant) - len(fraction)
	if significant = bytes.TrimRight(significant, "0"); len(significant) == 0 {
		return zeros[:1], i, nil
	}
	p.buffer = appendDecimal(append(all, sign...), significant, point, exponent)
	return p.buffer[len(all):], i, nil
}

var zeros = bytes.Repeat([]byte("0"), plainAbove)

// appendDecimal appends 0.significant times ten to the power point+exponent.
func appendDecimal(out, significant []byte, point int, exponent []byte) []byte {
	var huge *big.Int
	if exponent != nil {
		if e, err := strconv.ParseInt(string(exponent), 10, 32); err == nil {
			point += int(e)
		} else {
			huge, _ = new(big.Int).SetString(string(exponent), 10)
			huge.Add(huge, big.NewInt(int64(point-1)))
		}
	}
	switch n := len(significant); {
	case huge != nil || point <= plainBelow || point > plainAbove:
		out = append(out, significant[0])
		if n > 1 {
			out = append(append(out, '.'), significant[1:]...)
		}
		if huge == nil {
			huge = big.NewInt(int64(point - 1))
		}
		if out = append(out, 'e'); huge.Sign() > 0 {
			out = append(out, '+')
		}
		return huge.Append(out, 10)
	case point <= 0:
		return append(append(append(out, "0."...), zeros[:-point]...), significant...)
	case point < n:
		return append(append(append(out, significant[:point]...), '.'), significant[point:]...)
	default:
		return append(append(out, significant...), zeros[:point-n]...)
	}
}
