//go:build !purego

#include "textflag.h"

// Lane l holds rows 64l to 64l+63 and works on column t-l at step t, so the
// delta that it needs from above is what lane l-1 gave one step earlier. A lane
// that has not reached its first column sees no match and no delta, which
// leaves it unchanged.
//
// Lane l's match word is that of l steps ago. The four lanes of stripeAVX2 and the
// eight of stripeAVX512 delay one load: by one step if l is odd, by two more if
// l&2, by four more if l&4. stripePairAVX2 has no vector registers left for that,
// and keeps the addresses of the last eight columns' words. In stripeAVX512 all
// these lags are doubled.
//
// Registers: 0 pv, 1 mv, 2 ph, 3 mh, 4 eq, 5 delta up, 6 delta down, 7 scratch.

// MYERS advances four lanes. The deltas come in the top bits of Y5 and Y6, and
// Y13 is all ones.
#define MYERS(pv, mv, ph, mh) \
	VPSRLQ $63, Y5, Y5   \
	VPSRLQ $63, Y6, Y6   \
	VPOR   mv, Y4, Y12   \ // xv
	VPOR   Y6, Y4, Y4    \
	VPAND  pv, Y4, Y7    \
	VPADDQ pv, Y7, Y7    \
	VPXOR  pv, Y7, mh    \
	VPOR   Y4, mh, mh    \ // xh
	VPAND  pv, mh, mh    \
	VPOR   pv, Y4, Y4    \
	VPOR   Y7, Y4, Y4    \ // xh | pv
	VPXOR  Y13, Y4, Y4   \
	VPOR   mv, Y4, ph    \
	VPADDQ ph, ph, Y7    \
	VPOR   Y7, Y5, Y5    \
	VPADDQ mh, mh, Y7    \
	VPOR   Y7, Y6, Y6    \
	VPAND  Y12, Y5, mv   \
	VPXOR  Y13, Y12, Y12 \
	VPANDN Y12, Y5, Y5   \
	VPOR   Y6, Y5, pv

// FROM_ABOVE gives the first lane the delta of the row above, and the next three
// those that have been moved up a lane in Y2 and Y3.
#define FROM_ABOVE \
	VPBROADCASTW (SI)(AX*2), X7    \
	VPSLLQ       $63, Y7, Y5       \
	VPSLLQ       $55, Y7, Y6       \
	VPBLENDD     $0x03, Y5, Y2, Y5 \
	VPBLENDD     $0x03, Y6, Y3, Y6

// TO_BELOW stores the delta of the row that Y14 marks.
#define TO_BELOW(ph, mh) \
	VPTEST Y14, ph    \
	SETNE  (DI)(AX*2) \
	VPTEST Y14, mh    \
	SETNE  1(DI)(AX*2)

// START takes the bottom's address in AX. Y8 to Y11 are zero after it.
#define START(half) \
	VMOVDQU  half(AX), Y14 \
	VPCMPEQD Y13, Y13, Y13 \
	VMOVDQA  Y13, Y0       \
	VPXOR    X1, X1, X1    \
	VPXOR    X2, X2, X2    \
	VPXOR    X3, X3, X3    \
	VPXOR    X8, X8, X8    \
	VPXOR    X9, X9, X9    \
	VPXOR    X10, X10, X10 \
	VPXOR    X11, X11, X11

// func stripeAVX2(eq *uint64, y *uint32, in, out *Delta, steps int, bottom *Match)
TEXT ·stripeAVX2(SB), NOSPLIT, $0-48
	MOVQ eq+0(FP), R8
	MOVQ y+8(FP), R9
	MOVQ in+16(FP), SI
	MOVQ out+24(FP), DI
	MOVQ steps+32(FP), CX
	MOVQ bottom+40(FP), AX
	START(0)
	XORQ AX, AX

loop:
	MOVL     (R9)(AX*4), BX
	SHLQ     $6, BX
	VMOVDQU  (R8)(BX*1), Y7
	VPBLENDD $0xcc, Y8, Y7, Y5
	VMOVDQA  Y7, Y8
	VPBLENDD $0xf0, Y10, Y5, Y4
	VMOVDQA  Y9, Y10
	VMOVDQA  Y5, Y9

	VPERMQ $0x93, Y2, Y2
	VPERMQ $0x93, Y3, Y3
	FROM_ABOVE
	MYERS(Y0, Y1, Y2, Y3)
	TO_BELOW(Y2, Y3)
	INCQ   AX
	CMPQ   AX, CX
	JLT    loop
	VZEROUPPER
	RET

GLOBL noMatch<>(SB), RODATA|NOPTR, $64

// MATCHES takes one lane of Y4 from each of four columns.
#define MATCHES(half, a, b, c, d) \
	VMOVDQU  half(a), Y4            \
	VPBLENDD $0x0c, half(b), Y4, Y4 \
	VPBLENDD $0x30, half(c), Y4, Y4 \
	VPBLENDD $0xc0, half(d), Y4, Y4

// A step is one long chain of dependent instructions, so four more lanes, in Y8
// to Y11, take little more time.
//
// func stripePairAVX2(eq *uint64, y *uint32, in, out *Delta, steps int, bottom *Match)
TEXT ·stripePairAVX2(SB), NOSPLIT, $0-48
	MOVQ    y+8(FP), R9
	MOVQ    in+16(FP), SI
	MOVQ    out+24(FP), DI
	MOVQ    bottom+40(FP), AX
	START(32)
	VMOVDQA Y13, Y8
	LEAQ    noMatch<>(SB), BX
	MOVQ    BX, CX
	MOVQ    BX, DX
	MOVQ    BX, R8
	MOVQ    BX, R10
	MOVQ    BX, R11
	MOVQ    BX, R12
	XORQ    AX, AX

loop:
	MOVQ R12, R13
	MOVQ R11, R12
	MOVQ R10, R11
	MOVQ R8, R10
	MOVQ DX, R8
	MOVQ CX, DX
	MOVQ BX, CX
	MOVL (R9)(AX*4), BX
	SHLQ $6, BX
	ADDQ eq+0(FP), BX

	VPERMQ   $0x93, Y2, Y2
	VPERMQ   $0x93, Y3, Y3
	VPERMQ   $0x93, Y10, Y10
	VPERMQ   $0x93, Y11, Y11
	VPBLENDD $0x03, Y2, Y10, Y5
	VPBLENDD $0x03, Y3, Y11, Y6
	MATCHES(32, R10, R11, R12, R13)
	MYERS(Y8, Y9, Y10, Y11)
	FROM_ABOVE
	MATCHES(0, BX, CX, DX, R8)
	MYERS(Y0, Y1, Y2, Y3)
	TO_BELOW(Y10, Y11)
	INCQ     AX
	CMPQ     AX, steps+32(FP)
	JLT      loop
	VZEROUPPER
	RET

// STEP512 is one step, with the registers of its parity: ph and mh, and a to g that
// delay the matches. Z0 is pv, and Z1 is mv. Only five instructions lie between one pv
// and the next.
#define STEP512(at, ph, mh, a, b, c, d, e, f, g) \
	MOVL         (4*at)(R9)(AX*4), BX  \
	SHLQ         $6, BX                \
	VMOVDQU64    (R8)(BX*1), Z7        \
	VPBLENDMQ    a, Z7, K1, Z5         \
	VMOVDQA64    Z7, a                 \
	VPBLENDMQ    c, Z5, K2, Z6         \
	VMOVDQA64    b, c                  \
	VMOVDQA64    Z5, b                 \
	VPBLENDMQ    g, Z6, K3, Z4         \ // eq
	VMOVDQA64    f, g                  \
	VMOVDQA64    e, f                  \
	VMOVDQA64    d, e                  \
	VMOVDQA64    Z6, d                 \
	VPBROADCASTW (2*at)(SI)(AX*2), Z7  \
	VPSLLQ       $63, Z7, Z5           \
	VPSLLQ       $55, Z7, Z6           \
	VALIGNQ      $7, Z5, ph, Z5        \
	VALIGNQ      $7, Z6, mh, Z6        \
	VPSRLQ       $63, Z5, Z5           \ // up
	VPSRLQ       $63, Z6, Z6           \ // down
	VPORQ        Z1, Z4, Z17           \ // xv
	VPORQ        Z6, Z4, Z4            \ // eq | down
	VPANDQ       Z0, Z4, mh            \
	VPORQ        Z0, Z4, Z7            \
	VPADDQ       Z0, mh, mh            \ // sum
	VMOVDQA64    Z1, ph                \
	VPTERNLOGQ   $0xf1, Z7, mh, ph     \ // mv | ^(sum | pv | eq | down)
	VPTERNLOGQ   $0x8c, Z4, Z0, mh     \ // pv & (^sum | eq | down)
	VPTERNLOGQ   $0x0e, Z5, Z17, Z6    \ // (xv | up) &^ down
	VPADDQ       ph, ph, Z1            \
	VPADDQ       mh, mh, Z0            \
	VPTERNLOGQ   $0xf1, Z1, Z6, Z0     \ // mh<<1 | down | ^(ph<<1 | up | xv)
	VPTERNLOGQ   $0xa8, Z17, Z5, Z1    \ // (ph<<1 | up) & xv
	VPTESTMQ     Z16, ph, K4           \
	VPTESTMQ     Z16, mh, K5           \
	KORTESTW     K4, K4                \
	SETNE        (2*at)(DI)(AX*2)      \
	KORTESTW     K5, K5                \
	SETNE        (2*at+1)(DI)(AX*2)

// Here lane l works on column t-2l, so a delta has a whole step to cross to the next
// lane. The steps are rounded up to an even number.
//
// func stripeAVX512(eq *uint64, y *uint32, in, out *Delta, steps int, bottom *Match)
TEXT ·stripeAVX512(SB), NOSPLIT, $0-48
	MOVQ       eq+0(FP), R8
	MOVQ       y+8(FP), R9
	MOVQ       in+16(FP), SI
	MOVQ       out+24(FP), DI
	MOVQ       steps+32(FP), CX
	MOVQ       bottom+40(FP), AX
	VMOVDQU64  (AX), Z16
	MOVL       $0xaa, AX
	KMOVW      AX, K1
	MOVL       $0xcc, AX
	KMOVW      AX, K2
	MOVL       $0xf0, AX
	KMOVW      AX, K3
	VPTERNLOGQ $0xff, Z0, Z0, Z0
	VPXORQ     Z1, Z1, Z1
	VPXORQ     Z2, Z2, Z2
	VPXORQ     Z3, Z3, Z3
	VPXORQ     Z8, Z8, Z8
	VPXORQ     Z9, Z9, Z9
	VPXORQ     Z10, Z10, Z10
	VPXORQ     Z11, Z11, Z11
	VPXORQ     Z12, Z12, Z12
	VPXORQ     Z13, Z13, Z13
	VPXORQ     Z14, Z14, Z14
	VPXORQ     Z18, Z18, Z18
	VPXORQ     Z19, Z19, Z19
	VPXORQ     Z20, Z20, Z20
	VPXORQ     Z21, Z21, Z21
	VPXORQ     Z22, Z22, Z22
	VPXORQ     Z23, Z23, Z23
	VPXORQ     Z24, Z24, Z24
	VPXORQ     Z25, Z25, Z25
	VPXORQ     Z26, Z26, Z26
	XORQ       AX, AX

loop:
	STEP512(0, Z2, Z3, Z8, Z9, Z10, Z11, Z12, Z13, Z14)
	STEP512(1, Z25, Z26, Z18, Z19, Z20, Z21, Z22, Z23, Z24)
	ADDQ $2, AX
	CMPQ AX, CX
	JLT  loop
	VZEROUPPER
	RET
