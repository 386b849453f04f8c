package dyck

// Stack holds increasing positions as ranges, so that a deep nest takes little room.
type Stack struct {
	from, to int32 // the top range, which is empty only if the stack is
	below    [][2]int32
}

// Empty reports whether the stack is.
func (s *Stack) Empty() bool { return s.from == s.to }

// Top returns the last position.
func (s *Stack) Top() int32 { return s.to - 1 }

// Run counts the positions of the top range, which are consecutive.
func (s *Stack) Run() int32 { return s.to - s.from }

// Push adds a position.
func (s *Stack) Push(i int32) { s.PushRange(i, i+1) }

// PushRange adds the positions from one up to another, which must be greater.
func (s *Stack) PushRange(from, to int32) {
	if from != s.to {
		s.below, s.from = append(s.below, [2]int32{s.from, s.to}), from
	}
	s.to = to
}

// Pop removes the last position and returns it.
func (s *Stack) Pop() int32 {
	i := s.Top()
	s.Drop(1)
	return i
}

// Drop removes the last n positions, which are at most a [Stack.Run].
func (s *Stack) Drop(n int32) {
	s.to -= n
	if last := len(s.below) - 1; s.to == s.from && last >= 0 {
		s.from, s.to = s.below[last][0], s.below[last][1]
		s.below = s.below[:last]
	}
}

// cancel drops the last positions for as long as closers, in turn, match their
// brackets in syms. It returns how many did.
func (s *Stack) cancel(syms, closers []Sym) (matched int32) {
	for !s.Empty() {
		openers, rest := syms[s.from:s.to], closers[matched:]
		n, most := 0, min(len(openers), len(rest))
		for n < most && openers[len(openers)-1-n] == rest[n].Partner() {
			n++
		}
		s.Drop(int32(n))
		if matched += int32(n); n < len(openers) {
			break
		}
	}
	return matched
}
