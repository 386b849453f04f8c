// Package cascade finds cheapest sequences of edits in which an edit may act on
// what another produced: the distance of Giraud and Jacquemard, "Weighted
// Automata Computation of Edit Distances with Consolidations and
// Fragmentations", Theorem 30.
//
// Consolidations (several symbols to one) come first and fragmentations (one to
// several) second, with edits of single symbols throughout. Read backwards, a
// fragmentation is a consolidation, so both strings are consolidated towards a
// middle, and a sequence falls into independent blocks:
//
//	x    t u t t   i
//	      ╲│╱      │      an item of x: a span that becomes one symbol
//	       t       i
//	       │       │      a chain of single edits
//	       t       e
//	       │      ╱ ╲     an item of y
//	y      t     e   e
//
// A [chart] lists the items of one string, and is the paper's automaton. The
// distance is a shortest path through the product of two charts.
// docs/algorithms/rules.md has the proofs.
package cascade
