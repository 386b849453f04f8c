//go:build !purego

#include "textflag.h"

// Lane l holds rows 64l to 64l+63 and works on column t-l at step t, so the
// delta that it needs from above is what lane l-1 gave one step earlier. A lane
// that has not reached its first column sees no match and no delta, which
// leaves it unchanged.
//
// The match words of column t are one load. Lane l's word is then delayed by l
// steps: by one step if l is odd, by two more if l&2, by four more if l&4.
//
// Registers: 0 pv, 1 mv, 2 ph, 3 mh, 4 eq, 5 delta up, 6 delta down, 7 scratch.

// func stripeAVX2(eq *uint64, y *uint32, in, out *Delta, steps int, bottom *Match)
TEXT ·stripeAVX2(SB), NOSPLIT, $0-48
	MOVQ     eq+0(FP), R8
	MOVQ     y+8(FP), R9
	MOVQ     in+16(FP), SI
	MOVQ     out+24(FP), DI
	MOVQ     steps+32(FP), CX
	MOVQ     bottom+40(FP), AX
	VMOVDQU  (AX), Y14
	VPCMPEQD Y13, Y13, Y13
	VMOVDQA  Y13, Y0
	VPXOR    X1, X1, X1
	VPXOR    X2, X2, X2
	VPXOR    X3, X3, X3
	VPXOR    X8, X8, X8
	VPXOR    X9, X9, X9
	VPXOR    X10, X10, X10
	XORQ     AX, AX

loop:
	MOVL     (R9)(AX*4), BX
	SHLQ     $6, BX
	VMOVDQU  (R8)(BX*1), Y7
	VPBLENDD $0xcc, Y8, Y7, Y5
	VMOVDQA  Y7, Y8
	VPBLENDD $0xf0, Y10, Y5, Y4
	VMOVDQA  Y9, Y10
	VMOVDQA  Y5, Y9

	VPBROADCASTW (SI)(AX*2), X7
	VPSLLQ       $63, Y7, Y5
	VPSLLQ       $55, Y7, Y6
	VPERMQ       $0x90, Y2, Y2
	VPERMQ       $0x90, Y3, Y3
	VPBLENDD     $0x03, Y5, Y2, Y5
	VPBLENDD     $0x03, Y6, Y3, Y6
	VPSRLQ       $63, Y5, Y5
	VPSRLQ       $63, Y6, Y6

	VPOR   Y1, Y4, Y11  // xv
	VPOR   Y6, Y4, Y4
	VPAND  Y0, Y4, Y7
	VPADDQ Y0, Y7, Y7
	VPXOR  Y0, Y7, Y3
	VPOR   Y4, Y3, Y3   // xh
	VPAND  Y0, Y3, Y3   // mh
	VPOR   Y0, Y4, Y4
	VPOR   Y7, Y4, Y4   // xh | pv
	VPXOR  Y13, Y4, Y4
	VPOR   Y1, Y4, Y2   // ph

	VPTEST Y14, Y2
	SETNE  (DI)(AX*2)
	VPTEST Y14, Y3
	SETNE  1(DI)(AX*2)

	VPADDQ Y2, Y2, Y7
	VPOR   Y7, Y5, Y5
	VPADDQ Y3, Y3, Y7
	VPOR   Y7, Y6, Y6
	VPAND  Y11, Y5, Y1
	VPXOR  Y13, Y11, Y11
	VPANDN Y11, Y5, Y5
	VPOR   Y6, Y5, Y0

	INCQ AX
	CMPQ AX, CX
	JLT  loop
	VZEROUPPER
	RET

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
	VPXOR      X1, X1, X1
	VPXOR      X2, X2, X2
	VPXOR      X3, X3, X3
	VPXOR      X8, X8, X8
	VPXOR      X9, X9, X9
	VPXOR      X10, X10, X10
	VPXOR      X11, X11, X11
	VPXOR      X12, X12, X12
	VPXOR      X13, X13, X13
	VPXOR      X14, X14, X14
	XORQ       AX, AX

loop:
	MOVL      (R9)(AX*4), BX
	SHLQ      $6, BX
	VMOVDQU64 (R8)(BX*1), Z7
	VPBLENDMQ Z8, Z7, K1, Z5
	VMOVDQA64 Z7, Z8
	VPBLENDMQ Z10, Z5, K2, Z6
	VMOVDQA64 Z9, Z10
	VMOVDQA64 Z5, Z9
	VPBLENDMQ Z14, Z6, K3, Z4
	VMOVDQA64 Z13, Z14
	VMOVDQA64 Z12, Z13
	VMOVDQA64 Z11, Z12
	VMOVDQA64 Z6, Z11

	VPBROADCASTW (SI)(AX*2), Z7
	VPSLLQ       $63, Z7, Z5
	VPSLLQ       $55, Z7, Z6
	VALIGNQ      $7, Z5, Z2, Z5
	VALIGNQ      $7, Z6, Z3, Z6
	VPSRLQ       $63, Z5, Z5
	VPSRLQ       $63, Z6, Z6

	VPORQ      Z1, Z4, Z17       // xv
	VMOVDQA64  Z4, Z3
	VPTERNLOGQ $0xa8, Z0, Z6, Z3 // (eq | down) & pv
	VPORQ      Z6, Z4, Z4
	VPADDQ     Z0, Z3, Z3
	VPTERNLOGQ $0xfe, Z0, Z3, Z4 // xh | pv
	VPORQ      Z6, Z17, Z7
	VPTERNLOGQ $0x8c, Z7, Z0, Z3 // mh = pv & (^sum | xv | down), as pv & mv = 0
	VMOVDQA64  Z1, Z2
	VPTERNLOGQ $0xf3, Z4, Z4, Z2 // ph

	VPTESTMQ Z16, Z2, K4
	VPTESTMQ Z16, Z3, K5
	KORTESTW K4, K4
	SETNE    (DI)(AX*2)
	KORTESTW K5, K5
	SETNE    1(DI)(AX*2)

	VPADDQ     Z2, Z2, Z1
	VPADDQ     Z3, Z3, Z0
	VPORQ      Z17, Z5, Z7
	VPTERNLOGQ $0xf1, Z7, Z1, Z6  // down | ^(ph<<1 | up | xv)
	VPORQ      Z6, Z0, Z0
	VPTERNLOGQ $0xa8, Z17, Z5, Z1 // (ph<<1 | up) & xv

	INCQ AX
	CMPQ AX, CX
	JLT  loop
	VZEROUPPER
	RET
