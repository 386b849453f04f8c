//go:build !purego

#include "textflag.h"

// A step takes eight columns down all rows, so that their cells stay in
// registers: 0 is the column before them, and 1 to 8 are the eight. Each holds
// its cell in the row above until the new one replaces it.
//
// Other registers: 9 and 10 a diagonal sum, 11 scratch, 13 the best cells,
// 14 ins, 15 the floor of -128. AX runs from minus the size of a column up to 0.

// GAINS points reg past the gains of one column.
#define GAINS(k, reg) \
	MOVL (4*k)(SI), reg; \
	SHLQ $5, reg;        \
	ADDQ DX, reg

// CELL finishes a cell from its diagonal sum, and first makes the sum of the next column.
#define CELL(left, cell, sum, nextGains, nextSum) \
	VPADDSB (nextGains)(AX*1), cell, nextSum; \
	LAST(left, cell, sum)

#define LAST(left, cell, sum) \
	VPMAXSB sum, cell, cell; \
	VPSUBSB Y14, left, Y11;  \
	VPMAXSB Y11, cell, cell

// func crossAVX2(best, column *PerWindow, rows int, gains *PerWindow, offsets *uint32, steps int, ins int8)
TEXT ·crossAVX2(SB), NOSPLIT, $8-49
	MOVQ         rows+16(FP), AX
	SHLQ         $5, AX
	MOVQ         column+8(FP), DI
	ADDQ         AX, DI
	MOVQ         gains+24(FP), DX
	ADDQ         AX, DX
	NEGQ         AX
	MOVQ         AX, first-8(SP)
	MOVQ         offsets+32(FP), SI
	MOVQ         steps+40(FP), R14
	MOVQ         best+0(FP), AX
	VMOVDQU      (AX), Y13
	MOVBLZX      ins+48(FP), AX
	VMOVQ        AX, X14
	VPBROADCASTB X14, Y14
	MOVL         $0x80, AX
	VMOVQ        AX, X15
	VPBROADCASTB X15, Y15

step:
	GAINS(0, BX)
	GAINS(1, CX)
	GAINS(2, R8)
	GAINS(3, R9)
	GAINS(4, R10)
	GAINS(5, R11)
	GAINS(6, R12)
	GAINS(7, R13)
	VMOVDQA Y15, Y0
	VMOVDQA Y15, Y1
	VMOVDQA Y15, Y2
	VMOVDQA Y15, Y3
	VMOVDQA Y15, Y4
	VMOVDQA Y15, Y5
	VMOVDQA Y15, Y6
	VMOVDQA Y15, Y7
	VMOVDQA Y15, Y8
	MOVQ    first-8(SP), AX

row:
	VPADDSB (BX)(AX*1), Y0, Y9
	VMOVDQU (DI)(AX*1), Y0
	CELL(Y0, Y1, Y9, CX, Y10)
	CELL(Y1, Y2, Y10, R8, Y9)
	CELL(Y2, Y3, Y9, R9, Y10)
	CELL(Y3, Y4, Y10, R10, Y9)
	CELL(Y4, Y5, Y9, R11, Y10)
	CELL(Y5, Y6, Y10, R12, Y9)
	CELL(Y6, Y7, Y9, R13, Y10)
	LAST(Y7, Y8, Y10)
	VMOVDQU Y8, (DI)(AX*1)
	ADDQ    $32, AX
	JLT     row

	VPMAXSB Y1, Y2, Y2
	VPMAXSB Y3, Y4, Y4
	VPMAXSB Y5, Y6, Y6
	VPMAXSB Y7, Y8, Y8
	VPMAXSB Y2, Y4, Y4
	VPMAXSB Y6, Y8, Y8
	VPMAXSB Y4, Y13, Y13
	VPMAXSB Y8, Y13, Y13
	ADDQ    $32, SI
	DECQ    R14
	JNE     step

	MOVQ    best+0(FP), AX
	VMOVDQU Y13, (AX)
	VZEROUPPER
	RET
