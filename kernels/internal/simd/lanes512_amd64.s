//go:build !purego

#include "textflag.h"
#include "lanes_amd64.h"

// The lanes' loops for AVX-512. They use F, BW and VBMI.

// SOURCES leaves in the frame where the next 16 codes of 16 lanes are.
#define SOURCES(k) \
	VPADDD    (64*k)(R8), Z30, Z0; \
	VPMINUD   (64*k)(R9), Z0, Z0;  \
	VMOVDQU32 Z0, (64*k)(SP)

// LOAD reads those of a lane, and of those 16, 32 and 48 after it.
#define LOAD(lane, x, z) \
	MOVL         (4*(lane))(SP), AX;     \
	VMOVDQU      (SI)(AX*1), x;          \
	MOVL         (4*(lane)+64)(SP), AX;  \
	VINSERTI32X4 $1, (SI)(AX*1), z, z;   \
	MOVL         (4*(lane)+128)(SP), AX; \
	VINSERTI32X4 $2, (SI)(AX*1), z, z;   \
	MOVL         (4*(lane)+192)(SP), AX; \
	VINSERTI32X4 $3, (SI)(AX*1), z, z

// EIGHT leaves two codes of eight lanes in each quarter of the registers a to h.
#define EIGHT(lane, a, b, c, d, e, f, g, h) \
	LOAD(lane+0, X0, Z0);                            \
	LOAD(lane+1, X1, Z1);                            \
	LOAD(lane+2, X2, Z2);                            \
	LOAD(lane+3, X3, Z3);                            \
	LOAD(lane+4, X4, Z4);                            \
	LOAD(lane+5, X5, Z5);                            \
	LOAD(lane+6, X6, Z6);                            \
	LOAD(lane+7, X7, Z7);                            \
	WEAVE(VPUNPCKLBW, VPUNPCKHBW, Z0, Z1, Z8, Z9);   \
	WEAVE(VPUNPCKLBW, VPUNPCKHBW, Z2, Z3, Z10, Z11); \
	WEAVE(VPUNPCKLBW, VPUNPCKHBW, Z4, Z5, Z12, Z13); \
	WEAVE(VPUNPCKLBW, VPUNPCKHBW, Z6, Z7, Z14, Z15); \
	WEAVE(VPUNPCKLWD, VPUNPCKHWD, Z8, Z10, Z0, Z1);  \
	WEAVE(VPUNPCKLWD, VPUNPCKHWD, Z9, Z11, Z2, Z3);  \
	WEAVE(VPUNPCKLWD, VPUNPCKHWD, Z12, Z14, Z4, Z5); \
	WEAVE(VPUNPCKLWD, VPUNPCKHWD, Z13, Z15, Z6, Z7); \
	WEAVE(VPUNPCKLDQ, VPUNPCKHDQ, Z0, Z4, a, b);     \
	WEAVE(VPUNPCKLDQ, VPUNPCKHDQ, Z1, Z5, c, d);     \
	WEAVE(VPUNPCKLDQ, VPUNPCKHDQ, Z2, Z6, e, f);     \
	WEAVE(VPUNPCKLDQ, VPUNPCKHDQ, Z3, Z7, g, h)

// JOIN makes two vectors of the output from the first eight lanes and the next eight.
#define JOIN(k, first, second) \
	WEAVE(VPUNPCKLQDQ, VPUNPCKHQDQ, first, second, Z0, Z1); \
	VMOVDQU64 Z0, (128*k)(DI);                              \
	VMOVDQU64 Z1, (128*k+64)(DI)

// func transposeAVX512(out *Vector, steps int, codes *byte, start, end *[Lanes]uint32)
TEXT ·transposeAVX512(SB), NOSPLIT, $256-40
	MOVQ out+0(FP), DI
	MOVQ steps+8(FP), CX
	MOVQ codes+16(FP), SI
	MOVQ start+24(FP), R8
	MOVQ end+32(FP), R9
	XORL BX, BX

step:
	VPBROADCASTD BX, Z30
	SOURCES(0)
	SOURCES(1)
	SOURCES(2)
	SOURCES(3)
	EIGHT(0, Z16, Z17, Z18, Z19, Z20, Z21, Z22, Z23)
	EIGHT(8, Z8, Z9, Z10, Z11, Z12, Z13, Z14, Z15)
	JOIN(0, Z16, Z8)
	JOIN(1, Z17, Z9)
	JOIN(2, Z18, Z10)
	JOIN(3, Z19, Z11)
	JOIN(4, Z20, Z12)
	JOIN(5, Z21, Z13)
	JOIN(6, Z22, Z14)
	JOIN(7, Z23, Z15)
	ADDQ         $1024, DI
	ADDL         $16, BX
	DECQ         CX
	JNE          step
	VZEROUPPER
	RET

// QUARTER loads four blocks of the table at AX, with zeros for those whose bits are clear
// in BX. A block is two words of eight bytes, so each bit must fill two of the mask.
#define QUARTER(k, z) \
	MOVL        BX, DX;           \
	ANDL        $15, DX;          \
	SHRL        $4, BX;           \
	MOVBLZX     (R8)(DX*1), DX;   \
	KMOVW       DX, K1;           \
	VMOVDQU64.Z (64*k)(AX), K1, z

// doubled has each number of four bits with every bit written twice.
DATA doubled<>+0(SB)/8, $0x3F3C33300F0C0300
DATA doubled<>+8(SB)/8, $0xFFFCF3F0CFCCC3C0
GLOBL doubled<>(SB), RODATA|NOPTR, $16

// func translateAVX512(out, in *Vector, n int, table *[256]uint8, blocks uint16)
TEXT ·translateAVX512(SB), NOSPLIT, $0-34
	MOVQ    out+0(FP), DI
	MOVQ    in+8(FP), SI
	MOVQ    n+16(FP), CX
	MOVQ    table+24(FP), AX
	MOVWLZX blocks+32(FP), BX
	LEAQ    doubled<>(SB), R8
	QUARTER(0, Z4)
	QUARTER(1, Z5)
	QUARTER(2, Z6)
	QUARTER(3, Z7)

column:
	// Each half of the table is looked up, and the code's top bit chooses.
	VMOVDQU64 (SI), Z0
	VMOVDQA64 Z0, Z1
	VPMOVB2M  Z0, K1
	VPERMI2B  Z5, Z4, Z0
	VPERMI2B  Z7, Z6, Z1
	VMOVDQU8  Z1, K1, Z0
	VMOVDQU64 Z0, (DI)
	ADDQ      $64, SI
	ADDQ      $64, DI
	DECQ      CX
	JNE       column
	VZEROUPPER
	RET

// ROWS loads the four rows at AX into registers 4 to 7, and turns the stride in
// DX into bytes, with three times that in BX.
#define ROWS \
	VMOVDQU64 (AX), Z4;    \
	VMOVDQU64 64(AX), Z5;  \
	VMOVDQU64 128(AX), Z6; \
	VMOVDQU64 192(AX), Z7; \
	SHLQ      $6, DX;      \
	LEAQ      (DX)(DX*2), BX

// UNLESS_PAD copies a gain into the lanes where x is not Pad, and clears the others.
#define UNLESS_PAD(x, gain, out) \
	VPCMPUB    $4, Z14, x, K1; \
	VMOVDQU8.Z gain, K1, out

// FLAT takes the gain of a match from Z1 and else the row's other gain, where K1 says
// that the column is not Pad.
#define FLAT(x, other, out) \
	VPCMPEQB   Z0, x, K2;     \
	VMOVDQU8.Z other, K1, Z2; \
	VMOVDQU8   Z1, K2, Z2;    \
	VMOVDQU64  Z2, out

// func flatGainsAVX512(gains *Vector, stride int, x *[SweepRows]Vector, y *Vector, n int, match, other uint8)
TEXT ·flatGainsAVX512(SB), NOSPLIT, $0-42
	MOVQ         gains+0(FP), DI
	MOVQ         stride+8(FP), DX
	MOVQ         x+16(FP), AX
	MOVQ         y+24(FP), SI
	MOVQ         n+32(FP), CX
	ROWS
	MOVBLZX      match+40(FP), AX
	VPBROADCASTB AX, Z12
	MOVBLZX      other+41(FP), AX
	VPBROADCASTB AX, Z13
	VPTERNLOGD   $0xFF, Z14, Z14, Z14
	UNLESS_PAD(Z4, Z13, Z8)
	UNLESS_PAD(Z5, Z13, Z9)
	UNLESS_PAD(Z6, Z13, Z10)
	UNLESS_PAD(Z7, Z13, Z11)

column:
	VMOVDQU64 (SI), Z0
	UNLESS_PAD(Z0, Z12, Z1)
	FLAT(Z4, Z8, (DI))
	FLAT(Z5, Z9, (DI)(DX*1))
	FLAT(Z6, Z10, (DI)(DX*2))
	FLAT(Z7, Z11, (DI)(BX*1))
	ADDQ      $64, SI
	ADDQ      $64, DI
	DECQ      CX
	JNE       column
	VZEROUPPER
	RET

#define TABLE(x, out) \
	VPORD     Z0, x, Z2;  \
	VPSHUFB   Z2, Z1, Z2; \
	VMOVDQU64 Z2, out

// func tableGainsAVX512(gains *Vector, stride int, x *[SweepRows]Vector, y *Vector, n int, table *[16]uint8)
TEXT ·tableGainsAVX512(SB), NOSPLIT, $0-48
	MOVQ            gains+0(FP), DI
	MOVQ            stride+8(FP), DX
	MOVQ            x+16(FP), AX
	MOVQ            y+24(FP), SI
	MOVQ            n+32(FP), CX
	ROWS
	MOVQ            table+40(FP), AX
	VBROADCASTI32X4 (AX), Z1

column:
	VMOVDQU64 (SI), Z0
	TABLE(Z4, (DI))
	TABLE(Z5, (DI)(DX*1))
	TABLE(Z6, (DI)(DX*2))
	TABLE(Z7, (DI)(BX*1))
	ADDQ      $64, SI
	ADDQ      $64, DI
	DECQ      CX
	JNE       column
	VZEROUPPER
	RET

#define CLEAR \
	VPXOR X4, X4, X4; \
	VPXOR X5, X5, X5; \
	VPXOR X6, X6, X6; \
	VPXOR X7, X7, X7

// func sweepAVX512(rises *Vector, n int, gains *Vector, stride int, rows *uint8, steps, lo, hi int)
TEXT ·sweepAVX512(SB), NOSPLIT, $0-64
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
	CLEAR
	PCALIGN $32

column:
	VMOVDQU64 (DI)(AX*1), Z0
	CELL((R8)(AX*1), Z0, Z1, Z4, Z2)
	CELL((R9)(AX*1), Z1, Z0, Z5, Z2)
	CELL((R10)(AX*1), Z0, Z1, Z6, Z2)
	CELL((R11)(AX*1), Z1, Z0, Z7, Z2)
	VMOVDQU64 Z0, (DI)(AX*1)
	ADDQ      $64, AX
	CMPQ      AX, CX
	JLT       column

next:
	NEXT_STEP
	JNE step
	VZEROUPPER
	RET

// func matchBitsAVX512(out, y *Vector, n int, code uint8)
TEXT ·matchBitsAVX512(SB), NOSPLIT, $0-25
	MOVQ         out+0(FP), DI
	MOVQ         y+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVBLZX      code+24(FP), AX
	VPBROADCASTB AX, Z2
	MOVL         $1, AX
	VPBROADCASTB AX, Z3

byte:
	VPXOR     X0, X0, X0
	VMOVDQA64 Z3, Z4
	MOVL      $7, DX
	CMPQ      CX, DX
	CMOVQLT   CX, DX
	SUBQ      DX, CX

column:
	VPCMPEQB  (SI), Z2, K1
	VPADDB    Z4, Z0, K1, Z0
	VPADDB    Z4, Z4, Z4
	ADDQ      $64, SI
	DECQ      DX
	JNE       column
	VMOVDQU64 Z0, (DI)
	ADDQ      $64, DI
	TESTQ     CX, CX
	JNE       byte
	VZEROUPPER
	RET

// BITS takes one row through the columns of even, whose bits are set where nothing
// rises, and leaves them in next. The top bit is set too, and a carry clears it; then
// the shuffle finds a 1 for it. The last instruction is next |= even &^ matches.
#define BITS(row, even, next, carry) \
	VPANDD     (row)(AX*1), even, Z2; \
	VPADDB     carry, even, next;     \
	VPADDB     Z2, next, next;        \
	VPSHUFB    next, Z14, carry;      \
	VPTERNLOGD $0xF4, Z2, even, next

// func sweepBitsAVX512(rises *Vector, n int, matches *Vector, stride int, rows *uint8, steps, lo, hi int, sums *[16]uint8)
TEXT ·sweepBitsAVX512(SB), NOSPLIT, $0-72
	MOVQ       rises+0(FP), DI
	MOVQ       matches+16(FP), BX
	MOVQ       stride+24(FP), DX
	SHLQ       $6, DX
	MOVQ       rows+32(FP), SI
	MOVQ       steps+40(FP), R14
	MOVQ       lo+48(FP), R12
	MOVQ       hi+56(FP), R13
	ADDQ       $(4+6), R13
	VPTERNLOGD $0xFF, Z13, Z13, Z13
	VPABSB     Z13, Z14

step:
	BAND_OF_BYTES(n+8(FP))
	STEP
	CLEAR
	PCALIGN $32

column:
	VPXORD    (DI)(AX*1), Z13, Z0
	BITS(R8, Z0, Z1, Z4)
	BITS(R9, Z1, Z0, Z5)
	BITS(R10, Z0, Z1, Z6)
	BITS(R11, Z1, Z0, Z7)
	VPXORD    Z13, Z0, Z0
	VMOVDQU64 Z0, (DI)(AX*1)
	ADDQ      $64, AX
	CMPQ      AX, CX
	JLT       column

next:
	NEXT_STEP
	JNE step

	MOVQ            sums+64(FP), AX
	VBROADCASTI32X4 (AX), Z2
	MOVL            $15, AX
	VPBROADCASTB    AX, Z3
	MOVQ            n+8(FP), CX

sum:
	VMOVDQU64 (DI), Z0
	VPSRLW    $4, Z0, Z1
	VPANDD    Z3, Z1, Z1
	VPSHUFB   Z0, Z2, Z0
	VPSHUFB   Z1, Z2, Z1
	VPADDB    Z1, Z0, Z0
	VMOVDQU64 Z0, (DI)
	ADDQ      $64, DI
	DECQ      CX
	JNE       sum
	VZEROUPPER
	RET

// func sweepRowAVX512(rises, gains, row, above *Vector, n int)
TEXT ·sweepRowAVX512(SB), NOSPLIT, $0-40
	MOVQ  rises+0(FP), DI
	MOVQ  gains+8(FP), BX
	MOVQ  row+16(FP), R8
	MOVQ  above+24(FP), R9
	MOVQ  n+32(FP), CX
	XORL  AX, AX
	VPXOR X4, X4, X4

column:
	VMOVDQU64 (DI)(AX*1), Z0
	CELL((BX)(AX*1), Z0, Z1, Z4, Z2)
	VMOVDQU64 Z1, (DI)(AX*1)
	VPADDB    (R9)(AX*1), Z4, Z0
	VMOVDQU64 Z0, (R8)(AX*1)
	ADDQ      $64, AX
	DECQ      CX
	JNE       column
	VZEROUPPER
	RET

// func raiseGainsAVX512(gains, near, far *Vector, n int, x, from *Vector, nFrom int, y, to *Vector, nTo int, gain uint8)
TEXT ·raiseGainsAVX512(SB), NOSPLIT, $0-81
	MOVQ       x+32(FP), SI
	MOVQ       from+40(FP), DX
	MOVQ       nFrom+48(FP), AX
	SHLQ       $6, AX
	VPTERNLOGD $0xFF, Z0, Z0, Z0
	VPCMPUB    $4, -64(SI)(AX*1), Z0, K1

	// K1 keeps the lanes whose rows fit the rule.
fromSymbol:
	VMOVDQU64 -64(SI)(AX*1), Z0
	VPCMPEQB  -64(DX)(AX*1), Z0, K1, K1
	SUBQ      $64, AX
	JNE       fromSymbol
	KORTESTQ  K1, K1
	JEQ       done

	MOVBLZX      gain+80(FP), AX
	VPBROADCASTB AX, Z3
	MOVQ         gains+0(FP), DI
	MOVQ         near+8(FP), R8
	MOVQ         far+16(FP), R9
	MOVQ         n+24(FP), CX
	MOVQ         y+56(FP), SI
	MOVQ         to+64(FP), DX
	MOVQ         nTo+72(FP), R10
	SHLQ         $6, R10
	XORL         BX, BX

column:
	KMOVQ K1, K2
	MOVQ  R10, AX

toSymbol:
	VMOVDQU64  -64(SI)(AX*1), Z0
	VPCMPEQB   -64(DX)(AX*1), Z0, K2, K2
	SUBQ       $64, AX
	JNE        toSymbol
	VMOVDQU64  (R8)(BX*1), Z1
	VPSUBB     (R9)(BX*1), Z1, Z1
	VPSUBUSB.Z Z1, Z3, K2, Z1
	VPMAXUB    (DI)(BX*1), Z1, Z1
	VMOVDQU64  Z1, (DI)(BX*1)
	ADDQ       $64, SI
	ADDQ       $64, BX
	DECQ       CX
	JNE        column

done:
	VZEROUPPER
	RET

// func drainAVX512(sums *[Lanes]uint16, rises *Vector, n int)
TEXT ·drainAVX512(SB), NOSPLIT, $0-24
	MOVQ  sums+0(FP), DI
	MOVQ  rises+8(FP), SI
	MOVQ  n+16(FP), CX
	VPXOR X2, X2, X2
	VPXOR X3, X3, X3
	VPXOR X4, X4, X4

column:
	VPMOVZXBW (SI), Z0
	VPMOVZXBW 32(SI), Z1
	VMOVDQU64 Z4, (SI)
	VPADDW    Z0, Z2, Z2
	VPADDW    Z1, Z3, Z3
	ADDQ      $64, SI
	DECQ      CX
	JNE       column
	VMOVDQU64 Z2, (DI)
	VMOVDQU64 Z3, 64(DI)
	VZEROUPPER
	RET
