package brackets

import (
	"encoding/binary"
	"errors"

	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/internal/varint"
)

// Kernelize is stage one alone: it appends the document's kernel to dst. A
// kernel is for [Repairer.Solve] under the same options, in the same release.
func (r *Repairer) Kernelize(dst []byte, document string) ([]byte, error) {
	if r.options.Grammar {
		return r.appendGrammarKernel(dst, document)
	}
	k, err := r.kernelize(document)
	if err != nil {
		return dst, err
	}
	defer k.release()
	var plan []int32
	if k.shrunk != nil {
		plan = k.shrunk.Plan()
	}
	beyond, from := int32(0), len(dst)
	if k.beyond {
		beyond, k.offsets = 1, k.offsets[:0]
	}
	if len(k.offsets) == 0 {
		k.checkpoints = nil
	}
	for _, list := range [][]int32{
		{int32(len(document)), beyond, int32(k.size), int32(k.head), int32(k.tail), int32(k.first), int32(k.last), int32(k.ending.at), int32(k.ending.end)},
		k.offsets, k.checkpoints, plan,
	} {
		dst = varint.Append(dst, len(list))
		for _, n := range list {
			dst = binary.LittleEndian.AppendUint32(dst, uint32(n))
		}
	}
	dst = append(append(append(dst, byte(len(k.cutOff))), k.cutOff...), k.ending.to...)
	return binary.LittleEndian.AppendUint64(dst, xxh3.Hash(dst[from:])), nil
}

// headerInts is the length of the first list that Kernelize writes.
const headerInts = 9

var errForeignKernel = errors.New("the kernel is damaged, or was not made of this document")

// Solve is stage two alone. It needs the document again, to write it mended.
func (r *Repairer) Solve(document string, encoded []byte) (Result, error) {
	if r.options.Grammar {
		return r.solveGrammarKernel(document, encoded)
	}
	end := len(encoded) - 8
	if end < 0 || xxh3.Hash(encoded[:end]) != binary.LittleEndian.Uint64(encoded[end:]) {
		return Result{}, errForeignKernel
	}
	in := varint.NewReader(encoded[:end])
	next := func() []int32 {
		data := in.Bytes(4 * in.Count())
		list := make([]int32, len(data)/4)
		for i := range list {
			list[i] = int32(binary.LittleEndian.Uint32(data[4*i:]))
		}
		return list
	}
	h, offsets, checkpoints, plan := next(), next(), next(), next()
	cutOff := in.Bytes(int(in.Byte()))
	if !in.OK() || len(h) != headerInts || int(h[0]) != len(document) {
		return Result{}, errForeignKernel
	}
	k := &kernel{scan: scan{
		text: document, offsets: offsets, checkpoints: checkpoints,
		beyond: h[1] == 1, size: int(h[2]), head: int(h[3]), tail: int(h[4]), first: int(h[5]), last: int(h[6]),
		cutOff: Unfinished(cutOff), ending: splice{at: int(h[7]), end: int(h[8]), to: string(in.Rest())},
	}}
	r.shrink(k, r.bounds.Fixed, plan)
	return r.solve(k)
}
