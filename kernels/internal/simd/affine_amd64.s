//go:build !purego

#include "textflag.h"

// Registers: 0 the row, 1 the running maximum, 2 and 3 scratch, 4 the diagonal
// sums of the vector before, 5 the carry of the maximum, 6 the shuffle that
// spreads the last lane of a 128-bit half, 7 open, 8 twice that.

#define START(shuffle) \
	MOVQ         $shuffle, AX; \
	VMOVQ        AX, X6;       \
	VPBROADCASTD X6, Y6;       \
	VMOVQ        BX, X7;       \
	VPBROADCASTD X7, Y7;       \
	VPADDD       Y7, Y7, Y8;   \
	VPXOR        X4, X4, X4;   \
	VPXOR        X5, X5, X5;   \
	XORQ         AX, AX

// LESS takes an amount off each lane, down to zero.
#define LESS16(by, V) VPSUBUSW by, V, V
#define LESS32(by, V) VPMAXUD by, V, V; VPSUBD by, V, V

// DOWN leaves in register 0 the better of a deletion and a diagonal step.
#define DOWN(ADD, MAX, LESS, keep) \
	VMOVDQU    (SI)(AX*1), Y0;     \
	ADD        (DI)(AX*1), Y0, Y2; \
	LESS(Y8, Y2);                  \
	LESS(Y7, Y0);                      \
	MAX        (DX)(AX*1), Y0, Y0; \
	VMOVDQU    Y0, (DX)(AX*1);     \
	VPERM2I128 $0x21, Y2, Y4, Y3;  \
	VPALIGNR   $keep, Y3, Y2, Y3;  \
	VMOVDQA    Y2, Y4;             \
	MAX        Y3, Y0, Y0

#define SPREAD(MAX, shift, from) \
	VPSLLDQ $shift, from, Y2; \
	MAX     Y2, from, Y1

// RIGHT carries the maximum across the halves, and lets insertions start from it.
#define RIGHT(MAX, LESS) \
	VPSHUFB    Y6, Y1, Y3;        \
	MAX        Y5, Y1, Y1;        \
	VPERM2I128 $0x01, Y3, Y3, Y2; \
	MAX        Y2, Y3, Y3;        \
	MAX        Y3, Y5, Y5;        \
	MAX        Y2, Y1, Y2;        \
	VPBLENDD   $0xf0, Y2, Y1, Y1; \
	LESS(Y7, Y1);                    \
	MAX        Y1, Y0, Y0;        \
	VMOVDQU    Y0, (SI)(AX*1)

// func affineRow16AVX2(row, deleting, gain *uint16, size int, open uint32) uint32
TEXT ·affineRow16AVX2(SB), NOSPLIT, $0-44
	MOVQ row+0(FP), SI
	MOVQ deleting+8(FP), DX
	MOVQ gain+16(FP), DI
	MOVQ size+24(FP), CX
	MOVL open+32(FP), BX
	START(0x0f0e0f0e)

loop:
	DOWN(VPADDW, VPMAXUW, LESS16, 14)
	SPREAD(VPMAXUW, 2, Y0)
	SPREAD(VPMAXUW, 4, Y1)
	SPREAD(VPMAXUW, 8, Y1)
	RIGHT(VPMAXUW, LESS16)
	ADDQ  $32, AX
	CMPQ  AX, CX
	JLT   loop
	LESS16(Y7, Y5)
	VMOVQ X5, AX
	MOVL  AX, ret+40(FP)
	VZEROUPPER
	RET

// func affineRow32AVX2(row, deleting, gain *uint32, size int, open uint32) uint32
TEXT ·affineRow32AVX2(SB), NOSPLIT, $0-44
	MOVQ row+0(FP), SI
	MOVQ deleting+8(FP), DX
	MOVQ gain+16(FP), DI
	MOVQ size+24(FP), CX
	MOVL open+32(FP), BX
	START(0x0f0e0d0c)

loop:
	DOWN(VPADDD, VPMAXUD, LESS32, 12)
	SPREAD(VPMAXUD, 4, Y0)
	SPREAD(VPMAXUD, 8, Y1)
	RIGHT(VPMAXUD, LESS32)
	ADDQ  $32, AX
	CMPQ  AX, CX
	JLT   loop
	LESS32(Y7, Y5)
	VMOVQ X5, AX
	MOVL  AX, ret+40(FP)
	VZEROUPPER
	RET
