package pipelines

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/learn"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
)

// LearnOptions are the settings of [LearnCosts].
type LearnOptions struct {
	// Inputs are files, folders or globs of pairs that are known to match.
	Inputs  []string
	Reading tables.Reading

	// LeftColumn and RightColumn default to "left" and "right".
	LeftColumn, RightColumn string

	Learn learn.Options

	// Reject, if set, is called for each bad row.
	Reject func(id, text string)
}

// LearnCosts estimates a cost table. It learns from a sample that fits in
// memory, so it runs in this process and not on Beam.
func LearnCosts(ctx context.Context, o LearnOptions) (learn.Result, error) {
	learner, err := learn.New(o.Learn)
	if err != nil {
		return learn.Result{}, usage.Errorf("%w", err)
	}
	in, err := (&Config{Inputs: o.Inputs, Reading: o.Reading}).input(ctx, cmp.Or(o.LeftColumn, "left"), cmp.Or(o.RightColumn, "right"))
	if err != nil {
		return learn.Result{}, err
	}
	plan, err := tables.NewPlan(ctx, in.files, in.columns, tables.Options{Workers: 1})
	if err == nil {
		err = o.Reading.CheckHonoured(plan)
	}
	for i := 0; err == nil && i < len(plan.Splits); i++ {
		err = o.addSplit(ctx, learner, plan, plan.Splits[i])
	}
	if err != nil {
		return learn.Result{}, err
	}
	return learner.LearnContext(ctx)
}

func (o *LearnOptions) addSplit(ctx context.Context, learner *learn.Learner, plan *tables.Plan, split tables.Split) error {
	r, err := tables.Open(ctx, split, plan.Layout)
	if err != nil {
		return err
	}
	defer r.Close()
	for b := new(schemas.Batch); ctx.Err() == nil; {
		if err := r.Next(b); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		for row := range b.Rows {
			if f := addPair(learner, b, row); f != nil && o.Reject != nil {
				o.Reject(string(b.ID(row)), b.Describe(*f))
			}
		}
	}
	return context.Cause(ctx)
}

func addPair(learner *learn.Learner, b *schemas.Batch, row int) *schemas.Fault {
	var err error
	switch left, right := &b.Values[0], &b.Values[1]; {
	case b.Fault(row) != nil:
		return b.Fault(row)
	case left.IsList(row) != right.IsList(row):
		err = errors.New("one side is a list and the other a text")
	case left.IsList(row):
		err = learner.AddTokens(left.Tokens(row), right.Tokens(row))
	default:
		err = learner.Add(string(left.Bytes(row)), string(right.Bytes(row)))
	}
	if errors.Is(err, text.ErrInvalidUTF8) {
		err = cause.Errorf("%w; compare bytes, or save the file as UTF-8", err)
	}
	if err != nil {
		return &schemas.Fault{Row: row, Cause: err.Error()}
	}
	return nil
}
