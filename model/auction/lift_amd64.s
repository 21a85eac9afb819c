#include "textflag.h"

// LIFT does the eight cells that start at byte offset OFF from cell AX.
#define LIFT(OFF) \
	MOVOU   OFF(SI)(AX*2), X1; \
	MOVOU   OFF(DI)(AX*2), X2; \
	PSUBUSW X0, X1;            \
	PMAXSW  X2, X1;            \
	MOVOU   X1, OFF(DI)(AX*2)

// func liftSSE2(to, from *uint16, n int, cost uint16)
// n is at least 8.
TEXT ·liftSSE2(SB), NOSPLIT, $0-26
	MOVQ    to+0(FP), DI
	MOVQ    from+8(FP), SI
	MOVQ    n+16(FP), CX
	MOVWLZX cost+24(FP), AX
	MOVQ    AX, X0
	PSHUFLW $0, X0, X0
	PSHUFD  $0, X0, X0      // the cost, eight times
	XORQ    AX, AX
	SUBQ    $8, CX          // where the last eight cells start
	LEAQ    -24(CX), DX     // and the last thirty-two

wide:
	CMPQ AX, DX
	JGT  narrow
	LIFT(0)
	LIFT(16)
	LIFT(32)
	LIFT(48)
	ADDQ $32, AX
	JMP  wide

narrow:
	CMPQ AX, CX
	JGE  last
	LIFT(0)
	ADDQ $8, AX
	JMP  narrow

last:
	MOVQ CX, AX // some of these are lifted twice, which changes nothing
	LIFT(0)
	RET
