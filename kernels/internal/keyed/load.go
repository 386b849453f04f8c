package keyed

import (
	"bytes"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// MaxDepth is the deepest nesting of objects and arrays, since the solver
// recurses. It is that of encoding/json.
const MaxDepth = 10_000

// The errors of [Check].
var (
	ErrDepth    = fmt.Errorf("the keyed distance takes objects and arrays nested at most %d deep", MaxDepth)
	errNotJSON  = errors.New("the keyed distance is for JSON and YAML")
	errUnsorted = errors.New("the keyed distance needs the members of objects sorted by key")
)

// Check reports why a forest is not that of a JSON document with sorted members.
// It also returns the objects in which a key repeats.
func Check(f *forest.Forest) (repeating []int, err error) {
	if f.Len() > 0 && (f.Size(0) < f.Len() || f.Kind(0) == forest.Key) {
		return nil, errNotJSON
	}
	var ends []int
	for v := range f.Len() {
		kind, end := f.Kind(v), v+f.Size(v)
		for len(ends) > 0 && ends[len(ends)-1] <= v {
			ends = ends[:len(ends)-1]
		}
		switch {
		case kind == forest.Object || kind == forest.Array:
			if ends = append(ends, end); len(ends) > MaxDepth {
				return nil, ErrDepth
			}
		case kind == forest.Key && end > v+1 && v+1+f.Size(v+1) == end, isScalar(kind) && end == v+1:
		default:
			return nil, errNotJSON
		}
		repeats := false
		for before, child := -1, v+1; child < end; before, child = child, child+f.Size(child) {
			if (f.Kind(child) == forest.Key) != (kind == forest.Object) {
				return nil, errNotJSON
			} else if kind == forest.Object && before >= 0 {
				order := bytes.Compare(f.Label(before), f.Label(child))
				if repeats = repeats || order == 0; order > 0 {
					return nil, errUnsorted
				}
			}
		}
		if repeats {
			repeating = append(repeating, v)
		}
	}
	return repeating, nil
}

// side is a tree, and what is known of the subtree of each node.
type side struct {
	*forest.Forest
	price    func(nodecost.Tariff) int64 // of deleting a node of left, or inserting one of right
	cheapest int64                       // the least price, lowered so that a price for each node cannot overflow

	codes []int32 // equal for equal subtrees, on either side
	gaps  []int64 // the sum of the prices
	// floors holds the least that must be paid for the nodes that have no equal
	// at their place on the other side.
	floors []int64
}

// shed is the least cost of having so many nodes more than the other side.
func (d *side) shed(nodes int) int64 { return int64(max(nodes, 0)) * d.cheapest }

// Load takes the next pair, which must have passed [Check].
func (s *Solver) Load(left, right *forest.Forest) {
	c := s.Prices.Costs
	if s.relabel == nil {
		s.relabel, s.greedy = c.LeastRelabel(forest.String), len(c.GapLabels()) == 0
	}
	s.known = map[[2]int32]known{}
	s.left.Forest, s.left.price, s.left.cheapest = left, c.Delete, min(c.MinDelete, inf/int64(left.Len()+1))
	s.right.Forest, s.right.price, s.right.cheapest = right, c.Insert, min(c.MinInsert, inf/int64(right.Len()+1))
	s.number()
	s.setFloors()
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// mix adds a number to a hash.
func mix(hash, n uint64) uint64 {
	high, low := bits.Mul64(hash^n, 0x9E3779B97F4A7C15)
	return high ^ low + 1
}

// tableSize returns a power of two with room for n entries, at most three quarters full.
func tableSize(n int) int { return 1 << bits.Len(uint(n+n/3)) }

// number sets the codes and the gaps, from the leaves up.
func (s *Solver) number() {
	s.Prices.Reset()
	sides, codes := [2]*side{&s.left, &s.right}, int32(0)
	// The table holds a node with each code, as 2*node + side + 1.
	table := make([]int32, tableSize(s.left.Len()+s.right.Len()))
	for i, d := range sides {
		d.codes, d.gaps = resize(d.codes, d.Len()), resize(d.gaps, d.Len())
		for v := d.Len() - 1; v >= 0; v-- {
			kind, label := d.Kind(v), d.Label(v)
			tariff := s.Prices.Costs.Tariff(kind, label)
			hash, gap := mix(xxh3.Hash(label), uint64(kind)), d.price(tariff)
			for child := v + 1; child < v+d.Size(v); child += d.Size(child) {
				hash, gap = mix(hash, uint64(d.codes[child])), min(gap+d.gaps[child], inf)
			}
			for d.gaps[v] = gap; ; hash++ {
				slot := &table[hash&uint64(len(table)-1)]
				if *slot == 0 {
					*slot, d.codes[v] = int32(2*v+i+1), codes
					codes++
					s.Prices.Add(kind, tariff, symbols.View(label))
					break
				}
				if other, w := sides[(*slot-1)%2], int(*slot-1)/2; equal(d, v, other, w) {
					d.codes[v] = other.codes[w]
					break
				}
			}
		}
	}
}

// equal compares two subtrees whose children have their codes.
func equal(a *side, v int, b *side, w int) bool {
	if a.Size(v) != b.Size(w) || !nodecost.Match(a.Forest, v, b.Forest, w) {
		return false
	}
	for child := 1; child < a.Size(v); child += a.Size(v + child) {
		if a.codes[v+child] != b.codes[w+child] {
			return false
		}
	}
	return true
}

// setFloors finds the nodes that cannot be matched. The place of a node is the
// labels from the root down to it, without the indexes of arrays, and only nodes
// of one place match. Places are hashed: a collision only lowers a floor.
func (s *Solver) setFloors() {
	sides := [2]*side{&s.left, &s.right}
	var places [2]placeSet
	for i, d := range sides {
		d.floors, places[i] = resize(d.floors, d.Len()), make(placeSet, tableSize(d.Len()))
		clear(d.floors)
		for v := range d.Len() { // floors holds the places for now, and at first that of the parent
			place := mix(uint64(d.floors[v]), xxh3.Hash(d.Label(v)))
			if !isScalar(d.Kind(v)) { // a graded "1" turns into 1 for nothing
				place = mix(place, uint64(d.Kind(v)))
			}
			*places[i].slot(place), d.floors[v] = fingerprint(place), int64(place)
			for child := v + 1; child < v+d.Size(v); child += d.Size(child) {
				d.floors[child] = int64(place)
			}
		}
	}
	for i, d := range sides {
		for v := d.Len() - 1; v >= 0; v-- {
			switch alone := *places[1-i].slot(uint64(d.floors[v])) == 0; {
			case alone && isScalar(d.Kind(v)):
				d.floors[v] = min(d.gaps[v], s.relabel(d.Label(v)))
			case alone:
				d.floors[v] = d.gaps[v]
			default:
				d.floors[v] = 0
				for child := v + 1; child < v+d.Size(v); child += d.Size(child) {
					d.floors[v] = min(d.floors[v]+d.floors[child], inf)
				}
			}
		}
	}
}

// placeSet is a hash table of the fingerprints of places.
type placeSet []uint32

func fingerprint(place uint64) uint32 { return uint32(place>>32) | 1 }

// slot returns where a place is, or else the empty slot where it would go.
func (set placeSet) slot(place uint64) *uint32 {
	for i := place; ; i++ {
		if slot := &set[i&uint64(len(set)-1)]; *slot == 0 || *slot == fingerprint(place) {
			return slot
		}
	}
}
