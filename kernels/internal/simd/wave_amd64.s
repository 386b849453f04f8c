//go:build !purego

#include "textflag.h"

DATA lanes<>+0(SB)/8, $0x0706050403020100
GLOBL lanes<>(SB), RODATA|NOPTR, $8

#define SPLAT(x, y) \
	VMOVD        AX, x \
	VPBROADCASTD x, y

// func waveAVX2(out, before *int32, n int, x, y *byte, lastX, lastY, d int) uint64
TEXT ·waveAVX2(SB), NOSPLIT, $0-72
	MOVQ      out+0(FP), DI
	MOVQ      before+8(FP), SI
	MOVQ      n+16(FP), R10
	MOVQ      x+24(FP), R8
	MOVQ      y+32(FP), R9
	MOVQ      lastX+40(FP), AX
	SPLAT(X10, Y10)
	MOVQ      lastY+48(FP), AX
	SPLAT(X11, Y11)
	MOVQ      d+56(FP), AX
	SPLAT(X12, Y12)
	VPMOVZXBD lanes<>(SB), Y0
	VPADDD    Y0, Y12, Y12    // each lane's diagonal
	MOVL      $8, AX
	SPLAT(X13, Y13)
	VPCMPEQD  Y14, Y14, Y14   // -1
	VPXOR     X9, X9, X9
	XORL      CX, CX
	XORL      DX, DX

block:
	VMOVDQU 4(SI)(CX*4), Y0
	VPMAXSD 8(SI)(CX*4), Y0, Y0
	VPSUBD  Y14, Y0, Y0
	VPMAXSD (SI)(CX*4), Y0, Y0  // rows
	VPADDD  Y12, Y0, Y1         // columns
	VPADDD  Y13, Y12, Y12

	// A lane that is outside a text reads its last word, and is then cleared.
	VPMINUD    Y10, Y0, Y2
	VPMINUD    Y11, Y1, Y3
	VPCMPEQD   Y4, Y4, Y4
	VPCMPEQD   Y5, Y5, Y5
	VPXOR      X6, X6, X6
	VPXOR      X7, X7, X7
	VPGATHERDD Y4, (R8)(Y2*1), Y6
	VPGATHERDD Y5, (R9)(Y3*1), Y7
	VPCMPEQD   Y0, Y2, Y2
	VPCMPEQD   Y1, Y3, Y3
	VPXOR      Y6, Y7, Y6
	VPAND      Y2, Y3, Y2
	VPAND      Y2, Y6, Y6

	// Each of these is -1 if the first one, two, three or four bytes match.
	VPSLLD    $24, Y6, Y1
	VPSLLD    $16, Y6, Y2
	VPSLLD    $8, Y6, Y3
	VPCMPEQD  Y9, Y1, Y1
	VPCMPEQD  Y9, Y2, Y2
	VPCMPEQD  Y9, Y3, Y3
	VPCMPEQD  Y9, Y6, Y6
	VPADDD    Y1, Y2, Y1
	VPADDD    Y1, Y3, Y1
	VPANDN    Y1, Y6, Y1
	VPSUBD    Y1, Y0, Y0
	VMOVDQU   Y0, (DI)(CX*4)
	VMOVMSKPS Y6, AX
	SHLQ      CX, AX
	ORQ       AX, DX
	ADDQ      $8, CX
	CMPQ      CX, R10
	JLT       block
	MOVQ      DX, ret+64(FP)
	VZEROUPPER
	RET

// func outlastAVX2(x, y *byte, n, stride, groups, least int) (done, steps int)
TEXT ·outlastAVX2(SB), NOSPLIT, $0-64
	MOVQ x+0(FP), SI
	MOVQ y+8(FP), DI
	MOVQ n+16(FP), R8
	MOVQ stride+24(FP), R9
	MOVQ groups+32(FP), R10
	MOVQ least+40(FP), R11
	XORL DX, DX

group:
	VPCMPEQB Y0, Y0, Y0
	VPCMPEQB Y1, Y1, Y1
	XORL     AX, AX     // the offset in x and y
	XORL     CX, CX     // the steps

	// Taking the steps of the longest group unseen keeps the branches predictable.
step:
	VPBROADCASTB (SI)(AX*1), Y2
	VPCMPEQB     (DI)(AX*1), Y2, Y3
	VPCMPEQB     32(DI)(AX*1), Y2, Y2
	VPAND        Y3, Y0, Y0
	VPAND        Y2, Y1, Y1
	ADDQ         R9, AX
	INCQ         CX
	CMPQ         CX, R11
	JLT          step
	VPOR         Y0, Y1, Y2
	VPTEST       Y2, Y2
	JZ           dead
	CMPQ         CX, R8
	JLT          step
	JMP          out

dead:
	MOVQ CX, R11
	ADDQ $64, DI
	INCQ DX
	CMPQ DX, R10
	JLT  group

out:
	MOVQ DX, done+48(FP)
	MOVQ R11, steps+56(FP)
	VZEROUPPER
	RET
