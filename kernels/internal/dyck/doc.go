// Package dyck finds the cheapest edits that balance a string of brackets.
//
// A solution is a non-crossing matching. Each bracket is either in a pair,
// which costs what it takes to turn the two into an opener and its closer, or
// is single, which costs its deletion or the insertion of a partner. A pair
// that costs nothing as it stands is perfect; any other pair, and any single,
// is a fault.
//
// Drawn by height, a string whose matching neighbours have been cancelled is
// long only if it has tall trapezoids:
//
//	      b /\/\ c          s[a:b] are openers and s[c:d] as many closers.
//	       /    \           Far from the corners, a bracket can only pair with
//	      /      \          a near neighbour or with one at about its height on
//	/\/\ /a      d\ /\      the other side, as in aligning two strings.
//
// [Costs.Shrink] folds and cuts those trapezoids, and [Kernel.Solve] fills a
// sparse interval table for each piece. docs/algorithms/repair.md has the proofs.
package dyck
