package dyck

import (
	"unsafe"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// reach is what a bound allows a solution to do.
type reach struct {
	faults int // faults, those that change the height counted by bracket
	slack  int // difference in height between the brackets of a pair
}

func (c *Costs) reach(bound int64, n int) reach {
	return reach{count(bound, c.perFault, n), count(bound, c.perHeight, n)}
}

// margin is how far from a trapezoid's corners a bracket must be for its
// partner to be in the trapezoid too.
func (r reach) margin() int { return r.slack + 3 }

// trapezoid has the openers s[a:a+len(x)] and the closers s[d-len(x):d], and
// nothing between them is lower than they are. x and y are the two sides from
// the outside inwards, both as openers.
type trapezoid struct {
	a, d int
	x, y []Sym
}

// trapezoids returns the maximal trapezoids that are at least tall high.
func trapezoids(s []Sym, p profile, tall int) []trapezoid {
	if len(s) < 2*tall {
		return nil
	}
	var found []trapezoid
	var open [][2]int // slopes of openers, less what closers have taken
	for _, sl := range p[:len(p)-1] {
		i, end := int(sl.from), int(sl.to)
		if !sl.closes {
			open = append(open, [2]int{i, end})
			continue
		}
		for i < end && len(open) > 0 {
			top := &open[len(open)-1]
			height := min(top[1]-top[0], end-i)
			top[1], i = top[1]-height, i+height
			if height >= tall {
				y := make([]Sym, height)
				for n, closer := range s[i-height : i] {
					y[height-1-n] = closer.Partner()
				}
				found = append(found, trapezoid{top[1], i, s[top[1] : top[1]+height], y})
			}
			if top[0] == top[1] {
				open = open[:len(open)-1]
			}
		}
	}
	return found
}

const symBytes = int(unsafe.Sizeof(None))

func asBytes(s []Sym) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*symBytes)
}

// Most comparisons fail within a few brackets, so they start without vectors.
const scalarTries = 4

func commonPrefix(x, y []Sym) int {
	for n := range scalarTries {
		if n == len(x) || n == len(y) || x[n] != y[n] {
			return n
		}
	}
	return simd.Prefix(asBytes(x), asBytes(y)) / symBytes
}

func commonSuffix(x, y []Sym) int {
	for n := range scalarTries {
		if n == len(x) || n == len(y) || x[len(x)-1-n] != y[len(y)-1-n] {
			return n
		}
	}
	return simd.Suffix(asBytes(x), asBytes(y)) / symBytes
}

// run says that x[from:to] equals y[from+shift:to+shift].
type run struct{ from, to, shift int }

// runs covers the trapezoid, but for its margins, with long matches that overlap
// on neither side. Any will do: they need not be part of a solution. It also
// counts stretches of x that match nowhere, each of which must hold a fault,
// and stops when there are too many.
func (t *trapezoid) runs(r reach) (found []run, faults int) {
	end, yEnd := len(t.x)-r.margin(), 0
	probe := 4*r.slack + 8 // two shifts that match this far differ by a period
	for at := r.margin(); at < end && faults <= r.faults; {
		ahead := t.x[at:min(at+probe, end)]
		length, shift := 0, 0
		for d := -r.slack; d <= r.slack && length < len(ahead); d++ {
			if n := commonPrefix(ahead, t.y[at+d:]); n > length {
				length, shift = n, d
			}
		}
		next := at + length + 1
		if length < len(ahead) {
			faults++
		} else {
			length = commonPrefix(t.x[at:end], t.y[at+shift:])
			next = at + length
		}
		if from := max(at, yEnd-shift); from < at+length {
			found, yEnd = append(found, run{from, at + length, shift}), at+length+shift
		}
		at = next
	}
	return found, faults
}
