//go:build !purego

#include "textflag.h"

// func widenAVX2(dst *uint64, src *byte, n int)
TEXT ·widenAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	XORQ AX, AX

loop:
	VPMOVZXBQ (SI)(AX*1), Y0
	VPMOVZXBQ 4(SI)(AX*1), Y1
	VPMOVZXBQ 8(SI)(AX*1), Y2
	VPMOVZXBQ 12(SI)(AX*1), Y3
	VMOVDQU   Y0, (DI)(AX*8)
	VMOVDQU   Y1, 32(DI)(AX*8)
	VMOVDQU   Y2, 64(DI)(AX*8)
	VMOVDQU   Y3, 96(DI)(AX*8)
	ADDQ      $16, AX
	CMPQ      AX, CX
	JLT       loop
	VZEROUPPER
	RET

// NARROW packs the 16 codes from index AX, and gathers their bits in Y4. Packing
// keeps to each half of a register, so the halves are interleaved at the end.
#define NARROW \
	VMOVDQU      (SI)(AX*8), Y0; \
	VMOVDQU      32(SI)(AX*8), Y1; \
	VMOVDQU      64(SI)(AX*8), Y2; \
	VMOVDQU      96(SI)(AX*8), Y3; \
	VPOR         Y0, Y1, Y5; \
	VPOR         Y2, Y3, Y6; \
	VPOR         Y5, Y6, Y5; \
	VPOR         Y5, Y4, Y4; \
	VPACKUSDW    Y1, Y0, Y0; \
	VPACKUSDW    Y3, Y2, Y2; \
	VPACKUSDW    Y2, Y0, Y0; \
	VPACKUSWB    Y0, Y0, Y0; \
	VEXTRACTI128 $1, Y0, X1; \
	VPUNPCKLWD   X1, X0, X0; \
	VMOVDQU      X0, (DI)(AX*1)

// func narrowAVX2(dst *byte, codes *uint64, n int) bool
TEXT ·narrowAVX2(SB), NOSPLIT, $0-25
	MOVQ  dst+0(FP), DI
	MOVQ  codes+8(FP), SI
	MOVQ  n+16(FP), CX
	SUBQ  $16, CX
	XORQ  AX, AX
	VPXOR Y4, Y4, Y4

loop:
	NARROW
	ADDQ   $16, AX
	CMPQ   AX, CX
	JLT    loop
	MOVQ   CX, AX
	NARROW
	VPSRLQ $7, Y4, Y4
	VPTEST Y4, Y4
	SETEQ  ret+24(FP)
	VZEROUPPER
	RET

// MIX leaves the hash of each of four codes in the low half of its word.
#define MIX(codes, v, t) \
	VMOVDQU  codes, v; \
	VPSRLQ   $32, v, t; \
	VPMULUDQ Y14, v, v; \
	VPMULUDQ Y13, t, t; \
	VPADDQ   t, v, v; \
	VPSRLQ   $16, v, t; \
	VPXOR    t, v, v; \
	VPSRLQ   $16, t, t; \
	VPXOR    t, v, v

#define OLDER(offset) \
	VPSLLD $4, Y0, Y0; \
	VPADDD offset(DX)(AX*4), Y0, Y0

// func gramsAVX2(grams, mixed *uint32, codes *uint64, n int, key uint64)
TEXT ·gramsAVX2(SB), NOSPLIT, $0-40
	MOVQ         grams+0(FP), DI
	MOVQ         mixed+8(FP), DX
	MOVQ         codes+16(FP), SI
	MOVQ         n+24(FP), CX
	MOVQ         key+32(FP), AX
	VMOVQ        AX, X14
	VPBROADCASTQ X14, Y14
	VPSRLQ       $32, Y14, Y13
	XORQ         AX, AX

mix:
	MIX((SI)(AX*8), Y0, Y2)
	MIX(32(SI)(AX*8), Y1, Y3)
	VSHUFPS $0x88, Y1, Y0, Y0
	VPERMQ  $0xD8, Y0, Y0
	VMOVDQU Y0, (DX)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     mix
	XORQ    AX, AX

sum:
	VMOVDQU -28(DX)(AX*4), Y0
	OLDER(-24)
	OLDER(-20)
	OLDER(-16)
	OLDER(-12)
	OLDER(-8)
	OLDER(-4)
	OLDER(0)
	VMOVDQU Y0, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     sum
	VZEROUPPER
	RET

// func rollAVX2(hashes, entering, leaving *uint32, n int, base, power uint32)
TEXT ·rollAVX2(SB), NOSPLIT, $0-40
	MOVQ         hashes+0(FP), DI
	MOVQ         entering+8(FP), SI
	MOVQ         leaving+16(FP), DX
	MOVQ         n+24(FP), CX
	MOVL         base+32(FP), AX
	VMOVD        AX, X14
	VPBROADCASTD X14, Y14
	MOVL         power+36(FP), AX
	VMOVD        AX, X13
	VPBROADCASTD X13, Y13
	VMOVDQU      -32(DI), Y0
	XORQ         AX, AX

loop:
	VMOVDQU (SI)(AX*4), Y1
	VPMULLD (DX)(AX*4), Y13, Y2
	VPSUBD  Y2, Y1, Y1
	VPADDD  Y1, Y0, Y0
	VPMULLD Y14, Y0, Y0
	VMOVDQU Y0, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET
