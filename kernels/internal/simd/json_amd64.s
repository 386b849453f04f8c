//go:build !purego

#include "textflag.h"

#define SPLAT(c, x, y) \
	MOVL         $c, AX \
	VMOVD        AX, x  \
	VPBROADCASTB x, y

// HALF marks 32 bytes, and stores one half of each of the three words.
#define HALF(from, to) \
	VMOVDQU   from(SI), Y0      \
	VPCMPEQB  Y0, Y8, Y1        \
	VPCMPEQB  Y0, Y9, Y2        \
	VPOR      Y0, Y10, Y0       \
	VPCMPEQB  Y0, Y11, Y3       \
	VPCMPEQB  Y0, Y12, Y0       \
	VPOR      Y0, Y3, Y3        \
	VPMOVMSKB Y1, AX            \
	VPMOVMSKB Y2, BX            \
	VPMOVMSKB Y3, DX            \
	MOVL      AX, (to+0)(DI)    \
	MOVL      BX, (to+8)(DI)    \
	MOVL      DX, (to+16)(DI)

// func markJSONAVX2(marks *JSONMarks, s *byte, n int)
TEXT ·markJSONAVX2(SB), NOSPLIT, $0-24
	MOVQ marks+0(FP), DI
	MOVQ s+8(FP), SI
	MOVQ n+16(FP), CX
	SPLAT(0x22, X8, Y8)   // "
	SPLAT(0x5c, X9, Y9)   // backslash
	SPLAT(0x20, X10, Y10) // turns [ into { and ] into }
	SPLAT(0x7b, X11, Y11) // {
	SPLAT(0x7d, X12, Y12) // }

block:
	HALF(0, 0)
	HALF(32, 4)
	ADDQ $64, SI
	ADDQ $24, DI
	DECQ CX
	JNZ  block
	VZEROUPPER
	RET
