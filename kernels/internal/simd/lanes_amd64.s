//go:build !purego

#include "textflag.h"
#include "lanes_amd64.h"

// The lanes' loops for AVX2, whose registers hold half a Vector. Those that take a
// pointer to a byte fill the half that starts there, and are called twice.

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
#define PARK(k, y) VMOVDQU y, (128*k)(DI)

#define JOIN(k, y) \
	VMOVDQU (128*k)(DI), Y0;                         \
	WEAVE(VPUNPCKLQDQ, VPUNPCKHQDQ, Y0, y, Y1, Y2); \
	VMOVDQU Y1, (128*k)(DI);                         \
	VMOVDQU Y2, (128*k+64)(DI)

// func transposeAVX2(out *uint8, steps int, codes *byte, start, end *uint32)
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
	ADDQ $1024, DI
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
	ADDQ           CX, CX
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
	VMOVDQU (AX), Y4;    \
	VMOVDQU 64(AX), Y5;  \
	VMOVDQU 128(AX), Y6; \
	VMOVDQU 192(AX), Y7; \
	SHLQ    $6, DX;      \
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

// func flatGainsAVX2(gains *uint8, stride int, x, y *uint8, n int, match, other uint8)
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
	ADDQ     $64, SI
	ADDQ     $64, DI
	DECQ     CX
	JNE      column
	VZEROUPPER
	RET

#define TABLE(x, out) \
	VPOR    Y0, x, Y2;  \
	VPSHUFB Y2, Y1, Y2; \
	VMOVDQU Y2, out

// func tableGainsAVX2(gains *uint8, stride int, x, y *uint8, n int, table *[16]uint8)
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
	ADDQ    $64, SI
	ADDQ    $64, DI
	DECQ    CX
	JNE     column
	VZEROUPPER
	RET

// COLUMN takes one half of a column through the four rows.
#define COLUMN(half, a, b, c, d) \
	VMOVDQU half(DI)(AX*1), Y0;           \
	CELL(half(R8)(AX*1), Y0, Y1, a, Y2);  \
	CELL(half(R9)(AX*1), Y1, Y0, b, Y2);  \
	CELL(half(R10)(AX*1), Y0, Y1, c, Y2); \
	CELL(half(R11)(AX*1), Y1, Y0, d, Y2); \
	VMOVDQU Y0, half(DI)(AX*1)

#define CLEAR(a, b, c, d) \
	VPXOR a, a, a; \
	VPXOR b, b, b; \
	VPXOR c, c, c; \
	VPXOR d, d, d

// func sweepAVX2(rises *Vector, n int, gains *Vector, stride int, rows *uint8, steps, lo, hi int)
TEXT ·sweepAVX2(SB), NOSPLIT, $0-64
	MOVQ rises+0(FP), DI
	MOVQ gains+16(FP), BX
	MOVQ stride+24(FP), DX
	SHLQ $6, DX
	MOVQ rows+32(FP), SI
	MOVQ steps+40(FP), R14
	MOVQ lo+48(FP), R12
	MOVQ hi+56(FP), R13
	ADDQ $4, R13

step:
	BAND(n+8(FP))
	STEP
	CLEAR(Y4, Y5, Y6, Y7)
	CLEAR(Y8, Y9, Y10, Y11)
	PCALIGN $32

column:
	COLUMN(0, Y4, Y5, Y6, Y7)
	COLUMN(32, Y8, Y9, Y10, Y11)
	ADDQ $64, AX
	CMPQ AX, CX
	JLT  column

next:
	NEXT_STEP
	JNE step
	VZEROUPPER
	RET

// func matchBitsAVX2(out, y *uint8, n int, code uint8)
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
	ADDQ     $64, SI
	DECQ     DX
	JNE      column
	VMOVDQU  Y0, (DI)
	ADDQ     $64, DI
	TESTQ    CX, CX
	JNE      byte
	VZEROUPPER
	RET

// BITS takes one row through the columns of Y0, whose bits are set where nothing
// rises. So is the top bit, which a carry clears; then the shuffle finds a 1 for it.
#define BITS(matches, carry) \
	VPAND   matches, Y0, Y1; \
	VPXOR   Y1, Y0, Y2;      \
	VPADDB  carry, Y0, Y0;   \
	VPADDB  Y1, Y0, Y0;      \
	VPSHUFB Y0, Y14, carry;  \
	VPOR    Y2, Y0, Y0

// BYTE_OF_COLUMNS takes one half of a byte of columns through the four rows.
#define BYTE_OF_COLUMNS(half, a, b, c, d) \
	VPXOR   half(DI)(AX*1), Y13, Y0; \
	BITS(half(R8)(AX*1), a);         \
	BITS(half(R9)(AX*1), b);         \
	BITS(half(R10)(AX*1), c);        \
	BITS(half(R11)(AX*1), d);        \
	VPXOR   Y13, Y0, Y0;             \
	VMOVDQU Y0, half(DI)(AX*1)

// func sweepBitsAVX2(rises *Vector, n int, matches *Vector, stride int, rows *uint8, steps, lo, hi int, sums *[16]uint8)
TEXT ·sweepBitsAVX2(SB), NOSPLIT, $0-72
	MOVQ     rises+0(FP), DI
	MOVQ     matches+16(FP), BX
	MOVQ     stride+24(FP), DX
	SHLQ     $6, DX
	MOVQ     rows+32(FP), SI
	MOVQ     steps+40(FP), R14
	MOVQ     lo+48(FP), R12
	MOVQ     hi+56(FP), R13
	ADDQ     $(4+6), R13
	VPCMPEQB Y13, Y13, Y13
	VPABSB   Y13, Y14

step:
	BAND_OF_BYTES(n+8(FP))
	STEP
	CLEAR(Y4, Y5, Y6, Y7)
	CLEAR(Y8, Y9, Y10, Y11)
	PCALIGN $32

column:
	BYTE_OF_COLUMNS(0, Y4, Y5, Y6, Y7)
	BYTE_OF_COLUMNS(32, Y8, Y9, Y10, Y11)
	ADDQ $64, AX
	CMPQ AX, CX
	JLT  column

next:
	NEXT_STEP
	JNE step

	MOVQ           sums+64(FP), AX
	VBROADCASTI128 (AX), Y2
	MOVL           $15, AX
	SPREAD(X3, Y3)
	MOVQ           n+8(FP), CX
	ADDQ           CX, CX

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

// func sweepRowAVX2(rises, gains, row, above *uint8, n int)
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
	CELL((BX)(AX*1), Y0, Y1, Y4, Y2)
	VMOVDQU Y1, (DI)(AX*1)
	VPADDB  (R9)(AX*1), Y4, Y0
	VMOVDQU Y0, (R8)(AX*1)
	ADDQ    $64, AX
	DECQ    CX
	JNE     column
	VZEROUPPER
	RET

// func raiseGainsAVX2(gains, near, far *uint8, n int, x, from *uint8, nFrom int, y, to *uint8, nTo int, gain uint8)
TEXT ·raiseGainsAVX2(SB), NOSPLIT, $0-81
	MOVBLZX  gain+80(FP), AX
	SPREAD(X3, Y3)
	MOVQ     x+32(FP), SI
	MOVQ     from+40(FP), DX
	MOVQ     nFrom+48(FP), AX
	SHLQ     $6, AX
	VPCMPEQB Y0, Y0, Y0
	VPCMPEQB -64(SI)(AX*1), Y0, Y0
	VPANDN   Y3, Y0, Y3

	// Register 3 keeps the gain only in the lanes whose rows fit the rule.
fromSymbol:
	VMOVDQU  -64(SI)(AX*1), Y0
	VPCMPEQB -64(DX)(AX*1), Y0, Y0
	VPAND    Y0, Y3, Y3
	SUBQ     $64, AX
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
	SHLQ $6, R10
	XORL BX, BX

column:
	VMOVDQU  (R8)(BX*1), Y1
	VPSUBB   (R9)(BX*1), Y1, Y1
	VPSUBUSB Y1, Y3, Y1
	MOVQ     R10, AX

toSymbol:
	VMOVDQU  -64(SI)(AX*1), Y0
	VPCMPEQB -64(DX)(AX*1), Y0, Y0
	VPAND    Y0, Y1, Y1
	SUBQ     $64, AX
	JNE      toSymbol
	VPMAXUB  (DI)(BX*1), Y1, Y1
	VMOVDQU  Y1, (DI)(BX*1)
	ADDQ     $64, SI
	ADDQ     $64, BX
	DECQ     CX
	JNE      column

done:
	VZEROUPPER
	RET

// func drainAVX2(sums *uint16, rises *uint8, n int)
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
	ADDQ      $64, SI
	DECQ      CX
	JNE       column
	VMOVDQU   Y2, (DI)
	VMOVDQU   Y3, 32(DI)
	VZEROUPPER
	RET
