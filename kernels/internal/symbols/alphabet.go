package symbols

import (
	"slices"
	"unicode/utf8"
)

// everyByte holds the names of the codes that stand for themselves.
var everyByte = func() string {
	all := make([]byte, 256)
	for c := range all {
		all[c] = byte(c)
	}
	return string(all)
}()

// Alphabet numbers the symbols of one pair. A symbol that is one ASCII byte is
// its own code, as is any byte under the Byte unit; the others get the next
// free code. It keeps the strings that it is given until it is reset.
type Alphabet struct {
	// Class gives the cost class of each code in use.
	Class []int32

	classOf map[string]int32
	fixed   int      // the codes below this stand for themselves
	names   []string // of the others
	byName  index
	byRune  []uint32 // 0 for a code point without a code
	runes   []rune   // those with one
}

// NewAlphabet takes the cost class of each symbol that is not of class 0.
func NewAlphabet(unit Unit, classOf map[string]int32) *Alphabet {
	a := &Alphabet{classOf: classOf, fixed: utf8.RuneSelf}
	if unit == Byte {
		a.fixed = 256
	}
	a.Class = make([]int32, a.fixed)
	for name, class := range classOf {
		if len(name) == 1 && int(name[0]) < a.fixed {
			a.Class[name[0]] = class
		}
	}
	return a
}

// Reset forgets the codes that were given out.
func (a *Alphabet) Reset() {
	if len(a.names) > 0 {
		a.forget()
	}
}

func (a *Alphabet) forget() {
	a.byName.reset()
	for _, r := range a.runes {
		a.byRune[r] = 0
	}
	clear(a.names)
	a.Class, a.names, a.runes = a.Class[:a.fixed], a.names[:0], a.runes[:0]
}

// Fixed is the number of codes that stand for themselves.
func (a *Alphabet) Fixed() int { return a.fixed }

// Name returns the symbol that has this code.
func (a *Alphabet) Name(code uint32) string {
	if int(code) < a.fixed {
		return everyByte[code : code+1]
	}
	return a.names[int(code)-a.fixed]
}

// Code returns the code of a symbol.
func (a *Alphabet) Code(symbol string) uint32 { return a.codeAt(symbol, len(symbol)) }

// Add gives the next free code to a symbol that is known to have none, without
// making it known to [Alphabet.Code].
func (a *Alphabet) Add(symbol string) uint32 {
	a.Class, a.names = append(a.Class, a.classOf[symbol]), append(a.names, symbol)
	return uint32(len(a.Class) - 1)
}

// addRune is Add for a code point, whose encoding is symbol.
func (a *Alphabet) addRune(r rune, symbol string) uint32 {
	if int(r) >= len(a.byRune) {
		a.byRune = slices.Grow(a.byRune, int(r)+1-len(a.byRune))[:r+1]
	}
	a.byRune[r], a.runes = a.Add(symbol), append(a.runes, r)
	return a.byRune[r]
}
