package lanes

import (
	"slices"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// coder turns texts into codes, by way of ids. The id of a byte or a code point is
// its value. Larger symbols are numbered by a dictionary, past those of the costs.
type coder struct {
	costs *Costs
	split symbols.Splitter

	codes []uint8  // by id; 0 if there is none
	given []uint32 // the ids whose codes were given out, in order
}

// dictionary holds the ids of symbols that the costs do not name. A nil one is
// enough for bytes and code points.
type dictionary map[string]uint32

// firstID is the first id in a dictionary. Below it, a larger symbol's id is its code.
const firstID = 256

// commonIDs covers the code points of up to three bytes.
const commonIDs = 1 << 16

func newCoder(c *Costs, split symbols.Splitter) coder {
	k := coder{costs: c, split: split, codes: make([]uint8, commonIDs)}
	// Only shortRunes looks ASCII up. It must not take the code of NUL for none.
	for id := range utf8.RuneSelf {
		k.codes[id] = uint8(id)
	}
	k.codes[0] = pad
	for name, code := range c.named {
		id := uint32(code)
		switch r, size := utf8.DecodeRuneInString(name); {
		case split.Unit == symbols.Byte:
			id = uint32(name[0])
		case split.Unit == symbols.CodePoint && size == 1:
			continue // not UTF-8, so no text has it
		case split.Unit == symbols.CodePoint:
			id = uint32(r)
		}
		k.set(id, code)
	}
	return k
}

func (k *coder) set(id uint32, code uint8) {
	if int(id) >= len(k.codes) {
		k.codes = slices.Grow(k.codes, int(id)+1-len(k.codes))[:id+1]
	}
	k.codes[id] = code
}

// appendIDs appends the ids of a clean text. It fails for a text that is too long
// or not UTF-8. New symbols are added to known if learn is set, and else share an id.
func (k *coder) appendIDs(ids []uint32, text string, known dictionary, learn bool) (_ []uint32, ok bool) {
	most := len(ids) + k.costs.longest
	switch unit := k.split.Unit; {
	case unit <= symbols.Byte && len(text) > utf8.UTFMax*k.costs.longest:
		return ids, false
	case unit == symbols.Byte:
		for i := range len(text) {
			ids = append(ids, uint32(text[i]))
		}
	case unit == symbols.CodePoint:
		for _, r := range text {
			if r == utf8.RuneError && !ok {
				if ok = utf8.ValidString(text); !ok {
					return ids, false
				}
			}
			ids = append(ids, uint32(r))
		}
	case k.split.Check(text) != nil:
		return ids, false
	default:
		for symbol := range k.split.All(text) {
			if ids = append(ids, k.id(symbol, known, learn)); len(ids) > most {
				break
			}
		}
	}
	return ids, len(ids) <= most
}

func (k *coder) id(symbol string, known dictionary, learn bool) uint32 {
	if len(symbol) == 1 {
		return uint32(symbol[0])
	}
	if code, ok := k.costs.named[symbol]; ok {
		return uint32(code)
	}
	id, ok := known[symbol]
	if !ok {
		if id = firstID + uint32(len(known)); learn {
			known[symbol] = id
		}
	}
	return id
}

// code returns the code of an id: 0 if it is not ASCII and has none yet, and pad
// if it can have none.
func (k *coder) code(id uint32) uint8 {
	switch {
	case id < utf8.RuneSelf:
		return uint8(id)
	case int(id) < len(k.codes):
		return k.codes[id]
	}
	return 0
}

// give gives out the next code, or returns pad if none is left.
func (k *coder) give(id uint32) uint8 {
	code := k.costs.firstFree + len(k.given)
	if code == absent {
		return pad
	}
	k.set(id, uint8(code))
	k.given = append(k.given, id)
	return uint8(code)
}

// keep takes back all but the first n codes that were given out.
func (k *coder) keep(n int) {
	codes := k.codes
	for _, id := range k.given[n:] {
		codes[id] = 0
	}
	k.given = k.given[:n]
}

// appendCodes appends the codes of ids, and fails if there are not enough.
func (k *coder) appendCodes(codes []byte, ids []uint32) ([]byte, bool) {
	for _, id := range ids {
		code := k.code(id)
		if code == 0 && id != 0 {
			code = k.give(id)
		}
		if code == pad {
			return codes, false
		}
		codes = append(codes, code)
	}
	return codes, true
}
