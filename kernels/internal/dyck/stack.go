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

// Push adds a position.
func (s *Stack) Push(i int32) {
	if i != s.to {
		s.below, s.from = append(s.below, [2]int32{s.from, s.to}), i
	}
	s.to = i + 1
}

// Pop removes the last position and returns it.
func (s *Stack) Pop() int32 {
	s.to--
	i, n := s.to, len(s.below)-1
	if i == s.from && n >= 0 {
		s.from, s.to, s.below = s.below[n][0], s.below[n][1], s.below[:n]
	}
	return i
}
