; The frame around the code of an "Assembly" block. The compiler puts a name in place of ROUTINE.
; In and out: as the block declares.  Clobbers: what the code does.

        .section .text.ROUTINE
        .global ROUTINE
ROUTINE:
        .include "code"
        .section .text.ROUTINE          ; the code may have ended in a section of its own
        rts
