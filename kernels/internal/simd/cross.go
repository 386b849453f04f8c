package simd

import "math"

const (
	// Windows is the number of windows that [Cross] works on at once.
	Windows = 32
	// CrossColumns is the number of columns that [Cross] takes in one step.
	CrossColumns = 8
)

// PerWindow holds one signed byte for each window.
type PerWindow [Windows]int8

// Cross takes the tables of savings of 32 windows through some columns, in sums
// that saturate. A cell is the largest of the cell above, the cell to its left
// less ins, and the cell above that plus its gain. The row above the first is
// -128 throughout, so a path may start in any column.
//
// column holds the rows of the column before, and is updated. The gains of the
// k-th column start at gains[offsets[k]], which must leave room for all rows.
// The number of offsets must be a positive multiple of [CrossColumns]. best is
// raised to each cell of the last row.
func Cross(best *PerWindow, column, gains []PerWindow, offsets []uint32, ins int8) {
	_, _ = column[0], offsets[CrossColumns-1]
	if level == Go {
		crossGo(best, column, gains, offsets, ins)
		return
	}
	crossAVX2(best, &column[0], len(column), &gains[0], &offsets[0], len(offsets)/CrossColumns, ins)
}

func crossGo(best *PerWindow, column, gains []PerWindow, offsets []uint32, ins int8) {
	for w := range Windows {
		for _, offset := range offsets {
			gain := gains[offset:][:len(column)]
			above, diagonal := math.MinInt8, math.MinInt8
			for i := range column {
				left := int(column[i][w])
				above = max(above, left-int(ins), min(diagonal+int(gain[i][w]), math.MaxInt8))
				column[i][w], diagonal = int8(above), left
			}
			best[w] = max(best[w], int8(above))
		}
	}
}
