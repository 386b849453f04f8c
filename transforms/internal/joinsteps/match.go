package joinsteps

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func addByGroup(groups *shuffle.Groups, r shuffle.Record) {
	start := r
	groups.Add(start.Word(), r)
}

// byForm keeps apart the forms in a group, whose hashes may collide.
func byForm(a, b shuffle.Record) int { return int(a[keyBytes]) - int(b[keyBytes]) }

// gramReduction sends on the pairs of long values that share a gram. A pair may
// share several, so it goes to the bucket of its first row, to be verified once.
//
// Its records have a key's group and role, the form, the key's previous gram,
// the length, the first position, and the handle of the entry.
type gramReduction struct{ Setup setup }

func (g gramReduction) NewReducer() (stage.Reducer, error) {
	m, fetcher := newImager(&g.Setup), &shelf.Fetcher{Folder: g.Setup.Folder}
	var sender shuffle.Sender
	var records shuffle.Groups
	var record []byte
	return func(ctx context.Context, _ int, sent []*schemas.Batch, out *stage.Output) error {
		defer fetcher.Forget()
		sender.Start(out)
		if err := shuffle.Parcels(ctx, fetcher, sent, func(r shuffle.Record) { addByGroup(&records, r) }); err != nil {
			return err
		}
		var handles []shelf.Handle
		var group near.Group
		group.Load = func(members []int32) ([][]uint32, error) {
			entries, err := fetchEntries(ctx, fetcher, len(members), func(i int) shelf.Handle { return handles[members[i]] })
			if err != nil {
				return nil, err
			}
			return m.images(ctx, fetcher, new([]uint32), len(members), func(i int) *entry { return &entries[i] })
		}
		group.Found = func(x, y int) {
			p, q := group.Members[x].Order, group.Members[y].Order
			record = appendPair(record[:0], p, q, handles[x], handles[y])
			sender.Send(mainOutlet, g.Setup.bucket(min(p, q)), record)
		}
		for rows := range records.Drain(byForm) {
			if len(rows) < 2 {
				continue
			}
			group.Members, handles = group.Members[:0], handles[:0]
			for _, r := range rows {
				group.Members = append(group.Members, readGram(&r))
				handles = append(handles, shelf.Handle(r))
			}
			if err := m.tools(form(rows[0][keyBytes])).joiner.Join(ctx, &group); err != nil {
				return err
			}
		}
		sender.Flush()
		return ctx.Err()
	}, nil
}

func readGram(r *shuffle.Record) (m near.Member) {
	m.Key = takeKey(r)
	r.Byte()
	m.Previous, m.Length, m.Order = r.Word(), int(r.Uint()), r.Uint()
	return m
}

func fetchEntries(ctx context.Context, f *shelf.Fetcher, n int, handle func(int) shelf.Handle) ([]entry, error) {
	entries := make([]entry, n)
	needs := func(i int, handles []shelf.Handle) []shelf.Handle { return append(handles, handle(i)) }
	return entries, fetchInTurn(ctx, f, n, needs, func(i int) error {
		data, err := f.Get(ctx, handle(i))
		if err == nil {
			entries[i].read(data)
		}
		return err
	})
}

// matchReduction makes the candidates of a bucket: batches of pairs for scoring.
// The id of a pair is the holders of each side. If its reverse is needed too,
// that follows it, with an empty id.
type matchReduction struct{ Setup setup }

const (
	candidateBytes = 256 << 10 // of a batch
	mostWaiting    = 16 << 10  // pairs whose values are yet to be fetched
)

type matcher struct {
	*imager
	fetcher shelf.Fetcher
	records shuffle.Groups
	entries []entry
	symbols []uint32
	pool    sync.Pool

	ctx        context.Context
	out        *stage.Output
	batch      *schemas.Batch
	waiting    [][2]entry
	candidates int64
	err        error
}

func (r matchReduction) NewReducer() (stage.Reducer, error) {
	w := &matcher{imager: newImager(&r.Setup), fetcher: shelf.Fetcher{Folder: r.Setup.Folder}}
	return w.reduce, nil
}

func (w *matcher) reduce(ctx context.Context, _ int, sent []*schemas.Batch, out *stage.Output) error {
	defer w.fetcher.Forget()
	w.ctx, w.out, w.batch, w.waiting, w.candidates = ctx, out, nil, nil, 0
	var pairs []pairRecord
	w.err = shuffle.Parcels(ctx, &w.fetcher, sent, func(r shuffle.Record) {
		if r[keyBytes-1] == pairRole {
			pairs = append(pairs, readPair(r))
		} else {
			addByGroup(&w.records, r)
		}
	})
	w.matchGroups()
	w.matchPairs(pairs)
	w.addWaiting()
	w.send()
	out.Counts.AddCounter("candidates", w.candidates)
	return cmp.Or(w.err, ctx.Err())
}

func (w *matcher) matchGroups() {
	var group near.Group
	group.Found = func(x, y int) { w.found(&w.entries[x], &w.entries[y]) }
	group.Load = func(members []int32) ([][]uint32, error) {
		memory := &w.symbols
		if len(members) < len(w.entries) { // a later call must not overwrite these images
			memory = new([]uint32)
		}
		return w.images(w.ctx, &w.fetcher, memory, len(members), func(i int) *entry { return &w.entries[members[i]] })
	}
	group.Texts = w.texts
	if w.setup.Blocks { // whose hashes may collide
		group.Joins = func(x, y int) bool { return bytes.Equal(w.entries[x].block, w.entries[y].block) }
	}
	for rows := range w.records.Drain(byForm) {
		if w.err != nil {
			return
		}
		if len(rows) < 2 || !slices.ContainsFunc(rows, func(r shuffle.Record) bool { return takeKey(&r).Leads() }) {
			continue
		}
		w.entries, group.Members = slices.Grow(w.entries[:0], len(rows))[:len(rows)], group.Members[:0]
		for i, r := range rows {
			key, e := takeKey(&r), &w.entries[i]
			e.read(r)
			group.Members = append(group.Members, near.Member{Key: key, Length: e.length, Order: e.first})
		}
		joiner := w.tools(w.entries[0].form).joiner
		if err := joiner.Join(w.ctx, &group); err != nil {
			w.err = err
		}
		if joiner.Compared > 0 {
			w.out.Counts.AddCounter("compared_unfiltered", joiner.Compared)
			joiner.Compared = 0
		}
	}
	w.entries = nil
}

// texts returns the values of some entries of the group at hand.
func (w *matcher) texts(members []int32) ([]string, error) {
	texts := make([]string, len(members))
	needs := func(i int, handles []shelf.Handle) []shelf.Handle {
		if value := w.entries[members[i]].value; value.Shelved() {
			return append(handles, value)
		}
		return handles
	}
	return texts, fetchInTurn(w.ctx, &w.fetcher, len(members), needs, func(i int) error {
		value, err := w.fetcher.Get(w.ctx, w.entries[members[i]].value)
		texts[i] = view(value)
		return err
	})
}

func (w *matcher) matchPairs(pairs []pairRecord) {
	slices.SortFunc(pairs, func(a, b pairRecord) int { return slices.Compare(a.first[:], b.first[:]) })
	pairs = slices.CompactFunc(pairs, func(a, b pairRecord) bool { return a.first == b.first })
	for some := range slices.Chunk(pairs, mostWaiting) {
		entries, err := fetchEntries(w.ctx, &w.fetcher, 2*len(some), func(i int) shelf.Handle { return some[i/2].entries[i%2] })
		if w.err = cmp.Or(w.err, err, w.ctx.Err()); w.err != nil {
			return
		}
		for i := range some {
			w.found(&entries[2*i], &entries[2*i+1])
		}
	}
}

// found adds a candidate to the batch. If a value is on the shelf, the candidate
// waits, so that many are fetched together.
func (w *matcher) found(x, y *entry) {
	if !bytes.Equal(x.block, y.block) {
		return
	}
	w.candidates++
	if x.first > y.first {
		x, y = y, x
	}
	if !x.value.Shelved() && !y.value.Shelved() {
		w.add(x, y, x.value[1:], y.value[1:])
		return
	}
	w.waiting = append(w.waiting, [2]entry{*x, *y})
	if len(w.waiting) == mostWaiting {
		w.addWaiting()
	}
}

func (w *matcher) addWaiting() {
	needs := func(i int, handles []shelf.Handle) []shelf.Handle {
		return append(handles, w.waiting[i][0].value, w.waiting[i][1].value)
	}
	if w.err == nil {
		w.err = fetchInTurn(w.ctx, &w.fetcher, len(w.waiting), needs, func(i int) error {
			x, y := &w.waiting[i][0], &w.waiting[i][1]
			left, errLeft := w.fetcher.Get(w.ctx, x.value)
			right, errRight := w.fetcher.Get(w.ctx, y.value)
			w.add(x, y, left, right)
			return cmp.Or(errLeft, errRight, w.ctx.Err())
		})
	}
	w.waiting = w.waiting[:0]
}

func (w *matcher) add(x, y *entry, left, right []byte) {
	if w.batch == nil {
		w.batch = schemas.NewBatch(&w.pool)
		w.batch.Reset(len(w.setup.Scoring.Value.Columns("left", "right")), 1)
	}
	if x.form <= listForm && isBlank(left) && isBlank(right) && (bytes.Equal(left, right) || x.length+y.length == 0) {
		w.out.Counts.AddNotes(blankNote)
	}
	b := w.batch
	b.Columns[0].Data = append(append(b.Columns[0].Data, x.encoded...), y.encoded...)
	addCandidate(b, x.form, left, right)
	// In a self-join, rows of either value may end up on the left. So the reverse
	// is scored too, if its distance or its edits can differ.
	if !w.setup.Against && x.first != y.first && (w.setup.Scoring.Value.Options().Edits || !w.tools(x.form).filter.Symmetric()) {
		addCandidate(b, x.form, right, left)
	}
	if len(b.Columns[0].Data)+len(b.Values[0].Data)+len(b.Values[1].Data) >= candidateBytes {
		w.send()
	}
}

// blankNote is for a join in which blank values have met. They mostly stand for
// "unknown", and n of them make n²/2 pairs.
const blankNote = "some values are empty or only white space, and such rows match each other; if they mean \"unknown\", take them out of the input"

func isBlank(value []byte) bool { return len(bytes.TrimSpace(value)) == 0 }

func addCandidate(b *schemas.Batch, f form, left, right []byte) {
	for side, value := range [2][]byte{left, right} {
		v := &b.Values[side]
		v.Data = append(v.Data, value...)
		v.End()
		if f == listForm || len(v.Lists) > 0 {
			v.Lists = append(append(v.Lists, make([]bool, b.Rows-len(v.Lists))...), f == listForm)
		}
	}
	if len(b.Values) > 2 {
		b.Values[2].AppendString(string(forms[f]))
	}
	b.Columns[0].End()
	b.Rows++
}

func (w *matcher) send() {
	if w.batch != nil {
		w.out.Send(-1, w.batch) // to no bucket: it stays in this one's split
		w.batch = nil
	}
}
