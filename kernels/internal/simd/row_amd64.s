//go:build !purego

#include "textflag.h"

// A row step is an exclusive running maximum of row+gain. It is taken inside
// each 128-bit part of a vector by doubling shifts, then across the parts, and
// register 5 carries it from one vector to the next.
//
// Registers: 0 the row, 1 the maxima inside parts, 2 scratch, 3 each part's
// maximum, 5 the carry, 6 the shuffle that spreads a part's last lane, 7 zero.

#define SPREAD(MAX, shift, V1, V2) \
	VPSLLDQ $shift, V1, V2; \
	MAX     V2, V1, V1

#define INSIDE32(MAX, V1, V2) SPREAD(MAX, 4, V1, V2); SPREAD(MAX, 8, V1, V2)
#define INSIDE16(MAX, V1, V2) SPREAD(MAX, 2, V1, V2); INSIDE32(MAX, V1, V2)

#define ACROSS256(MAX, size) \
	VPSHUFB    Y6, Y1, Y3;        \
	VPSLLDQ    $size, Y1, Y1;     \
	MAX        Y1, Y0, Y0;        \
	MAX        Y5, Y0, Y0;        \
	VPERM2I128 $0x08, Y3, Y3, Y2; \
	MAX        Y2, Y0, Y0;        \
	VMOVDQU    Y0, (SI)(AX*1);    \
	VPERM2I128 $0x01, Y3, Y3, Y2; \
	MAX        Y2, Y3, Y3;        \
	MAX        Y3, Y5, Y5

#define ACROSS512(MAX, size) \
	VPSHUFB    Z6, Z1, Z3;        \
	VPSLLDQ    $size, Z1, Z1;     \
	MAX        Z1, Z0, Z0;        \
	MAX        Z5, Z0, Z0;        \
	VALIGNQ    $6, Z7, Z3, Z2;    \
	MAX        Z2, Z3, Z3;        \
	VALIGNQ    $4, Z7, Z3, Z2;    \
	MAX        Z2, Z3, Z3;        \
	VALIGNQ    $6, Z7, Z3, Z2;    \
	MAX        Z2, Z0, Z0;        \
	VMOVDQU64  Z0, (SI)(AX*1);    \
	VSHUFI64X2 $0xff, Z3, Z3, Z3; \
	MAX        Z3, Z5, Z5

// START also clears the upper bits of registers 5 and 7.
#define START(shuffle, V6) \
	MOVQ         $shuffle, AX; \
	VMOVQ        AX, X6;       \
	VPBROADCASTD X6, V6;       \
	VPXOR        X5, X5, X5;   \
	VPXOR        X7, X7, X7;   \
	XORQ         AX, AX

// func row16AVX2(row, gain *uint16, size int)
TEXT ·row16AVX2(SB), NOSPLIT, $0-24
	MOVQ row+0(FP), SI
	MOVQ gain+8(FP), DI
	MOVQ size+16(FP), CX
	START(0x0f0e0f0e, Y6)

loop:
	VMOVDQU (SI)(AX*1), Y0
	VPADDW  (DI)(AX*1), Y0, Y1
	INSIDE16(VPMAXUW, Y1, Y2)
	ACROSS256(VPMAXUW, 2)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET

// func row32AVX2(row, gain *uint32, size int)
TEXT ·row32AVX2(SB), NOSPLIT, $0-24
	MOVQ row+0(FP), SI
	MOVQ gain+8(FP), DI
	MOVQ size+16(FP), CX
	START(0x0f0e0d0c, Y6)

loop:
	VMOVDQU (SI)(AX*1), Y0
	VPADDD  (DI)(AX*1), Y0, Y1
	INSIDE32(VPMAXUD, Y1, Y2)
	ACROSS256(VPMAXUD, 4)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET

// func row16AVX512(row, gain *uint16, size int)
TEXT ·row16AVX512(SB), NOSPLIT, $0-24
	MOVQ row+0(FP), SI
	MOVQ gain+8(FP), DI
	MOVQ size+16(FP), CX
	START(0x0f0e0f0e, Z6)

loop:
	VMOVDQU64 (SI)(AX*1), Z0
	VPADDW    (DI)(AX*1), Z0, Z1
	INSIDE16(VPMAXUW, Z1, Z2)
	ACROSS512(VPMAXUW, 2)
	ADDQ      $64, AX
	CMPQ      AX, CX
	JLT       loop
	VZEROUPPER
	RET

// func row32AVX512(row, gain *uint32, size int)
TEXT ·row32AVX512(SB), NOSPLIT, $0-24
	MOVQ row+0(FP), SI
	MOVQ gain+8(FP), DI
	MOVQ size+16(FP), CX
	START(0x0f0e0d0c, Z6)

loop:
	VMOVDQU64 (SI)(AX*1), Z0
	VPADDD    (DI)(AX*1), Z0, Z1
	INSIDE32(VPMAXUD, Z1, Z2)
	ACROSS512(VPMAXUD, 4)
	ADDQ      $64, AX
	CMPQ      AX, CX
	JLT       loop
	VZEROUPPER
	RET
