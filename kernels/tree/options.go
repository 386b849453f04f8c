// Package tree computes exact weighted edit distances between ordered trees.
//
// An edit deletes a node, whose children take its place, inserts one above some
// neighbouring siblings, or relabels one. The distance is the least cost of a
// mapping, so each node is edited at most once, and the costs need not be
// symmetric or obey the triangle inequality.
//
// [Distance] compares one pair, and a [Scorer] many. Each pair goes through two
// stages: the first drops the nodes that every cheapest mapping matches, and
// the second solves the small kernel that is left. The time is close to linear
// for similar trees, whatever the costs.
package tree

import (
	"errors"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/text"
)

// Options says how to compare. The zero value gives the unit-cost distance,
// without a bound.
type Options struct {
	// Costs is nil if every edit costs 1. A rule's From and To are one whole
	// label each, and apply to nodes of every kind.
	Costs *costs.Table

	// Normalize and IgnoreCase (full Unicode case folding) change the labels of
	// the trees and of the rules first. Edits show the changed labels, and
	// paths those of the documents. See also [Scorer.Fold].
	Normalize  text.Form
	IgnoreCase bool

	// MaxDistance and MinSimilarity are inclusive bounds; nil is none. A bound
	// makes pairs that are beyond it quick to dismiss.
	MaxDistance, MinSimilarity *float64

	// Edits asks for a cheapest edit script. Which one is chosen depends on the
	// pair and the costs alone.
	Edits bool

	// NoKernel skips stage one. The distances and edits are the same.
	NoKernel bool

	// TopDown asks for Selkow's 1-degree distance, in which only leaves are
	// inserted or deleted, and two roots map to each other. It has no stage one.
	TopDown bool

	// Keyed asks for the keyed distance, which is for the trees of JSON and YAML
	// with sorted members. Members pair only by equal key, and the items of arrays
	// by their cheapest alignment. Scalars are relabelled, and all else is inserted
	// or deleted as a whole subtree, at the sum of its nodes' costs. Of the members
	// with one key, only the last counts. Stage one does all of the work.
	Keyed bool

	// Patch, which needs Keyed, asks for [Result.Patch].
	Patch bool

	// WorkLimit multiplies the work that one pair may take before it is refused,
	// which is otherwise up to a minute for each stage. 0 stands for 1. It does
	// not raise the limits on memory.
	WorkLimit float64
}

// Result is the outcome of comparing two forests. Sizes count nodes, and the
// positions of edits are numbers in preorder.
type Result struct {
	kernels.Result

	// Places has an entry for each of the Edits.
	Places []Place

	// Patch is the JSON Patch (RFC 6902) that turns left into right, if it was
	// asked for and the pair is Within.
	Patch string
}

// Place says where an edit applies.
//
// To replay a script, apply its deletions and substitutions to the nodes of
// left that LeftPos numbers. Then apply its insertions in order.
type Place struct {
	// Path leads to the node in left, or for an insertion to the node in right.
	// See [forest.Forest.Path].
	Path string

	// FromKind goes with the edit's From, and ToKind with its To. FromKind
	// means nothing for an insertion, nor ToKind for a deletion.
	FromKind, ToKind forest.Kind

	// An insertion makes its node child number Index, from 0, of the node
	// numbered Parent, or root number Index if Parent is -1. The new node adopts
	// as many as Children of the nodes that stood from that place on. Parent is
	// a number in right, and also in the forest that replaying has made so far.
	// All three are 0 for other edits.
	Parent, Index, Children int

	// Nodes is the size of the subtree that an edit of the keyed distance inserts
	// or deletes, and otherwise 0. If it is more than 1, the edit's From or To is
	// the subtree as JSON.
	Nodes int
}

// ErrLimit is wrapped by the error for a pair that needs too much work, or has
// a distance too large to be exact.
var ErrLimit = text.ErrLimit

var errCorrupt = errors.New("the kernel is corrupt, or was not made by this kind of scorer")
