// Package learn estimates a cost table from pairs that are known to match, such
// as misspellings (left) and their corrections (right).
//
// It takes left to be a noisy copy of right. An edit's cost is the negative
// logarithm of its rate: how often it was needed, out of the times that its
// right side occurred. The pairs are aligned again under each estimate. Costs
// are scaled so that the average edit of one symbol costs 1.
package learn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/text"
)

const (
	// sampleBytes is the size of the pairs that are kept, each counting
	// pairBytes more than its text. Rates settle long before that.
	sampleBytes = 16 << 20
	pairBytes   = 64
	// maxPairBytes keeps one pair from being most of the sample.
	maxPairBytes = sampleBytes / 4

	// A pair that needs more than maxEdits edits, or more than fewEdits and half
	// of its length, is not taken for a match.
	maxEdits = 1000
	fewEdits = 2

	// rounds is how often the pairs are aligned. More hardly change the table.
	rounds = 3

	// longestRule is the greatest value of [Options.MaxRuleLength].
	longestRule = 4
)

// Options says what the symbols are, and what to learn about them. The table is
// for use with the same Unit, Normalize and IgnoreCase.
type Options struct {
	Unit       text.Unit
	Normalize  text.Form
	IgnoreCase bool
	Clean      *text.Cleaning

	// MaxRuleLength is the most symbols on one side of a rule, from 1 to 4. The
	// default is 2. With 1 there is no transposition either, so that the table
	// serves cascades too.
	MaxRuleLength int

	// WorkLimit multiplies the work that aligning one pair may take, as in
	// [text.Options]. A pair that needs more makes Learn fail.
	WorkLimit float64
}

// Learner collects pairs. Past 16 MiB it keeps a uniform sample of them, which
// depends on the pairs and their order alone.
type Learner struct {
	split     symbols.Splitter
	longest   int
	workLimit float64
	unit      *text.Scorer

	random *rand.Rand
	sample []pair
	level  int // one pair in 2^level is kept
	bytes  int
	seen   int
}

// pair holds two texts, or else two lists of tokens.
type pair struct {
	texts  [2]string
	tokens *[2][]string
	bytes  int
	level  int
}

// Result is a table and what it rests on.
type Result struct {
	Table *costs.Table

	// Pairs counts all that were added, and Sampled those that were kept. Of
	// these, Distant were too different to be a match and were left out.
	Pairs, Sampled, Distant int

	// Edits counts the edits in the pairs that were used.
	Edits int
}

// New checks the options.
func New(options Options) (*Learner, error) {
	split, err := symbols.NewSplitter(string(options.Unit), string(options.Normalize), options.IgnoreCase)
	if err == nil {
		split, err = split.With((*symbols.Steps)(options.Clean))
	}
	if err != nil {
		return nil, err
	}
	longest := cmp.Or(options.MaxRuleLength, 2)
	if longest < 1 || longest > longestRule {
		return nil, fmt.Errorf("the longest rule must have from 1 to %d symbols, not %d", longestRule, longest)
	}
	unit, err := text.NewScorer(text.Options{MaxDistance: new(float64(maxEdits)), WorkLimit: options.WorkLimit})
	return &Learner{split: split, longest: longest, workLimit: options.WorkLimit, unit: unit, random: rand.New(rand.NewPCG(1, 1))}, err
}

// Add adds two texts that match. It fails for invalid UTF-8, unless the unit is
// text.Byte, and for a pair of more than 4 MiB.
func (l *Learner) Add(left, right string) error {
	if err := l.split.Check(left); err != nil {
		return fmt.Errorf("left: %w", err)
	}
	if err := l.split.Check(right); err != nil {
		return fmt.Errorf("right: %w", err)
	}
	return l.add(pair{texts: [2]string{left, right}, bytes: len(left) + len(right)})
}

// AddTokens adds two lists of ready-made symbols, which must not change afterwards.
func (l *Learner) AddTokens(left, right []string) error {
	p := pair{tokens: &[2][]string{left, right}}
	for _, token := range slices.Concat(left, right) {
		p.bytes += len(token) + 16
	}
	return l.add(p)
}

func (l *Learner) add(p pair) error {
	if p.bytes > maxPairBytes {
		return fmt.Errorf("%w: costs are learned from pairs of at most %d MiB; divide it into lines or pages", text.ErrLimit, maxPairBytes>>20)
	}
	l.seen++
	if p.level, p.bytes = bits.TrailingZeros64(l.random.Uint64()), p.bytes+pairBytes; p.level < l.level {
		return nil
	}
	l.sample, l.bytes = append(l.sample, p), l.bytes+p.bytes
	for l.bytes > sampleBytes {
		l.level++
		l.sample = slices.DeleteFunc(l.sample, func(p pair) bool {
			if p.level < l.level {
				l.bytes -= p.bytes
			}
			return p.level < l.level
		})
	}
	return nil
}

// symbolsOf returns the clean symbols of both sides.
func (l *Learner) symbolsOf(p pair) (sides [2][]string) {
	for i := range sides {
		if p.tokens == nil {
			sides[i] = l.split.Split(l.split.Clean(new([]byte), p.texts[i]))
		} else {
			sides[i] = l.split.CleanTokens(nil, new([]byte), p.tokens[i])
		}
	}
	return sides
}

// Learn estimates the table. It fails if no matching pair has an edit.
func (l *Learner) Learn() (Result, error) { return l.LearnContext(context.Background()) }

// LearnContext is [Learner.Learn], but gives up between two pairs once ctx has ended.
func (l *Learner) LearnContext(ctx context.Context) (Result, error) {
	var pairs []pair
	joined := l.split.Unit <= symbols.Byte
	for _, p := range l.sample {
		if ctx.Err() != nil {
			return Result{}, context.Cause(ctx)
		}
		s := l.symbolsOf(p)
		r, err := l.unit.ScoreTokens(s[0], s[1])
		if err != nil {
			return Result{}, err
		}
		if r.Within && (r.Distance <= fewEdits || r.Similarity >= 0.5) {
			pairs, joined = append(pairs, p), joined && p.tokens == nil
		}
	}
	result := Result{Table: costs.Unit(), Pairs: l.seen, Sampled: len(l.sample), Distant: len(l.sample) - len(pairs)}
	if l.longest > 1 {
		result.Table.Transpose = new(1.0)
	}
	var c *counts
	var m *model
	for range rounds {
		var err error
		if c, err = l.count(ctx, pairs, result.Table); err != nil {
			return Result{}, err
		}
		if c.total == 0 && result.Distant > 0 {
			return Result{}, fmt.Errorf("nothing to learn from: %d of the %d pairs are too different to be matches, and no other has an edit", result.Distant, result.Sampled)
		} else if c.total == 0 {
			return Result{}, errors.New("nothing to learn from: no pair has two sides that differ")
		}
		m = newModel(c)
		result.Table, result.Edits = m.table(), c.total
	}
	rewrites, err := m.rewrites(l.occurrences(pairs, c), result.Table)
	if err != nil {
		return Result{}, err
	}
	result.Table.Rules = append(result.Table.Rules, rewrites...)
	for i := range result.Table.Rules {
		if r := &result.Table.Rules[i]; joined {
			r.From, r.To = join(r.From), join(r.To)
		}
	}
	result.Table.Rules = slices.DeleteFunc(result.Table.Rules, unwritable)
	return result, nil
}

func join(side []string) []string {
	if len(side) < 2 {
		return side
	}
	return []string{strings.Join(side, "")}
}
