package brackets

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/jsonmend"
)

// This file joins [Options.Grammar] to package jsonmend, which does the work.

func (r *Repairer) compileGrammar() (err error) {
	switch {
	case r.options.Syntax != JSON:
		return fmt.Errorf("--grammar mends JSON, and the syntax is %s; add --as json", r.options.Syntax)
	case r.options.NoKernel:
		return errors.New("--no-kernel cannot go with --grammar, whose search needs its kernel")
	}
	r.prices, err = jsonmend.NewPrices(r.ticks)
	return err
}

func (r *Repairer) grammarLimits(text string) jsonmend.Limits {
	return jsonmend.Limits{Bound: r.bounds.Fixed, MaxEdits: baseEdits + len(text)/bytesPerEdit, WorkLimit: r.options.WorkLimit}
}

// grammarKernel is stage one. The kernel of valid JSON is nil.
func (r *Repairer) grammarKernel(text string) (*jsonmend.Kernel, error) {
	if err := checkDocument(text); err != nil {
		return nil, err
	}
	if start(text) == 0 && parsesAsJSON(text) {
		return nil, nil
	}
	k, err := r.prices.Kernelize(text, r.grammarLimits(text))
	return k, asLimit(err)
}

// asLimit marks the refusals of package jsonmend that are due to a limit.
func asLimit(err error) error {
	if errors.Is(err, jsonmend.ErrDeep) || errors.Is(err, jsonmend.ErrManyFaults) || errors.Is(err, jsonmend.ErrWork) {
		return fmt.Errorf("%w: %w", ErrLimit, err)
	}
	return err
}

// solveGrammar is stage two.
func (r *Repairer) solveGrammar(text string, k *jsonmend.Kernel) (Result, error) {
	if k == nil {
		return Result{Within: true, Repaired: text, Valid: true, Optimal: true}, nil
	}
	repair, err := r.prices.Solve(text, k, r.grammarLimits(text))
	result := Result{Optimal: repair.Optimal, Size: k.Tokens(), KernelSize: k.Size()}
	switch {
	case err != nil:
		return Result{}, asLimit(err)
	case !repair.Within && r.bounds.Fixed == r.bounds.Limit:
		return Result{}, r.errInexact()
	case !repair.Within:
		return result, nil
	}
	splices := make([]splice, len(repair.Edits))
	for n, e := range repair.Edits {
		splices[n] = splice{at: e.At, end: e.End, to: e.To, cost: e.Cost}
	}
	whole := kernel{scan: scan{text: text}, bound: r.bounds.Fixed}
	if err := whole.verify(splices, repair.Cost, len(text)); err != nil {
		return Result{}, err
	}
	if result.Repaired = apply(text, splices); !parsesAsJSON(result.Repaired) {
		return Result{}, check.Failed("the repaired text does not parse")
	}
	result.Within, result.Valid, result.CutOff = true, true, Unfinished(repair.CutOff)
	result.Distance, result.Edits = r.ticks.Float(repair.Cost), r.edits(&whole, splices)
	return result, nil
}

// appendGrammarKernel is [Repairer.Kernelize] for the grammar.
func (r *Repairer) appendGrammarKernel(dst []byte, text string) ([]byte, error) {
	k, err := r.grammarKernel(text)
	if err != nil {
		return dst, err
	}
	from := len(dst)
	if dst = binary.LittleEndian.AppendUint32(dst, uint32(len(text))); k != nil {
		dst = k.Append(dst)
	}
	return binary.LittleEndian.AppendUint64(dst, xxh3.HashSeed(dst[from:], grammarSeed)), nil
}

// grammarSeed makes the checksum tell the grammar's kernels from the others.
const grammarSeed = 1

// solveGrammarKernel is [Repairer.Solve] for the grammar.
func (r *Repairer) solveGrammarKernel(text string, encoded []byte) (Result, error) {
	const header = 4
	end := len(encoded) - 8
	if end < header || xxh3.HashSeed(encoded[:end], grammarSeed) != binary.LittleEndian.Uint64(encoded[end:]) || int(binary.LittleEndian.Uint32(encoded)) != len(text) {
		return Result{}, errForeignKernel
	}
	if end == header {
		return r.solveGrammar(text, nil)
	}
	return r.solveGrammar(text, jsonmend.Decode(encoded[header:end]))
}
