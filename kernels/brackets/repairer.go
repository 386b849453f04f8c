package brackets

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/dyck"
	"github.com/editbeam/editbeam/kernels/internal/jsonmend"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

const (
	// maxBytes lets offsets be 32 bits wide, with room for an ending.
	maxBytes = math.MaxInt32 - 1024

	// maxUncancelled is the most brackets of an unbalanced document when the
	// costs rule out cancelling: the table's time is then at least quadratic.
	maxUncancelled = 50_000

	// An edit takes about 300 bytes until its row is written. A repair may have
	// baseEdits, which fit in a job's fixed memory, and one more for every
	// bytesPerEdit of the document, which fit in what grows with its largest row.
	// Tags take more, for their names and for parsing the result.
	baseEdits, baseTagEdits, bytesPerEdit = 1_200_000, 700_000, 64
)

func (k *kernel) maxEdits() int {
	if k.names.tags() {
		return baseTagEdits + len(k.text)/bytesPerEdit
	}
	return baseEdits + len(k.text)/bytesPerEdit
}

// Repairer mends many documents under the same options. It is safe for
// concurrent use.
type Repairer struct {
	options Options
	kinds   kinds
	ticks   *weights.Table
	costs   *dyck.Costs      // nil with the grammar
	prices  *jsonmend.Prices // nil without it
	bounds  weights.Bounds
}

// NewRepairer checks the options.
func NewRepairer(options Options) (*Repairer, error) {
	options.Syntax = cmp.Or(options.Syntax, Plain)
	if !(options.WorkLimit >= 0) {
		return nil, fmt.Errorf("the work limit must be more than 0, not %v", options.WorkLimit)
	}
	r := &Repairer{options: options}
	var err error
	if r.kinds, err = newKinds(options.Syntax, options.Pairs); err != nil {
		return nil, err
	}
	if err = r.compileCosts(); err != nil {
		return nil, err
	}
	if r.bounds, err = r.ticks.Bounds(options.MaxDistance, nil); err != nil {
		return nil, err
	}
	return r, nil
}

// Notes returns what a person should be told once about these options.
func (r *Repairer) Notes() []string {
	switch {
	case r.options.Grammar:
	case !r.costs.Cancels:
		return []string{fmt.Sprintf("under these costs it can pay to edit brackets that match, so repair takes a slower exact path, "+
			"for unbalanced documents of up to %d brackets", maxUncancelled)}
	case r.costs.HasFreeFaults():
		return []string{"some edits cost 0, so deep nests take a slower exact path"}
	}
	return nil
}

// Repair mends one document.
func (r *Repairer) Repair(document string) (Result, error) {
	if r.options.Grammar {
		k, err := r.grammarKernel(document)
		if err != nil {
			return Result{}, err
		}
		return r.solveGrammar(document, k)
	}
	k, err := r.kernelize(document)
	if err != nil {
		return Result{}, err
	}
	defer k.release()
	return r.solve(k)
}

// kernel is a document after stage one.
type kernel struct {
	scan
	effort dyck.Effort
	bound  int64        // what the ending leaves of the bound
	names  kinds        // the repairer's, and those of this document's faults
	shrunk *dyck.Kernel // nil if the brackets balance, or are beyond the bound
}

func checkDocument(text string) error {
	if len(text) > maxBytes {
		return fmt.Errorf("%w: the document has %d bytes, and at most 2 GiB can be repaired", ErrLimit, len(text))
	}
	if isUTF16(text) {
		return errors.New("the document is in UTF-16 or UTF-32; save it as UTF-8")
	}
	return nil
}

func (r *Repairer) kernelize(text string) (*kernel, error) {
	if err := checkDocument(text); err != nil {
		return nil, err
	}
	return r.kernelizeWithin(text, r.bounds.Fixed)
}

func (r *Repairer) kernelizeWithin(text string, bound int64) (*kernel, error) {
	k := &kernel{scan: r.lex(text, true, r.costs.MaxPeaks(bound, len(text)))}
	if !r.costs.Cancels && len(k.offsets) > 0 && !k.beyond {
		if k.size > maxUncancelled {
			return nil, fmt.Errorf("%w: the document is unbalanced and has %d brackets, and under these costs at most %d can be repaired; "+
				"give an opener and its closer the same costs, and make no chain of edits cheaper than one", ErrLimit, k.size, maxUncancelled)
		}
		k.release()
		k.scan = r.lex(text, false, 0)
	}
	if r.shrink(k, bound, nil); k.shrunk == nil {
		return k, nil
	}
	// What needs no stage two is settled here, so that its brackets are not passed on.
	beyond, err := k.shrunk.Outcome()
	if err != nil {
		return nil, k.explain(err)
	}
	if beyond && !r.mayPassLimit(k) {
		k.beyond, k.shrunk = true, nil
	}
	return k, nil
}

// explain turns a refusal of package dyck into one that says what to do.
func (k *kernel) explain(err error) error {
	why, remedy := "which is too many faults to repair exactly", "set a maximum distance to pass over such documents"
	switch {
	case errors.Is(err, dyck.ErrTooBroken):
		remedy += ", or raise --work-limit"
	case errors.Is(err, dyck.ErrManyFaults):
		why = fmt.Sprintf("and the repair of a document of this size can have at most %d edits", k.maxEdits())
	}
	return fmt.Errorf("%w: %d brackets are left unmatched, %s; %s", ErrLimit, len(k.syms), why, remedy)
}

// mayPassLimit reports whether a document can be beyond the bound only because
// its distance is too large to be given.
func (r *Repairer) mayPassLimit(k *kernel) bool {
	return r.bounds.Fixed == r.bounds.Limit && r.costs.Dearest() > r.bounds.Limit/int64(len(k.syms))
}

// shrink finishes stage one from the scan, and the plan if there is one yet.
func (r *Repairer) shrink(k *kernel, bound int64, plan []int32) {
	k.bound = bound - r.endingCost(k.ending)
	if k.beyond = k.beyond || k.bound < 0; k.beyond || len(k.offsets) == 0 {
		return
	}
	if k.names = r.kinds.forDocument(); k.syms == nil || k.names.tags() {
		k.syms = slices.Grow(k.syms[:0], len(k.offsets))[:len(k.offsets)]
		for i, at := range k.offsets {
			k.syms[i] = k.names.symAt(k.text, int(at))
		}
	}
	k.effort = dyck.Effort{
		Steps: dyck.Allowance(dyck.MaxSteps, r.options.WorkLimit), WorkLimit: r.options.WorkLimit,
		NoKernel: r.options.NoKernel, MaxFaults: k.maxEdits(),
	}
	k.shrunk = r.costs.Resume(k.syms, k.bound, plan, &k.effort)
}

func (r *Repairer) solve(k *kernel) (Result, error) {
	result := Result{Size: k.size}
	if k.shrunk != nil {
		result.KernelSize = k.shrunk.Size()
	}
	body := k.body()
	splices, cost, within, err := r.cheapest(k, body)
	if !within || err != nil {
		return result, err
	}
	switch r.options.Syntax {
	case JSON:
		if better, ok := r.validJSON(k, body, cost); ok {
			splices, result.Valid = better, true
		}
		result.Repaired = apply(body, splices)
		// A search that ran out of work may have missed what the plain repair found.
		result.Valid = result.Valid || len(splices) > 0 && parsesAsJSON(result.Repaired)
	case XML:
		result.Repaired, splices, result.Valid = r.validXML(k, body, splices, cost)
	default:
		result.Repaired = apply(body, splices)
	}
	if r.options.FollowIndentation && len(splices) > 0 {
		// A repair that parses is still preferred to one that does not.
		if shown, ok := r.indented(body, cost); ok && k.keepsEnding(shown) {
			repaired := apply(body, shown)
			if valid := r.parses(repaired); valid || !result.Valid {
				splices, result.Repaired, result.Valid = shown, repaired, valid
			}
		}
	}
	if err := k.verify(splices, cost, len(body)); err != nil {
		return Result{}, err
	}
	if err := r.confirm(result.Repaired, k.cutOff, splices); err != nil {
		return Result{}, err
	}
	result.Within, result.CutOff = true, k.cutOff
	result.Distance = r.ticks.Float(cost + r.endingCost(k.ending))
	result.Edits = r.edits(k, splices)
	return result, nil
}

// parses is [Result.Valid].
func (r *Repairer) parses(text string) bool {
	switch {
	case r.options.Syntax != XML:
		return r.options.Syntax == JSON && parsesAsJSON(text)
	case r.options.ValidXML != nil:
		return r.options.ValidXML(text)
	}
	return parsesAsXML(text)
}

// keepsEnding reports whether splices of the body stay out of its ending.
func (k *kernel) keepsEnding(splices []splice) bool {
	return !slices.ContainsFunc(splices, func(s splice) bool { return s.end > k.ending.at && s.at < k.ending.at+len(k.ending.to) })
}

// cheapest returns the edits to body, with ties broken by the brackets alone.
func (r *Repairer) cheapest(k *kernel, body string) (splices []splice, cost int64, within bool, err error) {
	if k.shrunk == nil {
		return nil, 0, !k.beyond, nil
	}
	solution, within, err := k.shrunk.Solve()
	switch {
	case err != nil:
		return nil, 0, false, k.explain(err)
	case within:
		// A fault can take two edits.
		if splices = r.mend(k, body, r.costs.Changes(k.syms, solution)); len(splices) > k.maxEdits() {
			return nil, 0, false, k.explain(dyck.ErrManyFaults)
		}
		return splices, solution.Cost, true, k.verify(splices, solution.Cost, len(body))
	case r.mayPassLimit(k):
		return nil, 0, false, r.errInexact()
	}
	return nil, 0, false, nil
}

func (r *Repairer) errInexact() error {
	return fmt.Errorf("%w: the distance is above %.0f, and cannot be given exactly", ErrLimit, r.ticks.Float(r.bounds.Limit))
}

// verify checks that the splices follow one another inside a body of this size,
// and that their costs add up to a distance within the bound.
func (k *kernel) verify(splices []splice, distance int64, size int) error {
	total, end := int64(0), 0
	for _, s := range splices {
		if s.at < end || s.end < s.at || s.end > size {
			return check.Failed("the edit at byte %d is out of place", s.at)
		}
		total, end = min(total+s.cost, weights.Inf), s.end
	}
	if total != distance || distance > k.bound {
		return check.Failed("the edits cost %d ticks, for a distance of %d and a bound of %d", total, distance, k.bound)
	}
	return nil
}

var errEntangled = errors.New("a tag, string or comment is malformed in such a way that mending the brackets would change where it ends")

// confirm scans a repaired text again in the syntaxes where an edit can alter
// how the rest is read, as next to a tag that lacks a quote. Inserting an end
// tag cannot, unless its name has a quote.
func (r *Repairer) confirm(repaired string, cutOff Unfinished, splices []splice) error {
	risky := func(s splice) bool {
		return s.at < s.end || !strings.HasPrefix(s.to, "</") || strings.ContainsAny(s.to, `"'`)
	}
	if s := r.options.Syntax; s == Plain || s == JSON || cutOff == "" && !slices.ContainsFunc(splices, risky) {
		return nil
	}
	again := r.lex(repaired, true, 0)
	defer again.release()
	if again.beyond || len(again.offsets) > 0 || again.cutOff != "" {
		return errEntangled
	}
	return nil
}

const byteOrderMark = "\uFEFF"

// start returns the offset after the byte-order mark, if there is one.
func start(text string) int { return len(text) - len(strings.TrimPrefix(text, byteOrderMark)) }

func isUTF16(text string) bool {
	if strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff") || strings.HasPrefix(text, "\x00\x00\xfe\xff") {
		return true
	}
	return len(text) >= 4 && (text[0] == 0) != (text[1] == 0) && (text[0] == 0) == (text[2] == 0) && (text[1] == 0) == (text[3] == 0)
}
