; The drivers' own unsigned arithmetic: small rather than fast.

        .include "runtime.inc"

; unsigned_multiply: r0:r1 = r1 * r2.  Clobbers: r3l.
        routine unsigned_multiply
        sub.w   r0, r0
        mov.b   #17, r3l
        bra     2f
1:      bcc     2f
        add.w   r2, r0
2:      rotxr   r0h
        rotxr   r0l
        rotxr   r1h
        rotxr   r1l
        dec     r3l
        bne     1b
        rts

; unsigned_divide: r1 = r0:r1 / r2, to the nearest, for r0 < r2 < 32768.  Clobbers: r0, r3l.
        routine unsigned_divide
        mov.b   #16, r3l
1:      add.w   r1, r1
        rotxl   r0l
        rotxl   r0h
        cmp.w   r2, r0
        bcs     2f
        sub.w   r2, r0
        inc     r1l
2:      dec     r3l
        bne     1b
        add.w   r0, r0                  ; twice the remainder
        cmp.w   r2, r0
        bcs     3f
        adds    #1, r1
3:      rts
