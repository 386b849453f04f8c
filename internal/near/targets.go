package near

// Targets are right texts that are ready to be compared with many left ones. The
// methods, and the two types below, are those of text.Targets, which this package
// may not import.
type Targets interface {
	InLanes() float64
	Matches(lefts []string, limits []Limit, found func(Match, error))
}

// Match is a pair within the bound.
type Match = struct {
	Left, Right          int
	Distance, Similarity float64
}

// Limit bounds the matches of one left text.
type Limit = struct{ MaxDistance, MinSimilarity float64 }

// namedTargets is [Targets] with names of its own for the two types.
type namedTargets[M ~Match, L ~Limit] interface {
	InLanes() float64
	Matches(lefts []string, limits []L, found func(M, error))
}

// Preparer turns the method Prepare of a text.Batch into that of a [Brute].
func Preparer[M ~Match, L ~Limit, T namedTargets[M, L]](prepare func(rights []string) T) func(rights []string) Targets {
	return func(rights []string) Targets { return renamed[M, L]{prepare(rights)} }
}

type renamed[M ~Match, L ~Limit] struct{ namedTargets[M, L] }

func (t renamed[M, L]) Matches(lefts []string, limits []Limit, found func(Match, error)) {
	var own []L
	if limits != nil {
		own = make([]L, len(limits))
	}
	for i, limit := range limits {
		own[i] = L(limit)
	}
	t.namedTargets.Matches(lefts, own, func(m M, err error) {
		found(Match(m), err)
		if left := Match(m).Left; own != nil { // found may have lowered the limit
			own[left] = L(limits[left])
		}
	})
}
