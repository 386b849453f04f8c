//go:build !purego

#include "textflag.h"

// SPREAD fills a vector with the low byte of AX.
#define SPREAD(x, y) \
	VMOVD        AX, x; \
	VPBROADCASTB x, y

// SOURCE leaves in AX where the next 16 codes of a lane are.
#define SOURCE(lane) \
	MOVL    (4*(lane))(R8), AX; \
	ADDL    BX, AX;             \
	CMPL    AX, (4*(lane))(R9); \
	CMOVLHI (4*(lane))(R9), AX

// LOAD reads those of a lane and of the one 16 after it.
#define LOAD(lane, x, y) \
	SOURCE(lane);          \
	VMOVDQU (SI)(AX*1), x; \
	SOURCE(lane+16);       \
	VINSERTI128 $1, (SI)(AX*1), y, y

#define WEAVE(low, high, a, b, first, second) \
	low  b, a, first; \
	high b, a, second

// EIGHT leaves two codes of eight lanes in each half of registers 8 to 15.
#define EIGHT(lane) \
	LOAD(lane+0, X0, Y0);                             \
	LOAD(lane+1, X1, Y1);                             \
	LOAD(lane+2, X2, Y2);                             \
	LOAD(lane+3, X3, Y3);                             \
	LOAD(lane+4, X4, Y4);                             \
	LOAD(lane+5, X5, Y5);                             \
	LOAD(lane+6, X6, Y6);                             \
	LOAD(lane+7, X7, Y7);                             \
	WEAVE(VPUNPCKLBW, VPUNPCKHBW, Y0, Y1, Y8, Y9);    \
	WEAVE(VPUNPCKLBW, VPUNPCKHBW, Y2, Y3, Y10, Y11);  \
	WEAVE(VPUNPCKLBW, VPUNPCKHBW, Y4, Y5, Y12, Y13);  \
	WEAVE(VPUNPCKLBW, VPUNPCKHBW, Y6, Y7, Y14, Y15);  \
	WEAVE(VPUNPCKLWD, VPUNPCKHWD, Y8, Y10, Y0, Y1);   \
	WEAVE(VPUNPCKLWD, VPUNPCKHWD, Y9, Y11, Y2, Y3);   \
	WEAVE(VPUNPCKLWD, VPUNPCKHWD, Y12, Y14, Y4, Y5);  \
	WEAVE(VPUNPCKLWD, VPUNPCKHWD, Y13, Y15, Y6, Y7);  \
	WEAVE(VPUNPCKLDQ, VPUNPCKHDQ, Y0, Y4, Y8, Y9);    \
	WEAVE(VPUNPCKLDQ, VPUNPCKHDQ, Y1, Y5, Y10, Y11);  \
	WEAVE(VPUNPCKLDQ, VPUNPCKHDQ, Y2, Y6, Y12, Y13);  \
	WEAVE(VPUNPCKLDQ, VPUNPCKHDQ, Y3, Y7, Y14, Y15)

#define EACH(do) \
	do(0, Y8);  \
	do(1, Y9);  \
	do(2, Y10); \
	do(3, Y11); \
	do(4, Y12); \
	do(5, Y13); \
	do(6, Y14); \
	do(7, Y15)

// PARK keeps the first eight lanes in the output, and JOIN adds the other eight.
#define PARK(k, y) VMOVDQU y, (64*k)(DI)

#define JOIN(k, y) \
	VMOVDQU (64*k)(DI), Y0;                         \
	WEAVE(VPUNPCKLQDQ, VPUNPCKHQDQ, Y0, y, Y1, Y2); \
	VMOVDQU Y1, (64*k)(DI);                         \
	VMOVDQU Y2, (64*k+32)(DI)

// func transposeAVX2(out *Vector, steps int, codes *byte, start, end *[Lanes]uint32)
TEXT ·transposeAVX2(SB), NOSPLIT, $0-40
	MOVQ out+0(FP), DI
	MOVQ steps+8(FP), CX
	MOVQ codes+16(FP), SI
	MOVQ start+24(FP), R8
	MOVQ end+32(FP), R9
	XORL BX, BX

step:
	EIGHT(0)
	EACH(PARK)
	EIGHT(8)
	EACH(JOIN)
	ADDQ $512, DI
	ADDL $16, BX
	DECQ CX
	JNE  step
	VZEROUPPER
	RET

// func translateAVX2(out, in *Vector, n int, table *uint8, first uint8)
TEXT ·translateAVX2(SB), NOSPLIT, $0-33
	MOVQ           out+0(FP), DI
	MOVQ           in+8(FP), SI
	MOVQ           n+16(FP), CX
	MOVQ           table+24(FP), AX
	VBROADCASTI128 (AX), Y1
	MOVBLZX        first+32(FP), AX
	SPREAD(X2, Y2)
	MOVL           $0x70, AX
	SPREAD(X3, Y3)

column:
	// A code of another block gets its top bit set, and so looks up 0.
	VPXOR    (SI), Y2, Y0
	VPADDUSB Y3, Y0, Y0
	VPSHUFB  Y0, Y1, Y0
	VPOR     (DI), Y0, Y0
	VMOVDQU  Y0, (DI)
	ADDQ     $32, SI
	ADDQ     $32, DI
	DECQ     CX
	JNE      column
	VZEROUPPER
	RET

// ROWS loads the four rows at AX into registers 4 to 7, and turns the stride in
// DX into bytes, with three times that in BX.
#define ROWS \
	VMOVDQU (AX), Y4;   \
	VMOVDQU 32(AX), Y5; \
	VMOVDQU 64(AX), Y6; \
	VMOVDQU 96(AX), Y7; \
	SHLQ    $5, DX;     \
	LEAQ    (DX)(DX*2), BX

// OTHER is the gain of a mismatch in one row, which is 0 where the row is Pad.
#define OTHER(x, other) \
	VPCMPEQB Y14, x, other; \
	VPANDN   Y13, other, other

#define FLAT(x, other, out) \
	VPCMPEQB Y0, x, Y2;     \
	VPAND    Y12, Y2, Y2;   \
	VPMAXUB  other, Y2, Y2; \
	VPANDN   Y2, Y1, Y2;    \
	VMOVDQU  Y2, out

// func flatGainsAVX2(gains *Vector, stride int, x *[SweepRows]Vector, y *Vector, n int, match, other uint8)
TEXT ·flatGainsAVX2(SB), NOSPLIT, $0-42
	MOVQ     gains+0(FP), DI
	MOVQ     stride+8(FP), DX
	MOVQ     x+16(FP), AX
	MOVQ     y+24(FP), SI
	MOVQ     n+32(FP), CX
	ROWS
	MOVBLZX  match+40(FP), AX
	SPREAD(X12, Y12)
	MOVBLZX  other+41(FP), AX
	SPREAD(X13, Y13)
	VPCMPEQB Y14, Y14, Y14
	OTHER(Y4, Y8)
	OTHER(Y5, Y9)
	OTHER(Y6, Y10)
	OTHER(Y7, Y11)

column:
	VMOVDQU  (SI), Y0
	VPCMPEQB Y14, Y0, Y1
	FLAT(Y4, Y8, (DI))
	FLAT(Y5, Y9, (DI)(DX*1))
	FLAT(Y6, Y10, (DI)(DX*2))
	FLAT(Y7, Y11, (DI)(BX*1))
	ADDQ     $32, SI
	ADDQ     $32, DI
	DECQ     CX
	JNE      column
	VZEROUPPER
	RET

#define TABLE(x, out) \
	VPOR    Y0, x, Y2;  \
	VPSHUFB Y2, Y1, Y2; \
	VMOVDQU Y2, out

// func tableGainsAVX2(gains *Vector, stride int, x *[SweepRows]Vector, y *Vector, n int, table *[16]uint8)
TEXT ·tableGainsAVX2(SB), NOSPLIT, $0-48
	MOVQ           gains+0(FP), DI
	MOVQ           stride+8(FP), DX
	MOVQ           x+16(FP), AX
	MOVQ           y+24(FP), SI
	MOVQ           n+32(FP), CX
	ROWS
	MOVQ           table+40(FP), AX
	VBROADCASTI128 (AX), Y1

column:
	VMOVDQU (SI), Y0
	TABLE(Y4, (DI))
	TABLE(Y5, (DI)(DX*1))
	TABLE(Y6, (DI)(DX*2))
	TABLE(Y7, (DI)(BX*1))
	ADDQ    $32, SI
	ADDQ    $32, DI
	DECQ    CX
	JNE     column
	VZEROUPPER
	RET

// CELL takes the rise above a cell and the drop to its left, and leaves the
// cell's own in next and drop.
#define CELL(gains, rise, next, drop) \
	VPMAXUB (gains)(AX*1), drop, Y2; \
	VPMAXUB rise, Y2, Y2;            \
	VPSUBB  drop, Y2, next;          \
	VPSUBB  rise, Y2, drop

// GAINS points reg at the gains of one row.
#define GAINS(k, reg) \
	MOVBLZX k(SI), reg; \
	IMULQ   DX, reg;    \
	ADDQ    BX, reg

// func sweepAVX2(rises *Vector, n int, gains *Vector, stride int, rows *uint8, steps, lo, hi int)
TEXT ·sweepAVX2(SB), NOSPLIT, $0-64
	MOVQ rises+0(FP), DI
	MOVQ gains+16(FP), BX
	MOVQ stride+24(FP), DX
	SHLQ $5, DX
	MOVQ rows+32(FP), SI
	MOVQ steps+40(FP), R14
	MOVQ lo+48(FP), R12
	MOVQ hi+56(FP), R13
	ADDQ $4, R13

step:
	// The columns run from AX up to CX, in bytes.
	XORL    AX, AX
	TESTQ   R12, R12
	CMOVQGT R12, AX
	MOVQ    n+8(FP), CX
	CMPQ    R13, CX
	CMOVQLT R13, CX
	SHLQ    $5, AX
	SHLQ    $5, CX
	CMPQ    AX, CX
	JGE     next
	GAINS(0, R8)
	GAINS(1, R9)
	GAINS(2, R10)
	GAINS(3, R11)
	VPXOR   Y4, Y4, Y4
	VPXOR   Y5, Y5, Y5
	VPXOR   Y6, Y6, Y6
	VPXOR   Y7, Y7, Y7
	PCALIGN $32

column:
	VMOVDQU (DI)(AX*1), Y0
	CELL(R8, Y0, Y1, Y4)
	CELL(R9, Y1, Y0, Y5)
	CELL(R10, Y0, Y1, Y6)
	CELL(R11, Y1, Y0, Y7)
	VMOVDQU Y0, (DI)(AX*1)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JLT     column

next:
	ADDQ $4, SI
	ADDQ $4, R12
	ADDQ $4, R13
	DECQ R14
	JNE  step
	VZEROUPPER
	RET

// func matchBitsAVX2(out, y *Vector, n int, code uint8)
TEXT ·matchBitsAVX2(SB), NOSPLIT, $0-25
	MOVQ    out+0(FP), DI
	MOVQ    y+8(FP), SI
	MOVQ    n+16(FP), CX
	MOVBLZX code+24(FP), AX
	SPREAD(X2, Y2)
	MOVL    $1, AX
	SPREAD(X3, Y3)

byte:
	VPXOR   Y0, Y0, Y0
	VMOVDQA Y3, Y4
	MOVL    $7, DX
	CMPQ    CX, DX
	CMOVQLT CX, DX
	SUBQ    DX, CX

column:
	VPCMPEQB (SI), Y2, Y1
	VPAND    Y4, Y1, Y1
	VPOR     Y1, Y0, Y0
	VPADDB   Y4, Y4, Y4
	ADDQ     $32, SI
	DECQ     DX
	JNE      column
	VMOVDQU  Y0, (DI)
	ADDQ     $32, DI
	TESTQ    CX, CX
	JNE      byte
	VZEROUPPER
	RET

// BITS takes one row through the columns of Y0, whose bits are set where nothing
// rises. The carry is 0 or -1.
#define BITS(row, carry) \
	VPAND    (row)(AX*1), Y0, Y1; \
	VPXOR    Y1, Y0, Y2;          \
	VPSUBB   carry, Y0, Y0;       \
	VPADDB   Y1, Y0, Y0;          \
	VPCMPGTB Y0, Y14, carry;      \
	VPOR     Y2, Y0, Y0;          \
	VPAND    Y13, Y0, Y0

// SEVENTH divides a column, which is from 0 to 13,000, by 7.
#define SEVENTH(r) \
	IMUL3Q $9363, r, r; \
	SHRQ   $16, r

// func sweepBitsAVX2(rises *Vector, n int, matches *Vector, stride int, rows *uint8, steps, lo, hi int, sums *[16]uint8)
TEXT ·sweepBitsAVX2(SB), NOSPLIT, $0-72
	MOVQ  rises+0(FP), DI
	MOVQ  matches+16(FP), BX
	MOVQ  stride+24(FP), DX
	SHLQ  $5, DX
	MOVQ  rows+32(FP), SI
	MOVQ  steps+40(FP), R14
	MOVQ  lo+48(FP), R12
	MOVQ  hi+56(FP), R13
	ADDQ  $(4+6), R13
	MOVL  $0x7F, AX
	SPREAD(X13, Y13)
	VPXOR Y14, Y14, Y14

step:
	// The bytes of columns run from AX up to CX. The products of SEVENTH may be too
	// high past its range, but by then CX is past n.
	XORL    AX, AX
	TESTQ   R12, R12
	CMOVQGT R12, AX
	SEVENTH(AX)
	MOVQ    R13, CX
	SEVENTH(CX)
	CMPQ    CX, n+8(FP)
	CMOVQGT n+8(FP), CX
	SHLQ    $5, AX
	SHLQ    $5, CX
	CMPQ    AX, CX
	JGE     next
	GAINS(0, R8)
	GAINS(1, R9)
	GAINS(2, R10)
	GAINS(3, R11)
	VPXOR   Y4, Y4, Y4
	VPXOR   Y5, Y5, Y5
	VPXOR   Y6, Y6, Y6
	VPXOR   Y7, Y7, Y7
	PCALIGN $32

column:
	VPXOR   (DI)(AX*1), Y13, Y0
	BITS(R8, Y4)
	BITS(R9, Y5)
	BITS(R10, Y6)
	BITS(R11, Y7)
	VPXOR   Y13, Y0, Y0
	VMOVDQU Y0, (DI)(AX*1)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JLT     column

next:
	ADDQ $4, SI
	ADDQ $4, R12
	ADDQ $4, R13
	DECQ R14
	JNE  step

	MOVQ           sums+64(FP), AX
	VBROADCASTI128 (AX), Y2
	MOVL           $15, AX
	SPREAD(X3, Y3)
	MOVQ           n+8(FP), CX

sum:
	VMOVDQU (DI), Y0
	VPSRLW  $4, Y0, Y1
	VPAND   Y3, Y1, Y1
	VPSHUFB Y0, Y2, Y0
	VPSHUFB Y1, Y2, Y1
	VPADDB  Y1, Y0, Y0
	VMOVDQU Y0, (DI)
	ADDQ    $32, DI
	DECQ    CX
	JNE     sum
	VZEROUPPER
	RET

// func sweepRowAVX2(rises, gains, row, above *Vector, n int)
TEXT ·sweepRowAVX2(SB), NOSPLIT, $0-40
	MOVQ  rises+0(FP), DI
	MOVQ  gains+8(FP), BX
	MOVQ  row+16(FP), R8
	MOVQ  above+24(FP), R9
	MOVQ  n+32(FP), CX
	XORL  AX, AX
	VPXOR Y4, Y4, Y4

column:
	VMOVDQU (DI)(AX*1), Y0
	CELL(BX, Y0, Y1, Y4)
	VMOVDQU Y1, (DI)(AX*1)
	VPADDB  (R9)(AX*1), Y4, Y0
	VMOVDQU Y0, (R8)(AX*1)
	ADDQ    $32, AX
	DECQ    CX
	JNE     column
	VZEROUPPER
	RET

// func raiseGainsAVX2(gains, near, far *Vector, n int, x, from *Vector, nFrom int, y, to *Vector, nTo int, gain uint8)
TEXT ·raiseGainsAVX2(SB), NOSPLIT, $0-81
	MOVBLZX  gain+80(FP), AX
	SPREAD(X3, Y3)
	MOVQ     x+32(FP), SI
	MOVQ     from+40(FP), DX
	MOVQ     nFrom+48(FP), AX
	SHLQ     $5, AX
	VPCMPEQB Y0, Y0, Y0
	VPCMPEQB -32(SI)(AX*1), Y0, Y0
	VPANDN   Y3, Y0, Y3

	// Register 3 keeps the gain only in the lanes whose rows fit the rule.
fromSymbol:
	VMOVDQU  -32(SI)(AX*1), Y0
	VPCMPEQB -32(DX)(AX*1), Y0, Y0
	VPAND    Y0, Y3, Y3
	SUBQ     $32, AX
	JNE      fromSymbol
	VPTEST   Y3, Y3
	JEQ      done

	MOVQ gains+0(FP), DI
	MOVQ near+8(FP), R8
	MOVQ far+16(FP), R9
	MOVQ n+24(FP), CX
	MOVQ y+56(FP), SI
	MOVQ to+64(FP), DX
	MOVQ nTo+72(FP), R10
	SHLQ $5, R10
	XORL BX, BX

column:
	VMOVDQU  (R8)(BX*1), Y1
	VPSUBB   (R9)(BX*1), Y1, Y1
	VPSUBUSB Y1, Y3, Y1
	MOVQ     R10, AX

toSymbol:
	VMOVDQU  -32(SI)(AX*1), Y0
	VPCMPEQB -32(DX)(AX*1), Y0, Y0
	VPAND    Y0, Y1, Y1
	SUBQ     $32, AX
	JNE      toSymbol
	VPMAXUB  (DI)(BX*1), Y1, Y1
	VMOVDQU  Y1, (DI)(BX*1)
	ADDQ     $32, SI
	ADDQ     $32, BX
	DECQ     CX
	JNE      column

done:
	VZEROUPPER
	RET

// func drainAVX2(sums *[Lanes]uint16, rises *Vector, n int)
TEXT ·drainAVX2(SB), NOSPLIT, $0-24
	MOVQ  sums+0(FP), DI
	MOVQ  rises+8(FP), SI
	MOVQ  n+16(FP), CX
	VPXOR Y2, Y2, Y2
	VPXOR Y3, Y3, Y3
	VPXOR Y4, Y4, Y4

column:
	VPMOVZXBW (SI), Y0
	VPMOVZXBW 16(SI), Y1
	VMOVDQU   Y4, (SI)
	VPADDW    Y0, Y2, Y2
	VPADDW    Y1, Y3, Y3
	ADDQ      $32, SI
	DECQ      CX
	JNE       column
	VMOVDQU   Y2, (DI)
	VMOVDQU   Y3, 32(DI)
	VZEROUPPER
	RET
