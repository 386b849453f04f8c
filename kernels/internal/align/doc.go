// Package align finds cheapest alignments of two strings of small integers,
// x and y, under integer costs.
//
// An alignment is a path through the grid of cells (i, j), from (0, 0) to
// (len(x), len(y)). A step down deletes x[i], a step right inserts y[j], and a
// step along the diagonal d = j-i matches or substitutes. A bound on the cost
// confines it to a band of diagonals.
//
// Stage one, [Kernelize], finds some good alignment, the guide: long runs of
// matches with short gaps between them. Far enough from the gaps, the text
// itself proves that every cheapest alignment follows the guide. Those
// stretches are dropped, and what is left falls into independent pieces:
//
//	  y ──────────────────────────────▶
//	x ╲
//	│  ╲  dropped
//	│   ┌─────┐
//	│   │╲    │ piece: a gap, and enough lonely
//	│   │ ╲__ │ windows on each side to pay for it
//	│   │    ╲│
//	│   └─────┘
//	│          ╲  dropped
//	▼           ╲
//
// A noisy pair has no long runs. It is cut by chained windows (chain.go), or
// keeps one piece with a strip that confines its table (appraise.go, strip.go).
//
// Stage two, [Solve] and [Trace], solves each piece with a banded table.
// docs/algorithms/strings.md has the proofs.
package align
