// Package sketch finds the exact edit distance between two texts from a small
// summary of each, so that the texts need never be in one place.
//
// [Of] or a [Writer] makes a sketch in one pass. [Compare] or a [Comparer]
// takes two, and says how far apart the texts are and where they differ, or
// that they are beyond the bound, or, rarely, that it cannot tell. A sketch
// reveals parts of its text, and all of a short one.
//
// The text is cut into leaves at places that its content chooses, and the
// leaves are grouped into a tree in the same way. An edit then changes only a
// few nodes of each level, marked #:
//
//	level 2  [###########################][                     ]
//	level 1  [        ][#########][######][         ][          ]
//	leaves   [ ][  ][ ][  ][#][##][##][  ][  ][ ][  ][    ][    ]
//	                            ^ edit
//
// Each level goes into a table of sums. In the difference of two tables the
// nodes that the texts share cancel, and the others can be read. That gives both
// texts as ropes: spelled out around the edits, and elsewhere known by length
// and hash. Answers are proved on the ropes alone, so how the text was cut can
// only decide whether there is an answer. docs/algorithms/sketches.md has the
// proofs, and docs/sketches.md the format.
package sketch
