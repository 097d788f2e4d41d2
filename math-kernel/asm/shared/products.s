        .include "common.inc"

; fx_product: a × b, with the mantissa of fx_mul32, whose top bit may be clear.
; In: r0:r1 and r4 = a, r2:r3 and r5 = b.  Out: r0:r1 and r4.  Clobbers: r5, r6.
        routine fx_product
        add.w   r5, r4
        add_constant 1 - ONE, 4
        push    r4
        bsr     fx_mul32
        move32  4, 5, 0, 1
        pop     r4
        rts

; fx_quotient: a ÷ b, with the mantissa of fx_div, whose top bit may be clear. That of b is set.
; In: r0:r1 and r4 = a, r2:r3 and r5 = b.  Out: r0:r1 and r4.  Clobbers: r5, r6.
; The compact kernel's is made odd if it is inexact.
        routine fx_quotient
        sub.w   r5, r4
        add_constant ONE, 4
        push    r4
        halve32 0, 1
        bsr     fx_div
        .if     COMPACT
        or      r0h, r0l
        or      r1h, r1l
        or      r0l, r1l
        beq     exact
        bset    #0, r5l
exact:
        .endif
        move32  4, 5, 0, 1
        pop     r4
        rts

; fx_shrink: m (1 − w / 256).
; In: r0:r1 = m, r2:r3h = w in Q0.24.  Out: r0:r1.  Clobbers: r4, r5, r6.
        routine fx_shrink
        .if     COMPACT
        push    r0
        push    r1
        bsr     fx_mul24
        pop     r1
        pop     r0
        .else
        bsr     fx_mul24
        .endif
        sub.b   r5h, r1l
        subx    r4l, r1h
        subx    r4h, r0l
        subx    #0, r0h
        rts

        .macro  multiply_byte offset
        mov.b   @(\offset, r2), r5l
        mulxu   r3l, r5
        .endm

; fx_add_multiple: sum + k c, modulo 2^48. Exact.
; In: r0:r1:r6 = sum, r3l = k, r2 = the address of the six bytes of c.  Out: r0:r1:r6.  Clobbers: r5.
; The products of alternate bytes do not overlap, so each set of three is one long addition.
        routine fx_add_multiple
        multiply_byte 5
        add.w   r5, r6
        multiply_byte 3
        addx    r5l, r1l
        addx    r5h, r1h
        multiply_byte 1
        addx    r5l, r0l
        addx    r5h, r0h
        multiply_byte 4
        add.b   r5l, r6h
        addx    r5h, r1l
        multiply_byte 2
        addx    r5l, r1h
        addx    r5h, r0l
        mov.b   @r2, r5l
        mulxu   r3l, r5
        addx    r5l, r0h
        rts
