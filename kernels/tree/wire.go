package tree

import (
	"slices"

	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/ted"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
)

// A kernel starts with a tag that no kernel of a text has. The stored one is
// described in docs/kernelize.md, and must never change.
const (
	tagPassing = 16
	tagStored  = 17
	tagResult  = 18
)

// label is what two nodes that match have in common.
type label struct {
	kind forest.Kind
	text string
}

func labelOf(f *forest.Forest, v int) label { return label{f.Kind(v), symbols.View(f.Label(v))} }

// writer is the working memory for encoding pieces.
type writer struct {
	numbers [kinds]map[string]int
	labels  []label
	body    []byte
	nodes   [2][]int
}

func (w *writer) reset() {
	for kind, numbers := range w.numbers {
		// Clearing takes as long as the map was ever large.
		if len(numbers) > 512 {
			w.numbers[kind] = nil
		}
		clear(w.numbers[kind])
	}
	clear(w.labels)
	w.labels = w.labels[:0]
}

// number returns the place of l in w.labels, to which it is added if it is new.
func (w *writer) number(l label) int {
	n, ok := w.numbers[l.kind][l.text]
	if !ok {
		if w.numbers[l.kind] == nil {
			w.numbers[l.kind] = map[string]int{}
		}
		n, w.labels = len(w.labels), append(w.labels, l)
		w.numbers[l.kind][l.text] = n
	}
	return n
}

// appendPieces appends the labels that the pieces use, and the pieces. With
// placed set, it adds where each of their nodes is in the pair.
func (w *writer) appendPieces(dst []byte, p pair, pieces []ted.Piece, placed bool) []byte {
	defer w.reset()
	body := varint.Append(w.body[:0], len(pieces))
	w.nodes = [2][]int{w.nodes[0][:0], w.nodes[1][:0]}
	for _, piece := range pieces {
		body = varint.Append(body, int(piece.Bound))
		for side, s := range [2]ted.Side{piece.Left, piece.Right} {
			body = varint.Append(body, len(s.Nodes))
			last := 0
			for i, node := range s.Nodes {
				v := int(node)
				if v < 0 { // both sides have the same anchors in the same order
					body = varint.Append(body, 0)
					continue
				}
				if body = varint.Append(body, int(s.Sizes[i]), w.number(labelOf(p.compared[side], v))); placed {
					body, last, w.nodes[side] = varint.Append(body, v-last), v, append(w.nodes[side], v)
				}
			}
		}
	}
	dst = varint.Append(dst, len(w.labels))
	for _, l := range w.labels {
		dst = append(varint.Append(dst, int(l.kind), len(l.text)), l.text...)
	}
	dst = append(dst, body...)
	for side := 0; placed && side < 2; side++ {
		slices.Sort(w.nodes[side])
		body = appendSites(body[:0], p.written[side], w.nodes[side], side == 1)
		dst = append(varint.Append(dst, len(body)), body...)
	}
	w.body = body
	return dst
}

// kernel is a kernel that has been decoded. It shares the memory of the encoding.
type kernel struct {
	sizes          [2]int
	bound, settled int64
	scale          ticks.Sum

	labels  []label
	tariffs []nodecost.Tariff // by label
	pieces  []piece

	// These hold the nodes of all pieces. A symbol is an index of labels, or
	// negative for an anchor.
	symbols, subtrees, nodes []int32

	sites [2][]byte
	ends  []int32
}

type piece struct {
	bound int64
	sides [2]span
}

// span is the nodes from one index of a kernel up to another.
type span struct{ from, to int }

func (k *kernel) coded(s span) ted.Coded {
	return ted.Coded{Symbols: k.symbols[s.from:s.to], Sizes: k.subtrees[s.from:s.to]}
}

func (k *kernel) clear() {
	k.labels, k.tariffs, k.pieces = k.labels[:0], k.tariffs[:0], k.pieces[:0]
	k.symbols, k.subtrees, k.nodes = k.symbols[:0], k.subtrees[:0], k.nodes[:0]
}

// readPieces is the reverse of appendPieces.
func (k *kernel) readPieces(r *varint.Reader, costs *nodecost.Costs, placed bool) {
	k.clear()
	for range r.Count() {
		kind, text := forest.Kind(r.Int(kinds-1)), r.Bytes(r.Count())
		k.labels, k.tariffs = append(k.labels, label{kind, symbols.View(text)}), append(k.tariffs, costs.Tariff(kind, text))
	}
	for n := r.Count(); n > 0 && r.OK(); n-- {
		p := piece{bound: int64(r.Int(ted.Inf))}
		for side := range p.sides {
			p.sides[side] = k.readSide(r, k.sizes[side], placed)
		}
		k.pieces = append(k.pieces, p)
	}
	if placed {
		k.sites = [2][]byte{r.Bytes(r.Count()), r.Bytes(r.Count())}
	}
}

func (k *kernel) readSide(r *varint.Reader, whole int, placed bool) span {
	from, n := len(k.symbols), r.Count()
	ends := append(k.ends[:0], int32(n))
	for i, anchor, v := 0, -1, 0; i < n && r.OK(); i++ {
		for int(ends[len(ends)-1]) <= i {
			ends = ends[:len(ends)-1]
		}
		size, symbol := r.Int(int(ends[len(ends)-1])-i), anchor
		if size == 0 {
			size, anchor = 1, anchor-1
		} else if symbol = r.Int(len(k.labels) - 1); placed {
			v += r.Int(whole - 1 - v)
		}
		k.symbols, k.subtrees, k.nodes = append(k.symbols, int32(symbol)), append(k.subtrees, int32(size)), append(k.nodes, int32(v))
		ends = append(ends, int32(i+size))
	}
	k.ends = ends
	return span{from, len(k.symbols)}
}
