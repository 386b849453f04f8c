//go:build !purego

#include "textflag.h"

#define SPREAD(value, x, y) \
	MOVL         $value, AX; \
	VMOVD        AX, x;      \
	VPBROADCASTB x, y

// CHECK adds the faults of a vector to register 7, given the vector before it, and
// takes its followers from the count in DX. Registers 3, 4 and 5 are the bytes one,
// two and three places earlier.
#define CHECK(before, this) \
	VPERM2I128 $0x21, this, before, Y5; \
	VPALIGNR   $15, Y5, this, Y3;       \
	VPALIGNR   $14, Y5, this, Y4;       \
	VPALIGNR   $13, Y5, this, Y5;       \
	VPSUBUSB   Y12, Y4, Y4;             \
	VPSUBUSB   Y13, Y5, Y5;             \
	VPOR       Y4, Y5, Y5;              \
	VPAND      Y14, Y5, Y5;             \
	VPSRLW     $4, Y3, Y4;              \
	VPAND      Y11, Y4, Y4;             \
	VPSHUFB    Y4, Y8, Y4;              \
	VPAND      Y11, Y3, Y3;             \
	VPSHUFB    Y3, Y9, Y3;              \
	VPAND      Y4, Y3, Y3;              \
	VPSRLW     $4, this, Y4;            \
	VPAND      Y11, Y4, Y4;             \
	VPSHUFB    Y4, Y10, Y4;             \
	VPAND      Y4, Y3, Y3;              \
	VPXOR      Y5, Y3, Y3;              \
	VPOR       Y3, Y7, Y7;              \
	VPCMPGTB   this, Y6, Y3;            \
	VPMOVMSKB  Y3, AX;                  \
	POPCNTL    AX, AX;                  \
	SUBQ       AX, DX

// func runesAVX2(s *byte, n int, faults *[3][16]uint8) (runes int, valid bool)
TEXT ·runesAVX2(SB), NOSPLIT, $0-33
	MOVQ           s+0(FP), SI
	MOVQ           n+8(FP), DX
	LEAQ           (SI)(DX*1), CX
	MOVQ           faults+16(FP), AX
	VBROADCASTI128 (AX), Y8
	VBROADCASTI128 16(AX), Y9
	VBROADCASTI128 32(AX), Y10
	SPREAD(0x0F, X11, Y11)
	SPREAD(0x60, X12, Y12) // leaves the top bit in the leaders of three bytes or more
	SPREAD(0x70, X13, Y13) // and of four
	SPREAD(0x80, X14, Y14)
	SPREAD(0xC0, X6, Y6)
	VPXOR          Y7, Y7, Y7
	VPXOR          Y0, Y0, Y0

block:
	// ASCII after ASCII needs no test.
	VMOVDQU   (SI), Y1
	VMOVDQU   32(SI), Y2
	VPOR      Y1, Y2, Y3
	VPOR      Y0, Y3, Y3
	VPMOVMSKB Y3, AX
	TESTL     AX, AX
	JEQ       next
	CHECK(Y0, Y1)
	CHECK(Y1, Y2)

next:
	VMOVDQA Y2, Y0
	ADDQ    $64, SI
	CMPQ    SI, CX
	JNE     block
	MOVQ    DX, runes+24(FP)
	VPTEST  Y7, Y7
	SETEQ   valid+32(FP)
	VZEROUPPER
	RET

// BLANKS describes one half of a block.
#define BLANKS(half) \
	VMOVDQU   (32*half)(SI), Y0;   \
	VMOVDQU   (32*half+1)(SI), Y1; \
	VPSUBB    Y5, Y0, Y2;          \
	VPMINUB   Y6, Y2, Y3;          \
	VPCMPEQB  Y2, Y3, Y2;          \
	VPCMPEQB  Y4, Y0, Y3;          \
	VPOR      Y2, Y3, Y2;          \
	VPMOVMSKB Y2, AX;              \
	MOVL      AX, (4*half)(DI);    \
	VPCMPEQB  Y7, Y0, Y2;          \
	TWO(Y8, Y11);                  \
	TWO(Y9, Y12);                  \
	TWO(Y9, Y13);                  \
	TWO(Y10, Y12);                 \
	VPMOVMSKB Y2, AX;              \
	MOVL      AX, (8+4*half)(DI)

// TWO adds to register 2 the places of two bytes in a row.
#define TWO(first, second) \
	VPCMPEQB first, Y0, Y3;   \
	VPCMPEQB second, Y1, Y14; \
	VPAND    Y14, Y3, Y3;     \
	VPOR     Y3, Y2, Y2

// func blanksAVX2(out *Blanks, s *byte, blocks int)
TEXT ·blanksAVX2(SB), NOSPLIT, $0-24
	MOVQ out+0(FP), DI
	MOVQ s+8(FP), SI
	MOVQ blocks+16(FP), CX
	SPREAD(0x20, X4, Y4)
	SPREAD(0x09, X5, Y5)
	SPREAD(0x04, X6, Y6)
	SPREAD(0xC2, X7, Y7)
	SPREAD(0xE1, X8, Y8)
	SPREAD(0xE2, X9, Y9)
	SPREAD(0xE3, X10, Y10)
	SPREAD(0x9A, X11, Y11)
	SPREAD(0x80, X12, Y12)
	SPREAD(0x81, X13, Y13)

block:
	BLANKS(0)
	BLANKS(1)
	ADDQ $64, SI
	ADDQ $16, DI
	DECQ CX
	JNE  block
	VZEROUPPER
	RET

// These shuffles take five code points of three bytes to a word each, and repeat the
// fifth. One gives the two followers, and the other the leader as the high byte.
DATA followers<>+0(SB)/8, $0x0A0B070804050102
DATA followers<>+8(SB)/8, $0x0D0E0D0E0D0E0D0E
GLOBL followers<>(SB), RODATA|NOPTR, $16
DATA leaders<>+0(SB)/8, $0x0980068003800080
DATA leaders<>+8(SB)/8, $0x0C800C800C800C80
GLOBL leaders<>(SB), RODATA|NOPTR, $16

// Each of these is two equal words.
DATA threes<>+0(SB)/4, $0x80808080  // the marks of followers
DATA threes<>+4(SB)/4, $0xE000E000  // that of a leader
DATA threes<>+8(SB)/4, $0xC0C0C0C0  // the bits of those marks
DATA threes<>+12(SB)/4, $0xF000F000
DATA threes<>+16(SB)/4, $0x40014001 // the weights of the followers
DATA threes<>+20(SB)/4, $0x001B001B // the surrogates' block of 2,048
GLOBL threes<>(SB), RODATA|NOPTR, $24

// FIVE decodes the code points of X0 to DI, and adds their faults to X7.
#define FIVE \
	VPSHUFB    X8, X0, X1;  \
	VPSHUFB    X9, X0, X0;  \
	VPXOR      X10, X1, X1; \
	VPXOR      X11, X0, X0; \
	VPAND      X12, X1, X2; \
	VPAND      X13, X0, X3; \
	VPOR       X2, X7, X7;  \
	VPOR       X3, X7, X7;  \
	VPMADDUBSW X14, X1, X1; \
	VPSLLW     $4, X0, X0;  \
	VPOR       X1, X0, X0;  \
	VMOVDQU    X0, (DI);    \
	VPSRLW     $11, X0, X0; \
	VPCMPEQW   X5, X0, X2;  \
	VPCMPEQW   X6, X0, X3;  \
	VPOR       X2, X7, X7;  \
	VPOR       X3, X7, X7

// func threesAVX2(out *uint16, s *byte, n int) bool
TEXT ·threesAVX2(SB), NOSPLIT, $0-25
	MOVQ         out+0(FP), DI
	MOVQ         s+8(FP), SI
	MOVQ         n+16(FP), CX
	VMOVDQU      followers<>(SB), X8
	VMOVDQU      leaders<>(SB), X9
	VPBROADCASTD threes<>+0(SB), X10
	VPBROADCASTD threes<>+4(SB), X11
	VPBROADCASTD threes<>+8(SB), X12
	VPBROADCASTD threes<>+12(SB), X13
	VPBROADCASTD threes<>+16(SB), X14
	VPBROADCASTD threes<>+20(SB), X6
	VPXOR        X5, X5, X5
	VPXOR        X7, X7, X7
	LEAQ         -10(DI)(CX*2), DX
	LEAQ         (CX)(CX*2), CX
	LEAQ         -16(SI)(CX*1), CX

five:
	VMOVDQU (SI), X0
	FIVE
	ADDQ    $15, SI
	ADDQ    $10, DI
	CMPQ    DI, DX
	JCS     five

	// The last five end with the text, and may overlap those before.
	MOVQ    DX, DI
	VMOVDQU (CX), X0
	VPSRLDQ $1, X0, X0
	FIVE
	VPTEST  X7, X7
	SETEQ   ret+24(FP)
	RET
