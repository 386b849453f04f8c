package jsonmend

import (
	"encoding/binary"
	"unsafe"
)

// fields calls visit for each number of the kernel, in a fixed order.
func (k *Kernel) fields(visit func(number []byte)) {
	for _, n := range []*int32{&k.from, &k.to, &k.tokens, &k.step, &k.blocks, &k.inline} {
		visit(bytesOf(n))
	}
	for i := range k.nodes {
		n := &k.nodes[i]
		for _, field := range [...][]byte{bytesOf(&n.at), bytesOf(&n.indent), bytesOf(&n.startsLine), bytesOf(&n.firstEdge)} {
			visit(field)
		}
	}
	for i := range k.edges {
		e := &k.edges[i]
		for _, field := range [...][]byte{
			bytesOf(&e.cost), bytesOf(&e.at), bytesOf(&e.end), bytesOf(&e.kind), bytesOf(&e.form), bytesOf(&e.open), bytesOf(&e.close), bytesOf(&e.drop), bytesOf(&e.to),
		} {
			visit(field)
		}
	}
}

func bytesOf[T any](number *T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(number)), unsafe.Sizeof(*number))
}

// Append writes the kernel for [Decode] in another process of the same program.
// It is never stored.
func (k *Kernel) Append(dst []byte) []byte {
	dst = binary.LittleEndian.AppendUint32(dst, uint32(len(k.nodes)))
	dst = binary.LittleEndian.AppendUint32(dst, uint32(len(k.edges)))
	k.fields(func(number []byte) { dst = append(dst, number...) })
	return dst
}

// Decode reads what [Kernel.Append] wrote, which the caller has checked is intact.
func Decode(encoded []byte) *Kernel {
	k := &Kernel{graph: graph{nodes: make([]node, binary.LittleEndian.Uint32(encoded)), edges: make([]edge, binary.LittleEndian.Uint32(encoded[4:]))}}
	encoded = encoded[8:]
	k.fields(func(number []byte) { encoded = encoded[copy(number, encoded):] })
	return k
}
