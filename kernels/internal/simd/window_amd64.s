//go:build !purego

#include "textflag.h"

// func surviveAVX2(x, y *byte, n, stride int, alive uint64) (steps int, left uint64)
TEXT ·surviveAVX2(SB), NOSPLIT, $0-56
	MOVQ x+0(FP), SI
	MOVQ y+8(FP), DI
	MOVQ n+16(FP), CX
	MOVQ stride+24(FP), DX
	MOVQ alive+32(FP), BX
	XORQ AX, AX

loop:
	VPBROADCASTB (SI), Y0
	VPCMPEQB     (DI), Y0, Y1
	VPCMPEQB     32(DI), Y0, Y2
	VPMOVMSKB    Y1, R8
	VPMOVMSKB    Y2, R9
	SHLQ         $32, R9
	ORQ          R9, R8
	INCQ         AX
	ANDQ         R8, BX
	JZ           done
	ADDQ         DX, SI
	ADDQ         DX, DI
	CMPQ         AX, CX
	JLT          loop

done:
	VZEROUPPER
	MOVQ AX, steps+40(FP)
	MOVQ BX, left+48(FP)
	RET

// func surviveAVX512(x, y *byte, n, stride int, alive uint64) (steps int, left uint64)
TEXT ·surviveAVX512(SB), NOSPLIT, $0-56
	MOVQ x+0(FP), SI
	MOVQ y+8(FP), DI
	MOVQ n+16(FP), CX
	MOVQ stride+24(FP), DX
	MOVQ alive+32(FP), BX
	XORQ AX, AX

loop:
	VPBROADCASTB (SI), Z0
	VPCMPEQB     (DI), Z0, K1
	KMOVQ        K1, R8
	INCQ         AX
	ANDQ         R8, BX
	JZ           done
	ADDQ         DX, SI
	ADDQ         DX, DI
	CMPQ         AX, CX
	JLT          loop

done:
	VZEROUPPER
	MOVQ AX, steps+40(FP)
	MOVQ BX, left+48(FP)
	RET
