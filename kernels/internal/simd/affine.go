package simd

// AffineRow is [Row] where a run of insertions or of deletions loses open, which
// must be less than half the largest lane. row
// holds the best savings of each cell, and deleting those of the ways that end in
// a deletion. Each gain is given with two opens added, so that it can stand for a
// loss. No lane falls below zero. It returns the savings of a run of
// insertions that goes on past the row.
//
// The AVX2 code serves AVX-512 too.
func AffineRow[L Lane](row, deleting, gain []L, open L) L {
	_, _ = gain[len(row)-1], deleting[len(row)-1]
	if level != Go {
		switch r := any(&row[0]).(type) {
		case *uint16:
			return L(affineRow16AVX2(r, any(&deleting[0]).(*uint16), any(&gain[0]).(*uint16), len(row)*2, uint32(open)*0x10001) & 0xffff)
		case *uint32:
			return L(affineRow32AVX2(r, any(&deleting[0]).(*uint32), any(&gain[0]).(*uint32), len(row)*4, uint32(open)))
		}
	}
	return affineRowGo(row, deleting, gain, open)
}

func affineRowGo[L Lane](row, deleting, gain []L, open L) L {
	var diagonal, inserting L
	for j, above := range row {
		deleting[j] = max(deleting[j], above-min(above, open))
		best := max(deleting[j], diagonal)
		inserting = max(inserting, best-min(best, open))
		row[j], diagonal = max(best, inserting), above+gain[j]
		diagonal -= min(diagonal, 2*open)
	}
	return inserting
}
