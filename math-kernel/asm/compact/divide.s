        .include "common.inc"

; fx_div: a × 2^32 ÷ b, a bit at a time. Exact.
; In: r0:r1 = a, r2:r3 = b, with a < b.  Out: r4:r5 = quotient, r0:r1 = remainder.  Clobbers: r6l.
        routine fx_div
        mov.b   #32, r6l
digit:
        double32 4, 5
        double32 0, 1
        bcs     subtract
        compare32 2, 3, 0, 1
        bcs     next
subtract:
        sub32   2, 3, 0, 1
        inc     r5l
next:
        dec     r6l
        bne     digit
        rts
