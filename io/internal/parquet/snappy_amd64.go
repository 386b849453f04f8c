//go:build !purego

package parquet

// snappyElement is what a tag says of an element: its offset is base plus the
// next two bytes under mask. A literal has an offset that passes every check,
// and an element that takes care has one that fails.
type snappyElement struct{ mask, base, length, _ uint16 } //nolint:unused // the assembly reads it

var snappyElements = func() (all [256]snappyElement) { //nolint:unused // the assembly reads it
	for tag := range uint16(256) {
		e := snappyElement{length: tag>>2 + 1}
		switch tag & 3 {
		case 0:
			if e.length <= 60 {
				e.base = e.length
			}
		case 1:
			e = snappyElement{mask: 0xff, base: tag >> 5 << 8, length: tag>>2&7 + 4}
		case 2:
			e.mask = 0xffff
		}
		all[tag] = e
	}
	return all
}()

// snappyRun is [snappyRunGo] without a branch on the kind of element, which no
// processor can predict. It may stop sooner.
//
//go:noescape
func snappyRun(out, in []byte, at, end int) (newAt, used int)
