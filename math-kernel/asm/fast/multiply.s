; The high part of a × b, from the byte products that matter and no others. Column k holds the
; products a_i b_j with i + j = k, counting bytes from the low end. The entries start at different
; columns, and fall short of the truth by less than 4 units of their last byte.
; In: r0:r1 = a, r2:r3 = b.  Out: r4:r5.  Clobbers: r6, and r1l in fx_mul32 and fx_mul40.
        .include "common.inc"

; Adds a product to the running sum r4l:r5.
        .macro  accumulate first, second
        product \first, \second
        add.w   r6, r5
        addx    #0, r4l
        .endm

; fx_mul40: a has a fifth byte in r3l, b has only r2:r3h, and the result has a fifth byte in r1l.
        routine fx_mul40
        mov.b   r3l, r5l                ; column 2
        mulxu   r2h, r5
        sub.w   r4, r4
        accumulate r1l, r2l
        accumulate r1h, r3h
        mov.b   r5h, r5l
        mov.b   r4l, r5h
        mov.b   #0, r4l
        bra     column3

; fx_mul24 reads three bytes of each factor, and fx_mul16 two.
        routine fx_mul32
        mov.b   r0h, r5l
        mulxu   r3l, r5
        sub.w   r4, r4
column3:
        accumulate r0l, r3h
        accumulate r1h, r2l
        accumulate r1l, r2h
        mov.b   r5l, r1l
        mov.b   r5h, r5l
        mov.b   r4l, r5h
        mov.b   #0, r4l
        accumulate r0h, r3h
        bra     column4

        routine fx_mul24
        mov.b   r0h, r5l
        mulxu   r3h, r5
        sub.w   r4, r4
column4:
        accumulate r0l, r2l
        accumulate r1h, r2h
column5:
        product r0h, r2l
        add.b   r6l, r5h
        addx    r6h, r4l
        addx    #0, r4h
        product r0l, r2h
        add.b   r6l, r5h
        addx    r6h, r4l
        addx    #0, r4h
        product r0h, r2h
        add.w   r6, r4
        rts

        entry   fx_mul16
        sub.w   r4, r4
        sub.w   r5, r5
        bra     column5
