// Package printer turns rows of any schema into text: a table, JSON Lines or CSV.
package printer

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/editbeam/editbeam/schemas"
)

// isText reports whether the values of a leaf are shown as they are stored.
func isText(f *schemas.Field) bool {
	switch f.Logical.Kind {
	case schemas.Decimal, schemas.UUID, schemas.Float16, schemas.Interval:
		return false
	default:
		return f.Type >= schemas.Bytes
	}
}

// AppendText appends a value of a leaf as text: numbers in decimal, times as in
// ISO 8601, and bytes as [schemas.AppendValid] writes them.
func AppendText(dst []byte, f *schemas.Field, value []byte) []byte {
	le := binary.LittleEndian
	switch kind := f.Logical.Kind; {
	case f.Type == schemas.Int64:
		return appendInteger(dst, f.Logical, int64(le.Uint64(value)))
	case f.Type == schemas.Double:
		return appendFloat(dst, math.Float64frombits(le.Uint64(value)), 64)
	case f.Type == schemas.Int32 && f.Logical.Unsigned:
		return appendInteger(dst, f.Logical, int64(le.Uint32(value)))
	case f.Type == schemas.Int32:
		return appendInteger(dst, f.Logical, int64(int32(le.Uint32(value))))
	case f.Type == schemas.Float:
		return appendFloat(dst, float64(math.Float32frombits(le.Uint32(value))), 32)
	case f.Type == schemas.Boolean:
		return strconv.AppendBool(dst, value[0] != 0)
	case f.Type == schemas.Int96:
		const julianEpoch = 2440588 // the day of 1970-01-01
		t := time.Unix((int64(le.Uint32(value[8:]))-julianEpoch)*86400, int64(le.Uint64(value)))
		return t.UTC().AppendFormat(dst, dateLayout+"T"+timeLayout)
	case kind == schemas.Decimal:
		n := new(big.Int).SetBytes(value)
		if len(value) > 0 && value[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(value))))
		}
		return appendDecimal(dst, n, f.Logical.Scale)
	case kind == schemas.UUID && len(value) == 16:
		return fmt.Appendf(dst, "%x-%x-%x-%x-%x", value[:4], value[4:6], value[6:8], value[8:10], value[10:])
	case kind == schemas.Float16 && len(value) == 2:
		return appendFloat(dst, half(le.Uint16(value)), 64)
	case kind == schemas.Interval && len(value) == 12:
		return fmt.Appendf(dst, "P%dM%dDT%.3fS", le.Uint32(value), le.Uint32(value[4:]), float64(le.Uint32(value[8:]))/1000)
	}
	return schemas.AppendValid(dst, value)
}

const dateLayout, timeLayout = "2006-01-02", "15:04:05.999999999"

func appendInteger(dst []byte, l schemas.Logical, n int64) []byte {
	switch l.Kind {
	case schemas.Decimal:
		return appendDecimal(dst, big.NewInt(n), l.Scale)
	case schemas.Date:
		return time.Unix(n*86400, 0).UTC().AppendFormat(dst, dateLayout)
	case schemas.Time, schemas.Timestamp:
		perSecond := int64(math.Pow10(l.Scale))
		t := time.Unix(n/perSecond, n%perSecond*(1e9/perSecond)).UTC()
		if l.Kind == schemas.Time {
			return t.AppendFormat(dst, timeLayout)
		}
		if dst = t.AppendFormat(dst, dateLayout+"T"+timeLayout); l.UTC {
			dst = append(dst, 'Z')
		}
		return dst
	default:
		if l.Unsigned {
			return strconv.AppendUint(dst, uint64(n), 10)
		}
		return strconv.AppendInt(dst, n, 10)
	}
}

func appendDecimal(dst []byte, n *big.Int, scale int) []byte {
	const maxScale = 1000 // beyond any database's, so that a damaged schema cannot ask for gigabytes of zeros
	if scale < 0 || scale > maxScale {
		return fmt.Appendf(dst, "%de%d", n, -scale)
	}
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	return append(dst, new(big.Rat).SetFrac(n, unit).FloatString(scale)...)
}

func appendFloat(dst []byte, f float64, bits int) []byte {
	switch size := math.Abs(f); {
	case size < 1e15 && f == math.Trunc(f):
		return strconv.AppendInt(dst, int64(f), 10)
	case size < 1e-6 || size >= 1e21:
		return strconv.AppendFloat(dst, f, 'e', -1, bits)
	}
	return strconv.AppendFloat(dst, f, 'f', -1, bits)
}

// half decodes an IEEE 754 number of 16 bits.
func half(h uint16) float64 {
	sign, exponent, fraction := 1-2*float64(h>>15), int(h>>10&31), float64(h&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
