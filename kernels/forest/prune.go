package forest

// Prune makes dst a copy of f without some subtrees. It asks drop about each node
// that is not within a dropped one, in preorder. depth counts the node's
// ancestors, and position is the number in its step of a [Forest.Path], less one
// outside JSON.
//
// The paths of dst are those that its nodes had in f.
func (f *Forest) Prune(dst *Forest, drop func(v, depth, position int) bool) {
	type count struct{ passed, dropped int32 }
	type level struct {
		end       int
		all       count
		namesakes map[string]*count // as in a path, elements by label and texts under ""
	}
	dst.Reset()
	levels := []level{{end: f.Len()}}
	for v := 0; v < f.Len(); {
		l := &levels[len(levels)-1]
		c := &l.all
		if kind := f.kinds[v]; kind == Element || kind == Text {
			if c = l.namesakes[string(f.name(int32(v)))]; c == nil {
				if c = new(count); l.namesakes == nil {
					l.namesakes = map[string]*count{}
				}
				l.namesakes[string(f.name(int32(v)))] = c
			}
		}
		if c.passed++; drop(v, len(levels)-1, int(c.passed)-1+f.Omitted(v)) {
			c.dropped++
			v += f.Size(v)
		} else {
			dst.Open(f.kinds[v], f.Label(v))
			dst.omitted = append(dst.omitted, c.dropped+int32(f.Omitted(v)))
			levels = append(levels, level{end: v + f.Size(v)})
			v++
		}
		for len(levels) > 1 && levels[len(levels)-1].end == v {
			dst.Close()
			levels = levels[:len(levels)-1]
		}
	}
}

// Omitted returns how many of the siblings that count towards the path of node v,
// such as the items before it in an array, [Forest.Prune] has left out.
func (f *Forest) Omitted(v int) int {
	if v < len(f.omitted) {
		return int(f.omitted[v])
	}
	return 0
}
