// Package jsonmend finds cheap edits that turn a text into valid JSON.
//
// Stage one, [Prices.Kernelize], finds the value among the prose around it, and
// reads it as tokens. Next to a lost quote there is more than one way to read
// the text, so the result is a graph: a node is an offset, and an edge is one
// reading of what starts there. A stretch of items or members that is in order
// becomes a single edge, so the graph is small unless the faults are many.
//
// Stage two, [Prices.Solve], walks the graph from left to right with a set of
// parser states, each of which takes, changes or deletes an edge, or inserts
// punctuation. A lower bound on the cost of the rest guides the walk. A repair
// is optimal if it meets that bound, or if a walk that keeps every state and
// every token finds none cheaper.
//
// docs/mending.md lists the edits, and docs/algorithms/repair.md has the proofs.
package jsonmend
