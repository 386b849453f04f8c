package parquet

import (
	"io"
	"slices"

	"github.com/parquet-go/parquet-go/format"
)

// rowWeight is the work that a row takes whatever its size, counted in bytes.
const rowWeight = 32

// minRemoteCut is the least weight of a row group that is cut up though each of
// its page headers takes a request.
const minRemoteCut = 1 << 30

// Weight estimates the work of reading and scoring some leaves, in bytes. It
// fails if one of them cannot be read at all.
func (f *File) Weight(leaves []int) (weight int64, err error) {
	for g, group := range f.meta.RowGroups {
		for _, leaf := range leaves {
			if _, err := f.chunk(g, leaf); err != nil && group.NumRows > 0 {
				return 0, err
			}
		}
		weight += f.groupWeight(g, leaves)
	}
	return weight, nil
}

func (f *File) groupWeight(g int, leaves []int) int64 {
	group := &f.meta.RowGroups[g]
	weight := group.NumRows * rowWeight
	for _, leaf := range leaves {
		weight += min(max(0, group.Columns[leaf].MetaData.TotalUncompressedSize), 1<<48)
	}
	return weight
}

// Cuts divides the rows into ranges of about the target weight that can be read
// apart at little extra cost. It returns the row at which each range ends.
func (f *File) Cuts(leaves []int, target int64) (cuts []int64, err error) {
	defer guard(&err)
	var row, pending int64 // pending is the weight since the last cut
	for g, group := range f.meta.RowGroups {
		weight := f.groupWeight(g, leaves)
		if weight > target+target/2 && (weight > minRemoteCut || !f.isRemote()) {
			inner, err := f.cutGroup(g, leaves, target)
			if err != nil {
				return nil, err
			}
			for _, cut := range inner {
				cuts = append(cuts, row+cut)
			}
		}
		if row, pending = row+group.NumRows, pending+weight; pending >= target && row < f.Rows {
			cuts, pending = append(cuts, row), 0
		}
	}
	return slices.Compact(append(cuts, f.Rows)), nil
}

// stretch is a run of rows that can only be decoded from its start: a page, or
// all the pages that share a large dictionary.
type stretch struct{ first, end, size int64 }

// cutGroup cuts a row group at starts of pages. Columns break their pages at
// different rows, and the part of a page before a cut is decoded twice, so a cut
// waits until that is a small share of the work.
func (f *File) cutGroup(g int, leaves []int, target int64) (cuts []int64, err error) {
	columns := make([][]stretch, len(leaves))
	var starts []int64
	for i, leaf := range leaves {
		if f.Leaves[leaf].MaxRep > 0 {
			return nil, nil // its page headers count values, not rows
		}
		if columns[i], err = f.stretches(g, leaf); err != nil {
			return nil, err
		}
		for _, s := range columns[i] {
			starts = append(starts, s.first)
		}
	}
	slices.Sort(starts)
	var passed, lastCut int64 // weights: of the stretches that have ended, and at the last cut
	for _, row := range slices.Compact(starts) {
		var twice int64
		for i := range columns {
			for ; columns[i][0].end <= row; columns[i] = columns[i][1:] {
				passed += columns[i][0].size
			}
			s := columns[i][0]
			twice += int64(float64(s.size) * float64(row-s.first) / float64(s.end-s.first))
		}
		if here := passed + twice + row*rowWeight; here-lastCut >= max(target, 16*twice) {
			cuts, lastCut = append(cuts, row), here
		}
	}
	return cuts, nil
}

func (f *File) stretches(g, leaf int) (all []stretch, err error) {
	chunk, err := f.chunk(g, leaf)
	if err != nil {
		return nil, err
	}
	var row, dictionary int64
	for {
		p, err := chunk.next()
		if err == io.EOF && row == f.meta.RowGroups[g].NumRows { //nolint:errorlint // as in orRowCount
			return all, nil
		} else if err != nil {
			return nil, orRowCount(err)
		}
		s := stretch{row, row + int64(p.count), int64(p.size)}
		switch shared := p.usesDictionary() && dictionary > maxHeldDictionary; {
		case p.kind == format.DictionaryPage:
			dictionary = s.size
			continue
		case p.count == 0:
		case shared && len(all) > 0:
			all[len(all)-1].end = s.end
		case shared:
			all = append(all, stretch{s.first, s.end, dictionary})
		default:
			all = append(all, s)
		}
		row = s.end
	}
}
