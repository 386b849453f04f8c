//go:build !purego

#include "textflag.h"

// The scans of Prefix, Suffix and ASCII need one whole vector of input. They
// finish with a load that overlaps the one before, and so never read past it.

// DIFFER sets a bit of BX for each of the 32 bytes at offset AX that differs.
#define DIFFER \
	VMOVDQU   (SI)(AX*1), Y0;     \
	VPCMPEQB  (DI)(AX*1), Y0, Y0; \
	VPMOVMSKB Y0, BX;             \
	XORL      $-1, BX

// SAME128 sets the zero flag if the 128 bytes at offset AX+off are equal.
#define SAME128(off) \
	VMOVDQU (off+0)(SI)(AX*1), Y0;      \
	VMOVDQU (off+32)(SI)(AX*1), Y1;     \
	VMOVDQU (off+64)(SI)(AX*1), Y2;     \
	VMOVDQU (off+96)(SI)(AX*1), Y3;     \
	VPXOR   (off+0)(DI)(AX*1), Y0, Y0;  \
	VPXOR   (off+32)(DI)(AX*1), Y1, Y1; \
	VPXOR   (off+64)(DI)(AX*1), Y2, Y2; \
	VPXOR   (off+96)(DI)(AX*1), Y3, Y3; \
	VPOR    Y1, Y0, Y0;                 \
	VPOR    Y3, Y2, Y2;                 \
	VPOR    Y2, Y0, Y0;                 \
	VPTEST  Y0, Y0

// func prefixAVX2(a, b *byte, n int) int
TEXT ·prefixAVX2(SB), NOSPLIT, $0-32
	MOVQ a+0(FP), SI
	MOVQ b+8(FP), DI
	MOVQ n+16(FP), CX
	XORQ AX, AX
	DIFFER
	JNZ  found
	LEAQ -128(CX), DX
	SUBQ $32, CX

wide:
	CMPQ AX, DX
	JGT  narrow
	SAME128(0)
	JNZ  narrow
	ADDQ $128, AX
	JMP  wide

narrow:
	CMPQ    AX, CX
	CMOVQGT CX, AX
	DIFFER
	JNZ     found
	CMPQ    AX, CX
	LEAQ    32(AX), AX
	JLT     narrow
	JMP     done

found:
	BSFL BX, BX
	ADDQ BX, AX

done:
	VZEROUPPER
	MOVQ AX, ret+24(FP)
	RET

// func prefixAVX512(a, b *byte, n int) int
TEXT ·prefixAVX512(SB), NOSPLIT, $0-32
	MOVQ a+0(FP), SI
	MOVQ b+8(FP), DI
	MOVQ n+16(FP), CX
	XORQ AX, AX
	SUBQ $128, CX

loop:
	CMPQ      AX, CX
	CMOVQGT   CX, AX
	VMOVDQU64 (SI)(AX*1), Z0
	VMOVDQU64 64(SI)(AX*1), Z1
	VPCMPB    $4, (DI)(AX*1), Z0, K1
	VPCMPB    $4, 64(DI)(AX*1), Z1, K2
	KORTESTQ  K1, K2
	JNZ       found
	CMPQ      AX, CX
	LEAQ      128(AX), AX
	JLT       loop
	JMP       done

found:
	KMOVQ   K1, BX
	KMOVQ   K2, DX
	LEAQ    64(AX), CX
	TESTQ   BX, BX
	CMOVQEQ DX, BX
	CMOVQEQ CX, AX
	BSFQ    BX, BX
	ADDQ    BX, AX

done:
	VZEROUPPER
	MOVQ AX, ret+24(FP)
	RET

// func suffixAVX2(a, b *byte, n int) int
TEXT ·suffixAVX2(SB), NOSPLIT, $0-32
	MOVQ a+0(FP), SI
	MOVQ b+8(FP), DI
	MOVQ n+16(FP), CX
	LEAQ -32(CX), AX
	XORQ DX, DX
	DIFFER
	JNZ  found

wide:
	CMPQ AX, $96
	JLT  narrow
	SAME128(-96)
	JNZ  narrow
	SUBQ $128, AX
	JMP  wide

narrow:
	TESTQ   AX, AX
	CMOVQLT DX, AX
	DIFFER
	JNZ     found
	TESTQ   AX, AX
	LEAQ    -32(AX), AX
	JGT     narrow
	JMP     done

found:
	BSRL BX, BX
	LEAQ 1(AX)(BX*1), AX
	SUBQ AX, CX

done:
	VZEROUPPER
	MOVQ CX, ret+24(FP)
	RET

// func asciiAVX2(s *byte, n int) int
TEXT ·asciiAVX2(SB), NOSPLIT, $0-24
	MOVQ s+0(FP), SI
	MOVQ n+8(FP), CX
	XORQ AX, AX
	LEAQ -128(CX), DX
	SUBQ $32, CX

wide:
	CMPQ      AX, DX
	JGT       narrow
	VMOVDQU   (SI)(AX*1), Y0
	VMOVDQU   32(SI)(AX*1), Y1
	VPOR      64(SI)(AX*1), Y0, Y0
	VPOR      96(SI)(AX*1), Y1, Y1
	VPOR      Y1, Y0, Y0
	VPMOVMSKB Y0, BX
	TESTL     BX, BX
	JNZ       narrow
	ADDQ      $128, AX
	JMP       wide

narrow:
	CMPQ      AX, CX
	CMOVQGT   CX, AX
	VMOVDQU   (SI)(AX*1), Y0
	VPMOVMSKB Y0, BX
	TESTL     BX, BX
	JNZ       found
	CMPQ      AX, CX
	LEAQ      32(AX), AX
	JLT       narrow
	JMP       done

found:
	BSFL BX, BX
	ADDQ BX, AX

done:
	VZEROUPPER
	MOVQ AX, ret+16(FP)
	RET

// LOOKUP ORs into Y2 the entries of one sixteenth of the table. Y1 holds the
// bytes less 16 for each earlier sixteenth; adding 0x70 with saturation sets
// the top bit, which makes VPSHUFB give zero, unless that is below 16.
#define LOOKUP(off) \
	VBROADCASTI128 off(DI), Y3; \
	VPADDUSB       Y14, Y1, Y4; \
	VPSHUFB        Y4, Y3, Y3;  \
	VPOR           Y3, Y2, Y2;  \
	VPSUBB         Y13, Y1, Y1

#define LOOKUP64(off) LOOKUP(off); LOOKUP((off+16)); LOOKUP((off+32)); LOOKUP((off+48))

// TOTAL adds the four words of Y0 into AX.
#define TOTAL \
	VEXTRACTI128 $1, Y0, X1;    \
	VPADDQ       X1, X0, X0;    \
	VPSHUFD      $0x4e, X0, X1; \
	VPADDQ       X1, X0, X0;    \
	VMOVQ        X0, AX

// func sumAVX2(s *byte, n int, table *[256]byte) int64
TEXT ·sumAVX2(SB), NOSPLIT, $0-32
	MOVQ         s+0(FP), SI
	MOVQ         n+8(FP), CX
	MOVQ         table+16(FP), DI
	MOVQ         $0x7010, AX
	VMOVQ        AX, X14
	VPBROADCASTB X14, Y13
	VPSRLQ       $8, X14, X14
	VPBROADCASTB X14, Y14
	VPXOR        Y12, Y12, Y12
	VPXOR        Y0, Y0, Y0

loop:
	VMOVDQU   (SI), Y1
	VPMOVMSKB Y1, BX
	VPXOR     Y2, Y2, Y2
	LOOKUP64(0)
	LOOKUP64(64)
	TESTL     BX, BX
	JZ        add
	LOOKUP64(128)
	LOOKUP64(192)

add:
	VPSADBW Y12, Y2, Y2
	VPADDQ  Y2, Y0, Y0
	ADDQ    $32, SI
	SUBQ    $32, CX
	JNZ     loop
	TOTAL
	VZEROUPPER
	MOVQ    AX, ret+24(FP)
	RET

// func sumAVX512(s *byte, n int, table *[256]byte) int64
TEXT ·sumAVX512(SB), NOSPLIT, $0-32
	MOVQ      s+0(FP), SI
	MOVQ      n+8(FP), CX
	MOVQ      table+16(FP), DI
	VMOVDQU64 (DI), Z4
	VMOVDQU64 64(DI), Z5
	VMOVDQU64 128(DI), Z6
	VMOVDQU64 192(DI), Z7
	VPXORQ    Z12, Z12, Z12
	VPXORQ    Z0, Z0, Z0

loop:
	VMOVDQU64 (SI), Z1
	VMOVDQA64 Z1, Z2
	VPMOVB2M  Z1, K1
	VPERMI2B  Z5, Z4, Z1
	VPERMI2B  Z7, Z6, Z2
	VMOVDQU8  Z2, K1, Z1
	VPSADBW   Z12, Z1, Z1
	VPADDQ    Z1, Z0, Z0
	ADDQ      $64, SI
	SUBQ      $64, CX
	JNZ       loop

	VEXTRACTI64X4 $1, Z0, Y1
	VPADDQ        Y1, Y0, Y0
	TOTAL
	VZEROUPPER
	MOVQ          AX, ret+24(FP)
	RET

// func lookupAVX2(out *uint16, s *byte, n int, table *[256]byte)
TEXT ·lookupAVX2(SB), NOSPLIT, $0-32
	MOVQ         out+0(FP), DX
	MOVQ         s+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVQ         table+24(FP), DI
	MOVQ         $0x7010, AX
	VMOVQ        AX, X14
	VPBROADCASTB X14, Y13
	VPSRLQ       $8, X14, X14
	VPBROADCASTB X14, Y14

loop:
	VMOVDQU   (SI), Y1
	VPMOVMSKB Y1, BX
	VPXOR     Y2, Y2, Y2
	LOOKUP64(0)
	LOOKUP64(64)
	TESTL     BX, BX
	JZ        store
	LOOKUP64(128)
	LOOKUP64(192)

store:
	VEXTRACTI128 $1, Y2, X3
	VPMOVZXBW    X2, Y2
	VPMOVZXBW    X3, Y3
	VMOVDQU      Y2, (DX)
	VMOVDQU      Y3, 32(DX)
	ADDQ         $32, SI
	ADDQ         $64, DX
	SUBQ         $32, CX
	JNZ          loop
	VZEROUPPER
	RET

// func lookupAVX512(out *uint16, s *byte, n int, table *[256]byte)
TEXT ·lookupAVX512(SB), NOSPLIT, $0-32
	MOVQ      out+0(FP), DX
	MOVQ      s+8(FP), SI
	MOVQ      n+16(FP), CX
	MOVQ      table+24(FP), DI
	VMOVDQU64 (DI), Z4
	VMOVDQU64 64(DI), Z5
	VMOVDQU64 128(DI), Z6
	VMOVDQU64 192(DI), Z7

loop:
	VMOVDQU   (SI), Y1
	VMOVDQA64 Z1, Z2
	VPMOVB2M  Z1, K1
	VPERMI2B  Z5, Z4, Z1
	VPERMI2B  Z7, Z6, Z2
	VMOVDQU8  Z2, K1, Z1
	VPMOVZXBW Y1, Z1
	VMOVDQU64 Z1, (DX)
	ADDQ      $32, SI
	ADDQ      $64, DX
	SUBQ      $32, CX
	JNZ       loop
	VZEROUPPER
	RET
