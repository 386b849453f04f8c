//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// STEP512 is column.next on 16 lanes. Z0 is plus, Z1 minus, Z2 the score and
// Z4 eq, which is lost. Z3 gathers the signs of the scores.
#define STEP512 \
	VPANDD     Z4, Z0, Z5;        \
	VPADDD     Z0, Z5, Z5;        \
	VPTERNLOGD $0xBE, Z4, Z0, Z5; \
	VPORD      Z1, Z4, Z4;        \
	VPANDD     Z0, Z5, Z6;        \
	VPTERNLOGD $0xAB, Z1, Z0, Z5; \
	VPADDD     Z6, Z6, Z0;        \
	VPADDD     Z5, Z5, Z7;        \
	VPTERNLOGD $0xF1, Z7, Z4, Z0; \
	VPANDD     Z7, Z4, Z1;        \
	VPSRLD     $31, Z5, Z5;       \
	VPSRLD     $31, Z6, Z6;       \
	VPSUBD     Z6, Z5, Z5;        \
	VPADDD     Z5, Z2, Z2;        \
	VPORD      Z2, Z3, Z3

// STEP256 is column.next on 8 lanes, with eq in Y4. Y15 is all ones, and Y4 to
// Y7 are lost.
#define STEP256(plus, minus, score, signs) \
	VPAND  Y4, plus, Y5;     \
	VPADDD plus, Y5, Y5;     \
	VPXOR  plus, Y5, Y5;     \
	VPOR   Y4, Y5, Y5;       \
	VPOR   minus, Y4, Y4;    \
	VPAND  plus, Y5, Y6;     \
	VPOR   plus, Y5, Y5;     \
	VPXOR  Y15, Y5, Y5;      \
	VPOR   minus, Y5, Y5;    \
	VPADDD Y5, Y5, Y7;       \
	VPAND  Y7, Y4, minus;    \
	VPOR   Y7, Y4, Y4;       \
	VPXOR  Y15, Y4, Y4;      \
	VPADDD Y6, Y6, plus;     \
	VPOR   Y4, plus, plus;   \
	VPSRLD $31, Y5, Y5;      \
	VPSRLD $31, Y6, Y6;      \
	VPSUBD Y6, Y5, Y5;       \
	VPADDD Y5, score, score; \
	VPOR   score, signs, signs

// ALONG512 takes the next symbol of each lane from the low byte of Z8.
#define ALONG512 \
	VMOVDQA32 Z8, Z4;       \
	VPERMI2D  Z11, Z10, Z4; \
	VPSRLD    $8, Z8, Z8;   \
	STEP512

// ALONG256 does the same from Y8, choosing among the quarters of eq in Y10 to
// Y13 by bits 3 and 4 of the symbol.
#define ALONG256 \
	VPSLLD    $28, Y8, Y7;    \
	VPERMD    Y10, Y8, Y4;    \
	VPERMD    Y11, Y8, Y5;    \
	VBLENDVPS Y7, Y5, Y4, Y4; \
	VPERMD    Y12, Y8, Y5;    \
	VPERMD    Y13, Y8, Y6;    \
	VBLENDVPS Y7, Y6, Y5, Y5; \
	VPSLLD    $27, Y8, Y7;    \
	VBLENDVPS Y7, Y5, Y4, Y4; \
	VPSRLD    $8, Y8, Y8;     \
	STEP256(Y0, Y1, Y2, Y3)

// func alongAVX512(p *Probe, text *byte, starts *int32, verdicts *uint16, n int)
TEXT ·alongAVX512(SB), NOSPLIT, $0-40
	MOVQ         p+0(FP), AX
	MOVQ         text+8(FP), SI
	MOVQ         starts+16(FP), BX
	MOVQ         verdicts+24(FP), DI
	MOVQ         n+32(FP), CX
	VMOVDQU32    (BX), Z9
	VMOVDQU32    Probe_eq(AX), Z10
	VMOVDQU32    Probe_eq+64(AX), Z11
	VPBROADCASTD Probe_rows(AX), Z0
	VPXORD       Z1, Z1, Z1
	VPBROADCASTD Probe_score(AX), Z2
	VPXORD       Z12, Z12, Z12

verdict:
	VPXORD Z3, Z3, Z3
	MOVL   $const_ProbeSteps/4, DX

four:
	KXNORW     K0, K0, K1
	VPXORD     Z8, Z8, Z8
	VPGATHERDD (SI)(Z9*1), K1, Z8
	ALONG512
	ALONG512
	ALONG512
	ALONG512
	ADDQ       $4, SI
	DECL       DX
	JNZ        four
	VPCMPGTD   Z3, Z12, K2
	KMOVW      K2, (DI)
	ADDQ       $2, DI
	DECQ       CX
	JNZ        verdict
	VZEROUPPER
	RET

// func alongAVX2(p *Probe, text *byte, starts *int32, verdicts *uint16, n, half int)
TEXT ·alongAVX2(SB), NOSPLIT, $0-48
	MOVQ         p+0(FP), AX
	MOVQ         text+8(FP), SI
	MOVQ         starts+16(FP), BX
	MOVQ         verdicts+24(FP), DI
	MOVQ         n+32(FP), CX
	MOVQ         half+40(FP), DX
	ADDQ         DX, DI
	SHLQ         $5, DX
	VMOVDQU      (BX)(DX*1), Y9
	VMOVDQU      Probe_eq(AX), Y10
	VMOVDQU      Probe_eq+32(AX), Y11
	VMOVDQU      Probe_eq+64(AX), Y12
	VMOVDQU      Probe_eq+96(AX), Y13
	VPBROADCASTD Probe_rows(AX), Y0
	VPXOR        Y1, Y1, Y1
	VPBROADCASTD Probe_score(AX), Y2
	VPCMPEQD     Y15, Y15, Y15

verdict:
	VPXOR Y3, Y3, Y3
	MOVL  $const_ProbeSteps/4, DX

four:
	VMOVDQA    Y15, Y14
	VPXOR      Y8, Y8, Y8
	VPGATHERDD Y14, (SI)(Y9*1), Y8
	ALONG256
	ALONG256
	ALONG256
	ALONG256
	ADDQ       $4, SI
	DECL       DX
	JNZ        four
	VMOVMSKPS  Y3, DX
	MOVB       DX, (DI)
	ADDQ       $2, DI
	DECQ       CX
	JNZ        verdict
	VZEROUPPER
	RET

// TAKE moves up to ProbeSteps from the count of symbols in CX to DX.
#define TAKE \
	MOVL    $const_ProbeSteps, DX; \
	CMPQ    CX, DX;                \
	CMOVQLT CX, DX;                \
	SUBQ    DX, CX

// KEY reads a symbol, and leaves the offset of its row of eq in BX.
#define KEY \
	MOVBLZX (SI), BX;               \
	INCQ    SI;                     \
	ANDL    $const_ProbeKeys-1, BX; \
	SHLL    $6, BX

// func acrossAVX512(group *ProbeGroup, text *byte, n int, verdicts *uint16)
TEXT ·acrossAVX512(SB), NOSPLIT, $0-32
	MOVQ      group+0(FP), AX
	MOVQ      text+8(FP), SI
	MOVQ      n+16(FP), CX
	MOVQ      verdicts+24(FP), DI
	VMOVDQU32 ProbeGroup_rows(AX), Z0
	VPXORD    Z1, Z1, Z1
	VMOVDQU32 ProbeGroup_score(AX), Z2
	VPXORD    Z12, Z12, Z12

verdict:
	VPXORD Z3, Z3, Z3
	TAKE

symbol:
	KEY
	VMOVDQU32 ProbeGroup_eq(AX)(BX*1), Z4
	STEP512
	DECL      DX
	JNZ       symbol
	VPCMPGTD  Z3, Z12, K2
	KMOVW     K2, (DI)
	ADDQ      $2, DI
	TESTQ     CX, CX
	JNZ       verdict
	VZEROUPPER
	RET

// func acrossAVX2(group *ProbeGroup, text *byte, n int, verdicts *uint16)
TEXT ·acrossAVX2(SB), NOSPLIT, $0-32
	MOVQ     group+0(FP), AX
	MOVQ     text+8(FP), SI
	MOVQ     n+16(FP), CX
	MOVQ     verdicts+24(FP), DI
	VMOVDQU  ProbeGroup_rows(AX), Y0
	VMOVDQU  ProbeGroup_rows+32(AX), Y8
	VPXOR    Y1, Y1, Y1
	VPXOR    Y9, Y9, Y9
	VMOVDQU  ProbeGroup_score(AX), Y2
	VMOVDQU  ProbeGroup_score+32(AX), Y10
	VPCMPEQD Y15, Y15, Y15

verdict:
	VPXOR Y3, Y3, Y3
	VPXOR Y11, Y11, Y11
	TAKE

symbol:
	KEY
	VMOVDQU   ProbeGroup_eq(AX)(BX*1), Y4
	STEP256(Y0, Y1, Y2, Y3)
	VMOVDQU   ProbeGroup_eq+32(AX)(BX*1), Y4
	STEP256(Y8, Y9, Y10, Y11)
	DECL      DX
	JNZ       symbol
	VMOVMSKPS Y3, DX
	MOVB      DX, (DI)
	VMOVMSKPS Y11, DX
	MOVB      DX, 1(DI)
	ADDQ      $2, DI
	TESTQ     CX, CX
	JNZ       verdict
	VZEROUPPER
	RET
