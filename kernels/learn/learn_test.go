package learn_test

import (
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/learn"
	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/kernels/text"
)

func Example() {
	l, err := learn.New(learn.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range [][2]string{{"c0ld", "cold"}, {"b0ok", "book"}, {"t0wer", "tower"}, {"tabie", "table"}, {"river", "river"}} {
		if err := l.Add(p[0], p[1]); err != nil {
			log.Fatal(err)
		}
	}
	r, err := l.Learn()
	if err != nil {
		log.Fatal(err)
	}
	first := r.Table.Rules[0]
	fmt.Println(first, first.Cost < r.Table.Substitute)
	// Output: rule "0" to "o" true
}

func learned(t *testing.T, o learn.Options, pairs ...[2]string) learn.Result {
	t.Helper()
	l, err := learn.New(o)
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range pairs {
		if err := l.Add(p[0], p[1]); err != nil {
			t.Fatal(err)
		}
	}
	r, err := l.Learn()
	if err != nil {
		t.Fatal(err)
	}
	// A learned table must survive being saved.
	if r.Table, err = costs.Parse("learned", r.Table.YAML()); err != nil {
		t.Fatal(err)
	}
	return r
}

// scanned returns words read with known faults, and some at random.
func scanned(n int) (pairs [][2]string) {
	r, letters := rand.New(rand.NewPCG(1, 2)), strings.Split("abcdelmnorsé", "")
	faults := map[string]struct {
		read string
		rate float64
	}{"o": {"0", 0.3}, "l": {"1", 0.05}, "m": {"rn", 0.3}, "é": {"", 0.2}}
	for range n {
		var left, right string
		for range 8 {
			c := letters[r.IntN(len(letters))]
			switch right += c; {
			case r.Float64() < faults[c].rate:
				left += faults[c].read
			case r.Float64() < 0.01:
				left += letters[r.IntN(len(letters))]
			default:
				left += c
			}
		}
		pairs = append(pairs, [2]string{left, right})
	}
	return pairs
}

func TestRecoversAKnownChannel(t *testing.T) {
	table := learned(t, learn.Options{}, scanned(3000)...).Table
	cost := func(from, to string) float64 {
		r, err := text.Distance(from, to, text.Options{Costs: table})
		if err != nil {
			t.Fatal(err)
		}
		return r.Distance
	}
	for _, rising := range [][]float64{
		{cost("0", "o"), cost("1", "l"), cost("a", "b"), cost("x", "y")},
		{cost("0", "o"), cost("o", "0")},
		{cost("rn", "m"), cost("1", "l"), cost("nr", "m")},
		{cost("", "é"), cost("", "a")},
	} {
		if !slices.IsSorted(rising) || rising[0] == rising[1] {
			t.Errorf("%v should rise under\n%s", rising, table.YAML())
		}
	}
}

func TestSingleSymbolsServeACascade(t *testing.T) {
	table := learned(t, learn.Options{MaxRuleLength: 1}, scanned(300)...).Table
	if _, err := rules.NewScorer(rules.Options{Text: text.Options{Costs: table}}); err != nil {
		t.Error(err)
	}
}

func TestSymbols(t *testing.T) {
	for _, c := range []struct {
		o           learn.Options
		left, right string
		want        string
	}{
		{learn.Options{Unit: text.Word, IgnoreCase: true}, "5 Main ST", "5 main Street", `rule "st" to "street"`},
		{learn.Options{Unit: text.Word}, "in N Y now", "in NY now", `rule ["N" "Y"] to "NY"`},
		{learn.Options{Unit: text.Line}, "a\n\nb\nc", "a\nb\nc", `rule [""] to ""`},
		{learn.Options{Normalize: text.NFC}, "cafe\u0301s", "cafes", `rule "é" to "e"`},
		{learn.Options{Unit: text.Byte}, "a\xffbcd\x00", "a\xfebcd\x1b", `rule "\x00" to "\x1b"`},
	} {
		table := learned(t, c.o, slices.Repeat([][2]string{{c.left, c.right}}, 20)...).Table
		if !slices.ContainsFunc(table.Rules, func(r costs.Rule) bool { return strings.HasSuffix(r.String(), c.want) }) {
			t.Errorf("%+v: no %s in\n%s", c.o, c.want, table.YAML())
		}
	}
}

func TestTinyInputs(t *testing.T) {
	for _, p := range [][2]string{{"a", ""}, {"", "a"}, {"a", "b"}, {"ab", "ba"}, {"aa", "a"}} {
		r := learned(t, learn.Options{}, p)
		if table := r.Table; r.Edits != 1 || min(table.Insert, table.Delete, table.Substitute) <= 0 || max(table.Insert, table.Delete, table.Substitute) > 10 {
			t.Errorf("%q gave %d edits and\n%s", p, r.Edits, table.YAML())
		}
	}
}

func TestDistantPairsAreLeftOut(t *testing.T) {
	alone, with := learned(t, learn.Options{}, scanned(50)...), learned(t, learn.Options{}, append(scanned(50), [2]string{"apple", "zucchini"})...)
	if with.Distant != alone.Distant+1 || string(with.Table.YAML()) != string(alone.Table.YAML()) {
		t.Errorf("a pair that does not match changed the table; %d were left out", with.Distant)
	}
}

// Sorted input must not be learned from its start alone.
func TestSampleIsSpread(t *testing.T) {
	body := strings.Repeat("the quick brown fox ", 250)
	early, late := [2]string{body + "0", body + "o"}, [2]string{body + "1", body + "o"}
	r := learned(t, learn.Options{MaxRuleLength: 1, Unit: text.Word}, slices.Concat(slices.Repeat([][2]string{early}, 900), slices.Repeat([][2]string{late}, 900))...)
	if got := r.Table.Rules; r.Pairs != 1800 || r.Sampled > 1000 || len(got) != 2 || got[1].Cost > 1.25*got[0].Cost {
		t.Errorf("sampled %d of %d, and learned %v", r.Sampled, r.Pairs, got)
	}
}

func TestFaults(t *testing.T) {
	if _, err := learn.New(learn.Options{MaxRuleLength: 5}); err == nil {
		t.Error("a rule length of 5 was accepted")
	}
	l, err := learn.New(learn.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if err := l.Add("a", "\xff"); !errors.Is(err, text.ErrInvalidUTF8) {
		t.Errorf("invalid UTF-8 gave %v", err)
	}
	if err := l.Add(strings.Repeat("a", 5<<20), ""); !errors.Is(err, text.ErrLimit) {
		t.Errorf("a huge pair gave %v", err)
	}
	if err := l.AddTokens([]string{"same"}, []string{"same"}); err != nil {
		t.Fatal(err)
	}
	if _, err := l.Learn(); err == nil || !strings.Contains(err.Error(), "nothing to learn") {
		t.Errorf("equal pairs gave %v", err)
	}
}
