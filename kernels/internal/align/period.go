package align

// shorten gives a piece the skips that leave k to 4k periods of each periodic
// stretch of its runs, where k is the most edits that the piece can have. That
// keeps the distance, by Lemma 2.9 of Das, Gilbert, Hajiaghayi, Kociumaka and
// Saha, "Weighted Edit Distance Computation: Strings, Trees and Dyck".
//
// Longer periods than 2k do not matter: they hold lonely windows.
func shorten[S Symbol](a *Aligner, x []S, runs []run, p *Piece) {
	t := &a.cutter
	k := int(min(p.Bound/a.Costs.minEdit, int64(p.X1-p.X0)))
	first := len(t.skips)
	for _, r := range runs {
		if r.n <= 5*k || abs(r.y-r.x-(p.Y0-p.X0)) > k {
			continue
		}
		// A stretch worth shortening holds a whole sample of 4k symbols.
		s, done := x[r.x:r.x+r.n], 0
		for at := 0; at+4*k <= len(s); {
			t.borders = resize(t.borders, 4*k)
			q := Period(s[at:at+4*k], t.borders)
			if q > 2*k {
				at += 4 * k
				continue
			}
			from := at - commonSuffix(s[done:at], s[:at+q])
			to := at + q + commonPrefix(s[at:], s[at+q:])
			// Away from the ends, where the band may leave the stretch, k edits
			// must leave one period matched in a row.
			keep := (k+2)*q/2 + 2*k
			if t.script {
				// The script's edits stay this close to the ends of the stretch.
				keep = (2*k+1)*q + 2*k
			}
			if n := (to - from - 2*keep) / q * q; n > 0 {
				a.Taken.Periodic++
				t.skips = append(t.skips, Skip{X: r.x + from + keep, Y: r.y + from + keep, N: n, Period: q})
			}
			at, done = to, to
		}
	}
	p.Skips = t.skips[first:len(t.skips):len(t.skips)]
}

// Period returns the shortest period of s, which must not be empty. borders is
// working memory as long as s: borders[i] becomes the length of the longest proper
// prefix of s[:i+1] that is also its suffix.
func Period[T comparable](s []T, borders []int32) int {
	b := int32(0)
	borders[0] = 0
	for i := 1; i < len(s); i++ {
		for b > 0 && s[i] != s[b] {
			b = borders[b-1]
		}
		if s[i] == s[b] {
			b++
		}
		borders[i] = b
	}
	return len(s) - int(b)
}
