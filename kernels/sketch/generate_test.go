package sketch

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/hostile"
)

type generator struct {
	*rand.Rand
	letters []rune
}

func newGenerator(seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 9))}
	g.letters = []rune(pick(g, "ab", "ab", "ACGT", "ACGT", "abcdefghijklmnopqrstuvwxyz \n", "aжé👍", ""))
	for r := rune(0x4E00); len(g.letters) == 0 || g.letters[0] == 0x4E00 && r < 0x5400; r++ {
		g.letters = append(g.letters, r)
	}
	return g
}

func pick[T any](g *generator, from ...T) T { return from[g.IntN(len(from))] }

// between is uniform on a logarithmic scale.
func (g *generator) between(least, most int) int {
	return int(float64(least) * math.Pow(float64(most+1)/float64(least), g.Float64()))
}

func (g *generator) random(n int) []rune {
	s := make([]rune, n)
	for i := range s {
		s[i] = pick(g, g.letters...)
	}
	return s
}

// periodic repeats one block, which is up to a third of the text.
func (g *generator) periodic(n int) []rune {
	block := g.random(g.between(1, pick(g, 40, 1+n/3)))
	return slices.Repeat(block, n/len(block)+1)[:n]
}

// nearlyPeriodic has scattered faults, or is many short periodic stretches.
func (g *generator) nearlyPeriodic(n int) []rune {
	if g.IntN(2) == 0 {
		s := g.periodic(n)
		for range g.between(1, 1+n/50) {
			s[g.IntN(n)] = pick(g, g.letters...)
		}
		return s
	}
	var s []rune
	for longest := g.between(10, 3000); len(s) < n; {
		s = append(s, g.periodic(1+g.IntN(longest))...)
	}
	return s[:n]
}

// blocks draws from a few blocks, which may differ in one symbol only.
func (g *generator) blocks(n int) []rune {
	size, alike := g.between(2, 2+n/10), g.IntN(3) == 0
	blocks := [][]rune{g.random(size)}
	for range g.between(1, 30) {
		block := g.random(1 + g.IntN(2*size))
		if alike {
			block = slices.Clone(blocks[0])
			block[g.IntN(size)] = pick(g, g.letters...)
		}
		blocks = append(blocks, block)
	}
	var s []rune
	for len(s) < n {
		s = append(s, pick(g, blocks...)...)
	}
	return s[:n]
}

// morphic is a Fibonacci or Thue-Morse word: repetitive at every scale, and
// periodic at none.
func (g *generator) morphic(n int) []rune {
	a, b, fibonacci := g.letters[:1:1], g.letters[1:2:2], g.IntN(2) == 0
	for len(a) < n {
		if next := slices.Concat(a, b); fibonacci {
			a, b = next, a
		} else {
			a, b = next, slices.Concat(b, a)
		}
	}
	return a[:n]
}

// mutate makes at most so many edits: alone, in blocks and as moved blocks, and
// anywhere, side by side or at the very ends.
func mutate[T any](g *generator, s []T, edits int, fresh func(n int) []T) []T {
	s = slices.Clone(s)
	for at, style := 0, g.IntN(4); edits > 0; {
		near := min(max(at+g.IntN(41)-20, 0), len(s))
		if at = g.IntN(len(s) + 1); style > 1 {
			at = pick(g, at, at, near, 0, len(s), max(0, len(s)-1))
		}
		n := 1
		if style > 0 && g.IntN(3) == 0 {
			n += g.IntN(edits)
		}
		old := min(n, len(s)-at)
		switch kind := g.IntN(4); {
		case kind == 0:
			s = slices.Insert(s, at, fresh(n)...)
		case kind == 1:
			s = slices.Delete(s, max(0, at+old-n), at+old)
		case kind == 2 && 2*n <= edits:
			block := slices.Clone(s[at : at+old])
			s = slices.Delete(s, at, at+old)
			s, edits = slices.Insert(s, pick(g, g.IntN(len(s)+1), min(near, len(s))), block...), edits-n
		default:
			s = slices.Replace(s, at, at+old, fresh(n)...)
		}
		edits -= n
	}
	return s
}

// move moves one block, of any size, any distance.
func (g *generator) move(s []rune) []rune {
	n := g.between(1, 1+len(s)/3) % (len(s) + 1)
	at := g.IntN(len(s) - n + 1)
	rest := slices.Concat(s[:at], s[at+n:])
	return slices.Insert(rest, g.IntN(len(rest)+1), s[at:at+n]...)
}

// pair edits one copy of a text or both, by k edits in all, or now and then more.
func (g *generator) pair(s []rune, k int) (x, y []rune) {
	edits := pick(g, k, k, k, g.IntN(k+1), g.IntN(k+1), g.IntN(k+1), k+1, g.between(k+1, 40*k+2))
	left := pick(g, 0, 0, g.IntN(edits+1))
	x, y = mutate(g, s, left, g.random), mutate(g, s, edits-left, g.random)
	if g.IntN(16) == 0 {
		y = g.move(y)
	}
	if g.IntN(2) == 0 {
		return y, x
	}
	return x, y
}

// hostile returns the generator that all engines share, over g's letters.
func (g *generator) hostile() *hostile.Generator {
	return &hostile.Generator{Rand: g.Rand, Letters: strings.Split(string(g.letters), "")}
}

// hostileTable draws a table that sketches take: none of its edits is free.
func (g *generator) hostileTable() *costs.Table {
	for h := g.hostile(); ; {
		t := h.Table(false)
		if min(t.Insert, t.Delete, t.Substitute) > 0 && !slices.ContainsFunc(t.Rules, func(r costs.Rule) bool { return r.Cost == 0 }) {
			return t
		}
	}
}

// mildTable draws the costs from 1 to 4 that the manual's table of undecided
// pairs is measured under.
func (g *generator) mildTable() *costs.Table {
	cost := func() float64 { return pick(g, 1.0, 2, 3, 4) }
	t := &costs.Table{Insert: cost(), Delete: cost(), Substitute: cost()}
	side := func() []string { return pick(g, nil, []string{string(g.random(1))}, []string{string(g.random(1))}) }
	seen := map[string]bool{}
	for range g.IntN(10) {
		r := costs.Rule{From: side(), To: side(), Cost: cost()}
		if !slices.Equal(r.From, r.To) && !seen[r.String()] {
			t.Rules, seen[r.String()] = append(t.Rules, r), true
		}
	}
	return t
}

func openData(t testing.TB, name string) io.Reader {
	dir := os.Getenv("EDITBEAM_TESTDATA")
	if dir == "" {
		t.Skip("EDITBEAM_TESTDATA is not set")
	}
	f, err := os.Open(filepath.Join(dir, "data", name))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close() })
	r, err := gzip.NewReader(f)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

type revision struct{ ID, Left, Right string }

func readRevisions(t testing.TB) (all []revision) {
	for d := json.NewDecoder(openData(t, "revisions-text.jsonl.gz")); d.More(); {
		var r revision
		if err := d.Decode(&r); err != nil {
			t.Fatal(err)
		}
		all = append(all, r)
	}
	return all
}

func readGenome(t testing.TB) string {
	var genome strings.Builder
	lines := bufio.NewScanner(openData(t, "genome.fa.gz"))
	for lines.Scan() {
		if !strings.HasPrefix(lines.Text(), ">") {
			genome.WriteString(lines.Text())
		}
	}
	if err := lines.Err(); err != nil {
		t.Fatal(err)
	}
	return genome.String()
}
