//go:build !purego

#include "textflag.h"

// Spreads 14 bytes over two words.
DATA sevens<>+0(SB)/8, $0x8006050403020100
DATA sevens<>+8(SB)/8, $0x800d0c0b0a090807
GLOBL sevens<>(SB), RODATA|NOPTR, $16

// In these, Y14 holds the weight and Y13 the prime.

// REDUCE subtracts the prime unless that makes v negative.
#define REDUCE(v, t) \
	VPSUBQ    Y13, v, t; \
	VBLENDVPD t, v, t, v

// FOLD adds the bits of v from 61 up to those below, since 2^61 is 1.
#define FOLD(v, t) \
	VPSRLQ $61, v, t; \
	VPAND  Y13, v, v; \
	VPADDQ t, v, v

// TIMES multiplies each half of v by the weight. The upper product belongs 32
// bits higher, which is a rotation of 61 bits.
#define TIMES(v, t, u) \
	VPSRLQ   $32, v, u; \
	VPMULUDQ Y14, v, v; \
	VPMULUDQ Y14, u, u; \
	FOLD(v, t); \
	VPSRLQ   $29, u, t; \
	VPSLLQ   $32, u, u; \
	VPAND    Y13, u, u; \
	VPADDQ   t, v, v; \
	VPADDQ   u, v, v; \
	FOLD(v, t); \
	REDUCE(v, t)

#define ADDTO(cell) \
	MOVQ    cell, DX; \
	VPADDQ  (DX), Y0, Y2; \
	VPADDQ  32(DX), Y1, Y3; \
	REDUCE(Y2, Y4); \
	REDUCE(Y3, Y5); \
	VMOVDQU Y2, (DX); \
	VMOVDQU Y3, 32(DX)

// func scatterAVX2(cells *[4]*[8]uint64, weight, head uint64, data *[44]byte)
TEXT ·scatterAVX2(SB), NOSPLIT, $0-32
	MOVQ           cells+0(FP), DI
	MOVQ           weight+8(FP), AX
	MOVQ           head+16(FP), BX
	MOVQ           data+24(FP), SI
	VMOVQ          AX, X14
	VPBROADCASTQ   X14, Y14
	VPCMPEQQ       Y13, Y13, Y13
	VPSRLQ         $63, X13, X0
	VPSRLQ         $3, Y13, Y13
	VBROADCASTI128 sevens<>(SB), Y12

	VPINSRQ     $1, BX, X0, X0
	VMOVDQU     (SI), X2
	VPSHUFB     X12, X2, X2
	VINSERTI128 $1, X2, Y0, Y0
	VMOVDQU     14(SI), X1
	VINSERTI128 $1, 28(SI), Y1, Y1
	VPSHUFB     Y12, Y1, Y1

	TIMES(Y0, Y2, Y3)
	TIMES(Y1, Y4, Y5)
	ADDTO(0(DI))
	ADDTO(8(DI))
	ADDTO(16(DI))
	ADDTO(24(DI))
	VZEROUPPER
	RET

// func leastOfFourAVX2(dst, a, b, c, d *uint32, n int)
TEXT ·leastOfFourAVX2(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), DX
	MOVQ c+24(FP), R8
	MOVQ d+32(FP), R9
	MOVQ n+40(FP), CX
	XORQ AX, AX

loop:
	VMOVDQU (SI)(AX*4), Y0
	VPMINUD (DX)(AX*4), Y0, Y0
	VPMINUD (R8)(AX*4), Y0, Y0
	VPMINUD (R9)(AX*4), Y0, Y0
	VMOVDQU Y0, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET

// func markDipsAVX2(marks *byte, before, s, after *uint32, n int)
TEXT ·markDipsAVX2(SB), NOSPLIT, $0-40
	MOVQ marks+0(FP), DI
	MOVQ before+8(FP), BX
	MOVQ s+16(FP), SI
	MOVQ after+24(FP), DX
	MOVQ n+32(FP), CX
	XORQ AX, AX

loop:
	VMOVDQU   (SI)(AX*4), Y0
	VPMAXUD   (BX)(AX*4), Y0, Y1
	VPMINUD   (DX)(AX*4), Y0, Y2
	VPCMPEQD  Y0, Y1, Y1         // s >= before
	VPCMPEQD  Y0, Y2, Y2         // s <= after
	VPANDN    Y2, Y1, Y1
	VMOVMSKPS Y1, R8
	MOVB      R8, (DI)
	INCQ      DI
	ADDQ      $8, AX
	CMPQ      AX, CX
	JLT       loop
	VZEROUPPER
	RET
