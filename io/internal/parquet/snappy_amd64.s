//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func snappyRun(out, in []byte, at, end int) (newAt, used int)
TEXT ·snappyRun(SB), NOSPLIT, $0-80
	MOVQ out_base+0(FP), R8
	MOVQ in_base+24(FP), SI
	MOVQ in_len+32(FP), R10
	MOVQ at+48(FP), DI
	MOVQ end+56(FP), R9
	ADDQ R8, DI                           // where to write
	ADDQ R8, R9                           // where to stop writing
	LEAQ -const_snappySlack(SI)(R10*1), R10 // where to stop reading
	LEAQ ·snappyElements(SB), R11

element:
	CMPQ DI, R9
	JAE  done
	CMPQ SI, R10
	JAE  done

	MOVBLZX (SI), AX
	MOVWLZX 1(SI), BX
	MOVWLZX snappyElement_mask(R11)(AX*8), CX
	MOVWLZX snappyElement_base(R11)(AX*8), DX
	ANDL    CX, BX
	ADDL    DX, BX                              // the offset
	MOVWLZX snappyElement_length(R11)(AX*8), CX
	CMPL    BX, CX
	JB      done
	MOVQ    DI, DX
	SUBQ    BX, DX                              // the source of a copy
	CMPQ    DX, R8
	JB      done

	// A literal is a copy from the input, after which the next tag follows.
	INCQ    SI
	MOVL    AX, BX
	SHRL    $2, BX
	INCL    BX
	ANDL    $3, AX
	CMOVQEQ SI, DX
	CMOVLEQ BX, AX
	ADDQ    AX, SI

	MOVOU (DX), X0
	MOVOU X0, (DI)
	CMPL  CX, $16
	JA    long
	ADDQ  CX, DI
	JMP   element

long:
	MOVOU 16(DX), X0
	MOVOU 32(DX), X1
	MOVOU 48(DX), X2
	MOVOU X0, 16(DI)
	MOVOU X1, 32(DI)
	MOVOU X2, 48(DI)
	ADDQ  CX, DI
	JMP   element

done:
	SUBQ R8, DI
	SUBQ in_base+24(FP), SI
	MOVQ DI, newAt+64(FP)
	MOVQ SI, used+72(FP)
	RET
