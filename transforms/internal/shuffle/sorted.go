package shuffle

import (
	"bytes"
	"cmp"
	"container/heap"
	"context"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
)

const (
	// sortingBytes is how much all reducers of a process sort at once. The index of
	// short records takes as much again. Below leastRunBytes each, a large bucket
	// would have too many runs to merge.
	sortingBytes  = 32 << 20
	leastRunBytes = 2 << 20

	// A merge holds one block of each run. A block is also one read, which may be a
	// request to a server.
	leastBlockBytes, mostBlockBytes = 16 << 10, 1 << 20
)

// Sorted calls use for each record that was sent to a bucket, in the order of
// their bytes, of which each must have at least eight. Records stay valid.
//
// The bucket need not fit in memory: a large one is sorted in runs, which wait on
// the shelf in folder and are then merged. Without a folder, all is one run.
func Sorted(ctx context.Context, folder string, sent []*schemas.Batch, use func(Record) error) error {
	workers, parcels := 1, make([]shelf.Handle, len(sent))
	for i, b := range sent {
		workers, parcels[i] = max(workers, b.Workers), b.Columns[0].Data
	}
	return sortParcels(ctx, folder, parcels, max(leastRunBytes, sortingBytes/max(2, workers)), use)
}

func sortParcels(ctx context.Context, folder string, parcels []shelf.Handle, runBytes int, use func(Record) error) error {
	var shares [][]shelf.Handle // the parcels of each run
	size := 0
	for _, parcel := range parcels {
		if len(shares) == 0 || folder != "" && size+parcel.Size() > runBytes {
			shares, size = append(shares, nil), 0
		}
		shares[len(shares)-1], size = append(shares[len(shares)-1], parcel), size+parcel.Size()
	}
	s := runSorter{fetcher: shelf.Fetcher{Folder: folder}}
	defer s.fetcher.Close()
	if len(shares) <= 1 {
		return s.sort(ctx, parcels, use)
	}

	shelver := shelf.Shelver{Folder: folder}
	defer shelver.Abort()
	blockBytes := min(max(runBytes/len(shares), leastBlockBytes), mostBlockBytes)
	runs := make(runHeap, len(shares))
	var block []byte
	for i, share := range shares {
		runs[i] = new(run)
		endBlock := func() error {
			h, err := shelver.Put(ctx, nil, block)
			runs[i].blocks, block = append(runs[i].blocks, h), block[:0]
			return err
		}
		err := s.sort(ctx, share, func(r Record) error {
			if len(block) >= blockBytes {
				if err := endBlock(); err != nil {
					return err
				}
			}
			block = AppendField(block, r)
			return nil
		})
		if err == nil {
			err = endBlock()
		}
		if err != nil {
			return err
		}
	}
	if err := shelver.Close(); err != nil {
		return err
	}
	s.unsorted, s.sorted = nil, nil
	return runs.merge(ctx, &s.fetcher, use)
}

// runSorter sorts one run after another, in memory.
type runSorter struct {
	fetcher          shelf.Fetcher
	unsorted, sorted []entry
}

// entry is the first eight bytes of a record, and where the record is.
type entry struct {
	key            uint64
	parcel, offset uint32
}

func (s *runSorter) sort(ctx context.Context, handles []shelf.Handle, use func(Record) error) (err error) {
	defer s.fetcher.Forget()
	if err := s.fetcher.Fetch(ctx, handles); err != nil {
		return err
	}
	parcels := make([]Record, len(handles))
	s.unsorted = s.unsorted[:0]
	for i, h := range handles {
		if parcels[i], err = s.fetcher.Get(ctx, h); err != nil {
			return err
		}
		for rest := parcels[i]; len(rest) > 0; {
			offset := len(parcels[i]) - len(rest)
			s.unsorted = append(s.unsorted, entry{binary.BigEndian.Uint64(rest.Field()), uint32(i), uint32(offset)})
		}
	}
	record := func(e entry) Record {
		rest := parcels[e.parcel][e.offset:]
		return rest.Field()
	}
	start := 0
	for _, end := range s.deal() {
		bin := s.sorted[start:end]
		slices.SortFunc(bin, func(a, b entry) int {
			if a.key != b.key {
				return cmp.Compare(a.key, b.key)
			}
			return bytes.Compare(record(a), record(b))
		})
		for _, e := range bin {
			if err := use(record(e)); err != nil {
				return err
			}
		}
		start = int(end)
	}
	return ctx.Err()
}

// deal copies the entries to s.sorted, in bins of ascending keys, and returns
// where each bin ends. Hashes and row numbers spread evenly, so a bin has about
// eight entries, and little is left to sort.
func (s *runSorter) deal() []uint32 {
	low, high := ^uint64(0), uint64(0)
	for _, e := range s.unsorted {
		low, high = min(low, e.key), max(high, e.key)
	}
	shift := max(0, bits.Len64(high-low)-bits.Len(uint(len(s.unsorted)/8)))
	next := make([]uint32, (high-low)>>shift+2)
	for _, e := range s.unsorted {
		next[(e.key-low)>>shift+1]++
	}
	for i := 1; i < len(next); i++ {
		next[i] += next[i-1]
	}
	s.sorted = slices.Grow(s.sorted[:0], len(s.unsorted))[:len(s.unsorted)]
	for _, e := range s.unsorted {
		at := &next[(e.key-low)>>shift]
		s.sorted[*at] = e
		*at++
	}
	return next
}

// run is sorted records on the shelf.
type run struct {
	first  Record // the next to be merged, or nil at the end
	rest   Record // of its block
	blocks []shelf.Handle
}

func (r *run) advance(ctx context.Context, fetcher *shelf.Fetcher) (err error) {
	for r.first = nil; len(r.rest) == 0; r.blocks = r.blocks[1:] {
		if len(r.blocks) == 0 {
			return nil
		}
		if r.rest, err = fetcher.Read(ctx, r.blocks[0]); err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
	}
	r.first = r.rest.Field()
	return nil
}

// runHeap has the run with the least first record on top. Runs that have ended sink.
type runHeap []*run

func (h runHeap) Len() int      { return len(h) }
func (h runHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h runHeap) Push(any)      {}
func (h runHeap) Pop() any      { return nil }

func (h runHeap) Less(i, j int) bool {
	return h[i].first != nil && (h[j].first == nil || bytes.Compare(h[i].first, h[j].first) < 0)
}

func (h runHeap) merge(ctx context.Context, fetcher *shelf.Fetcher, use func(Record) error) error {
	for _, r := range h {
		if err := r.advance(ctx, fetcher); err != nil {
			return err
		}
	}
	var runs heap.Interface = h
	for heap.Init(runs); h[0].first != nil; heap.Fix(runs, 0) {
		if err := use(h[0].first); err != nil {
			return err
		}
		if err := h[0].advance(ctx, fetcher); err != nil {
			return err
		}
	}
	return nil
}
