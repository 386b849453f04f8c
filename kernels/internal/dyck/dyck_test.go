package dyck

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/tests/oracle"
)

var rounds = flag.Int("rounds", 1, "multiplies the number of random trials")

const (
	kinds     = 3
	unbounded = 1 << 53
)

// families make random prices of each sort that takes a path of its own.
var families = []struct {
	name    string
	cancels bool // always
	prices  func(*rand.Rand) Prices
}{
	{"unit", true, func(*rand.Rand) Prices { return flat(1, 1, 1, 1) }},
	{"dear flips", true, func(*rand.Rand) Prices { return flat(1, 1, 1, 2) }},
	{"flat", true, func(r *rand.Rand) Prices {
		substitute := 2 + r.Int64N(5)
		return flat(2+r.Int64N(5), 2+r.Int64N(5), substitute, substitute<<r.IntN(2))
	}},
	{"flat and hostile", true, func(r *rand.Rand) Prices {
		pick := hostileCosts(r)
		substitute := pick()
		return flat(pick(), pick(), substitute, substitute)
	}},
	{"skewmetric", true, skewmetric},
	{"arbitrary", false, func(r *rand.Rand) Prices {
		pick := hostileCosts(r)
		return everyRule(func(_, _ Sym) int64 { return pick() })
	}},
	{"a few rules", false, func(r *rand.Rand) Prices {
		p := flat(2+r.Int64N(3), 2+r.Int64N(3), 3, 6)
		p.Kinds, p.Rules = 1, map[[2]Sym]int64{}
		for range 2 {
			if from, to := Sym(r.IntN(3))-1, Sym(r.IntN(3))-1; from != to {
				p.Rules[[2]Sym{from, to}] = 1 + r.Int64N(12)
			}
		}
		return p
	}},
}

// hostileCosts draws from one palette, in millionths.
func hostileCosts(r *rand.Rand) func() int64 {
	palette := (&hostile.Generator{Rand: r}).Palette()
	return func() int64 { return int64(min(math.Round(palette()*1e6), inf)) }
}

func flat(insert, del, substitute, flip int64) Prices {
	return Prices{Insert: insert, Delete: del, Substitute: substitute, Flip: flip, Endless: true}
}

func everyRule(cost func(from, to Sym) int64) Prices {
	p := Prices{Kinds: kinds, Rules: map[[2]Sym]int64{}}
	for from := range Sym(2*kinds + 1) {
		for to := range Sym(2*kinds + 1) {
			if from != to {
				p.Rules[[2]Sym{from - 1, to - 1}] = cost(from-1, to-1)
			}
		}
	}
	return p
}

// skewmetric closes random skew-symmetric costs under the triangle inequality.
func skewmetric(r *rand.Rand) Prices {
	const n = 2 * kinds // and n stands for None
	var w [n + 1][n + 1]int64
	bar := func(x int) int { return min(x^1, n) }
	for x := range w {
		for y := range w {
			if x != y {
				w[x][y] = 3 + r.Int64N(6)
				w[bar(y)][bar(x)] = w[x][y]
			}
		}
	}
	for via := range w {
		for x := range w {
			for y := range w {
				w[x][y] = min(w[x][y], w[x][via]+w[via][y])
			}
		}
	}
	return everyRule(func(from, to Sym) int64 { return w[min(from, n)][min(to, n)] })
}

func distance(by func([]int, int, func(int, int) int64, int64) int64, p Prices, s []Sym) int64 {
	plain := make([]int, len(s))
	for i, x := range s {
		plain[i] = int(x)
	}
	n := kinds
	if p.Endless {
		n++
	}
	return by(plain, n, func(from, to int) int64 { return p.Edit(Sym(from), Sym(to)) }, inf)
}

func cancel(s []Sym) (kept []Sym) {
	for _, x := range s {
		if n := len(kept); n > 0 && x.Closes() && kept[n-1] == x.Partner() {
			kept = kept[:n-1]
		} else {
			kept = append(kept, x)
		}
	}
	return kept
}

// check solves s within bound, and compares the result with want. It applies
// the changes, which must balance s and cost what the solution says.
func check(t *testing.T, c *Costs, s []Sym, bound, want int64, effort *Effort) {
	t.Helper()
	if c.Cancels {
		s = cancel(s)
	}
	effort.Steps = MaxSteps
	solution, within, err := c.Resume(s, bound, c.Shrink(s, bound, effort).Plan(), effort).Solve()
	if err != nil || within != (want <= bound) || within && solution.Cost != want {
		t.Fatalf("%+v\n%v within %d: got %d, %v, %v; want %d", c.Prices, s, bound, solution.Cost, within, err, want)
	}
	if !within {
		return
	}
	changed, cost := slices.Clone(s), int64(0)
	for _, change := range c.Changes(s, solution) {
		cost += c.Edit(s[change.At], change.To)
		if changed[change.At] = change.To; change.Alone {
			cost += c.Edit(None, change.To.Partner())
			changed[change.At] = None
		}
	}
	if left := cancel(slices.DeleteFunc(changed, func(x Sym) bool { return x == None })); len(left) > 0 || cost != want {
		t.Fatalf("%+v\n%v: the changes cost %d, not %d, or leave %v", c.Prices, s, cost, want, left)
	}
}

func checkBounds(t *testing.T, r *rand.Rand, c *Costs, s []Sym, effort *Effort) {
	t.Helper()
	want := distance(oracle.Dyck, c.Prices, s)
	edge := min(want, unbounded)
	for _, bound := range []int64{unbounded, edge, max(edge-1, 0), edge + r.Int64N(4), r.Int64N(edge + 1)} {
		check(t, c, s, bound, want, effort)
	}
}

func randomBrackets(r *rand.Rand, n int) []Sym {
	s, alphabet := make([]Sym, n), 2+2*r.IntN(kinds)
	for i := range s {
		s[i] = Sym(r.IntN(alphabet))
	}
	return s
}

// nest returns a balanced nest that is random, periodic or nearly periodic,
// with others side by side in its middle.
func nest(r *rand.Rand, depth int, inner ...[]Sym) []Sym {
	s := make([]Sym, depth)
	period, noise := []int{1, 2, 3, 5, depth}[r.IntN(5)], []int{1 << 30, 1 << 30, 25}[r.IntN(3)]
	for i := range s {
		if i < period || r.IntN(noise) == 0 {
			s[i] = Sym(2 * r.IntN(kinds))
		} else {
			s[i] = s[i-period]
		}
	}
	s = append(s, slices.Concat(inner...)...)
	for i := range depth {
		s = append(s, s[depth-1-i].Partner())
	}
	return s
}

func damage(r *rand.Rand, s []Sym, faults int) []Sym {
	at := 0
	for range faults {
		if at += r.IntN(4); at >= len(s) || r.IntN(3) > 0 {
			at = r.IntN(len(s))
		}
		switch x := Sym(r.IntN(2 * kinds)); r.IntN(3) {
		case 0:
			s[at] = x
		case 1:
			s = slices.Insert(s, at, x)
		default:
			s = slices.Delete(s, at, at+1)
		}
	}
	return s
}

func TestOracleFollowsTheDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, family := range families {
		for range 20 {
			p, s := family.prices(r), randomBrackets(r, r.IntN(5))
			if table, defined := distance(oracle.Dyck, p, s), distance(oracle.DyckByDefinition, p, s); table != defined {
				t.Fatalf("%+v %v: the table gives %d, the definition %d", p, s, table, defined)
			}
		}
	}
}

func TestShortStrings(t *testing.T) {
	for n, family := range families {
		t.Run(family.name, func(t *testing.T) {
			r, cancelling := rand.New(rand.NewPCG(2, uint64(n))), 0
			trials := 300 * *rounds
			for range trials {
				c := NewCosts(family.prices(r))
				if c.Cancels {
					cancelling++
				}
				for _, longest := range []int{6, 12, 12, 60} {
					checkBounds(t, r, c, randomBrackets(r, r.IntN(longest)), new(Effort))
				}
			}
			if family.cancels != (cancelling == trials) {
				t.Errorf("%d of %d tables cancel", cancelling, trials)
			}
		})
	}
}

func TestDeepNests(t *testing.T) {
	for n, family := range families {
		t.Run(family.name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(3, uint64(n)))
			with, without := Effort{}, Effort{NoKernel: true}
			for range 50 * *rounds {
				c := NewCosts(family.prices(r))
				s := nest(r, 30+r.IntN(90))
				if r.IntN(3) == 0 {
					s = nest(r, 1+r.IntN(50), damage(r, nest(r, 10+r.IntN(40)), 1), nest(r, 10+r.IntN(40)))
				}
				s = damage(r, s, 1+r.IntN(4))
				checkBounds(t, r, c, s, &with)
				checkBounds(t, r, c, s, &without)
			}
			uniform := len(family.prices(r).Rules) == 0
			if family.cancels && (with.Cuts == 0 || with.Folds == 0) || uniform && without.Jumps == 0 || without.Cuts+without.Folds > 0 {
				t.Errorf("paths taken with the kernel: %+v; without: %+v", with, without)
			}
		})
	}
}

// Nests too deep for the cubic table are checked against the plain sparse one,
// which a rule that changes no cost keeps from jumping.
func TestVeryDeepNests(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 25 * *rounds {
		p := families[[]int{0, 1, 2, 4}[r.IntN(4)]].prices(r)
		s := cancel(damage(r, nest(r, 500+r.IntN(1500), nest(r, 1+r.IntN(900)), nest(r, 1+r.IntN(900))), 2+r.IntN(12)))
		plain := p
		if len(p.Rules) == 0 {
			plain.Kinds, plain.Rules = 1, map[[2]Sym]int64{{0, None}: p.Delete}
		}
		want, _, err := NewCosts(plain).Shrink(s, unbounded, &Effort{Steps: MaxSteps, NoKernel: true}).Solve()
		if err != nil {
			t.Fatal(err)
		}
		for _, bound := range []int64{unbounded, want.Cost, want.Cost - 1} {
			check(t, NewCosts(p), s, bound, want.Cost, &Effort{})
			check(t, NewCosts(p), s, bound, want.Cost, &Effort{NoKernel: true})
		}
	}
}

func TestKernelSizeDoesNotGrowWithDepth(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for range 12 {
		s := cancel(damage(r, nest(r, 200_000), 6))
		if size := NewCosts(skewmetric(r)).Shrink(s, unbounded, new(Effort)).Size(); size > 20_000 {
			t.Errorf("%d brackets leave a kernel of %d", len(s), size)
		}
	}
}

func TestOneSidedStringsNeedNoTable(t *testing.T) {
	s := append([]Sym{1}, slices.Repeat([]Sym{0, 2, 4}, 100_001)...)
	for flip, want := range map[int64]int64{1: 150_003, 2: 300_004} {
		effort := Effort{}
		if check(t, NewCosts(flat(1, 1, 1, flip)), s, unbounded, want, &effort); effort.Steps != MaxSteps {
			t.Errorf("the table took %d steps", MaxSteps-effort.Steps)
		}
	}
}

func TestCancellingCanBeWrong(t *testing.T) {
	// In "{[]", turning ] into } and inserting ] beats inserting }.
	p := flat(10, 10, 10, 20)
	p.Kinds, p.Rules = 2, map[[2]Sym]int64{{None, 3}: 1, {3, 1}: 2}
	c := NewCosts(p)
	if c.Cancels {
		t.Fatal("the table is taken to cancel")
	}
	check(t, c, []Sym{0, 2, 3}, unbounded, 3, new(Effort))
}

func TestWorkIsLimited(t *testing.T) {
	s := cancel(randomBrackets(rand.New(rand.NewPCG(6, 7)), 2000))
	s = append(s, 0, 3, 2, 5)
	_, _, err := NewCosts(flat(1, 1, 1, 1)).Shrink(s, unbounded, &Effort{Steps: 100}).Solve()
	if !errors.Is(err, ErrTooBroken) {
		t.Errorf("got %v", err)
	}
	effort := Effort{Steps: MaxSteps}
	_, _, err = NewCosts(flat(1, 1, 1, 1)).Shrink(slices.Repeat([]Sym{0, 3}, maxPeaks+1), unbounded, &effort).Solve()
	if !errors.Is(err, ErrTooBroken) || effort.Steps != MaxSteps {
		t.Errorf("too many peaks: got %v after %d steps", err, MaxSteps-effort.Steps)
	}
}
