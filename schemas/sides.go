package schemas

import "fmt"

// Side is one half of a pair that was made of two inputs.
type Side uint8

// The sides. The zero Side is neither.
const (
	LeftSide Side = 1 + iota
	RightSide
)

// Place is a row of an input file.
type Place struct {
	File string
	Row  int64 // counting from 1
}

func (p Place) String() string { return fmt.Sprintf("%s row %d", p.File, p.Row) }

// describePlaces names the rows of which a pair was made. One may be absent.
func describePlaces(places [2]Place) string {
	switch {
	case places[0].Row == 0:
		return places[1].String()
	case places[1].Row == 0:
		return places[0].String()
	}
	return places[0].String() + " and " + places[1].String()
}
