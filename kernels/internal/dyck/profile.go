package dyck

import "sort"

// profile is a string's outline: its slopes, from left to right, and then an
// empty one at its end. A deep nest has few.
type profile []slope

// slope is a maximal stretch of openers or of closers.
type slope struct {
	from, to int32
	closes   bool
	before   unmatched // of s[:from]
	after    unmatched // of s[to:]
}

// unmatched counts the brackets that a string leaves when kinds are ignored.
type unmatched struct{ closers, openers int32 }

// then returns what two strings leave, one after the other.
func (u unmatched) then(v unmatched) unmatched {
	matched := min(u.openers, v.closers)
	return unmatched{u.closers + v.closers - matched, u.openers + v.openers - matched}
}

func (u unmatched) total() int64 { return int64(u.closers) + int64(u.openers) }

// part returns what n brackets of the slope leave.
func (sl *slope) part(n int32) unmatched {
	if sl.closes {
		return unmatched{closers: n}
	}
	return unmatched{openers: n}
}

// SlopeLength counts the openers, or the closers, that s starts with.
func SlopeLength(s []Sym) int {
	first, n := s[0], 1
	for rest := s[n:]; len(rest) >= 4 && ((rest[0]^first)|(rest[1]^first)|(rest[2]^first)|(rest[3]^first))&1 == 0; rest = rest[4:] {
		n += 4
	}
	for n < len(s) && (s[n]^first)&1 == 0 {
		n++
	}
	return n
}

// outline counts the slopes of s, and returns what it leaves, without the memory
// of a profile.
func outline(s []Sym) (slopes int, u unmatched) {
	for ; len(s) > 0; slopes++ {
		n, sl := SlopeLength(s), slope{closes: s[0].Closes()}
		u, s = u.then(sl.part(int32(n))), s[n:]
	}
	return slopes, u
}

func newProfile(s []Sym) profile {
	p := make(profile, 0, 8)
	var u, v unmatched
	for from := 0; from < len(s); {
		to := from + SlopeLength(s[from:])
		sl := slope{from: int32(from), to: int32(to), closes: s[from].Closes(), before: u}
		p, u, from = append(p, sl), u.then(sl.part(sl.to-sl.from)), to
	}
	p = append(p, slope{from: int32(len(s)), to: int32(len(s)), before: u})
	for n := len(p) - 1; n >= 0; n-- {
		p[n].after, v = v, p[n].part(p[n].to-p[n].from).then(v)
	}
	return p
}

// around returns what s[:i] and s[i:] leave.
func (p profile) around(i int) (before, after unmatched) {
	sl := &p[sort.Search(len(p)-1, func(n int) bool { return int(p[n].to) > i })]
	return sl.before.then(sl.part(int32(i) - sl.from)), sl.part(sl.to - int32(i)).then(sl.after)
}
