// What the lanes' loops for AVX2 and for AVX-512 have in common. A Vector has 64 bytes.

#define WEAVE(low, high, a, b, first, second) \
	low  b, a, first; \
	high b, a, second

// GAINS points reg at the gains of the k-th row of a step.
#define GAINS(k, reg) \
	MOVBLZX k(SI), reg; \
	IMULQ   DX, reg;    \
	ADDQ    BX, reg

// STEP starts a step of a sweep, whose vectors run from AX up to CX, or jumps to next
// if there are none. It turns both into bytes, and points R8 to R11 at the four rows.
#define STEP \
	SHLQ $6, AX;   \
	SHLQ $6, CX;   \
	CMPQ AX, CX;   \
	JGE  next;     \
	GAINS(0, R8);  \
	GAINS(1, R9);  \
	GAINS(2, R10); \
	GAINS(3, R11)

// BAND sets AX and CX to the columns from R12 up to R13, within 0 and n.
#define BAND(n) \
	XORL    AX, AX;   \
	TESTQ   R12, R12; \
	CMOVQGT R12, AX;  \
	MOVQ    n, CX;    \
	CMPQ    R13, CX;  \
	CMOVQLT R13, CX

// SEVENTH divides a column, which is from 0 to 13,000, by 7.
#define SEVENTH(r) \
	IMUL3Q $9363, r, r; \
	SHRQ   $16, r

// BAND_OF_BYTES is BAND for n bytes of columns. The products of SEVENTH may be too
// high past its range, but by then CX is past n.
#define BAND_OF_BYTES(n) \
	XORL    AX, AX;   \
	TESTQ   R12, R12; \
	CMOVQGT R12, AX;  \
	SEVENTH(AX);      \
	MOVQ    R13, CX;  \
	SEVENTH(CX);      \
	CMPQ    CX, n;    \
	CMOVQGT n, CX

// NEXT_STEP moves the rows and the band on, and counts the step.
#define NEXT_STEP \
	ADDQ $4, SI;  \
	ADDQ $4, R12; \
	ADDQ $4, R13; \
	DECQ R14

// CELL takes the rise above a cell and the drop to its left, and leaves the cell's
// own in next and drop. The drop comes last, as each column waits for the one before.
#define CELL(gain, rise, next, drop, best) \
	VPMAXUB gain, rise, best; \
	VPMAXUB drop, best, best; \
	VPSUBB  drop, best, next; \
	VPSUBB  rise, best, drop
