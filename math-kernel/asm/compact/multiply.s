        .include "common.inc"

; fx_mul32: the whole of a × b, a byte of a at a time. It serves for the shorter products too.
; In: r0:r1 = a, r2:r3 = b.  Out: r4:r5 = the high half, r0:r1 = the low half.  Clobbers: r6.
        routine fx_mul32
        entry   fx_mul24
        sub.w   r4, r4
        sub.w   r5, r5
        bsr     two_rows                ; no register is left to count to four
two_rows:
        bsr     row
row:
        product r1l, r3l
        add.w   r6, r5
        product r1l, r3h
        addx    #0, r6h                 ; a product's high byte has room for the last carry
        add.b   r6l, r5h
        addx    r6h, r4l
        product r1l, r2l
        addx    #0, r6h
        add.w   r6, r4
        product r1l, r2h
        addx    #0, r6h
        add.b   r6l, r4h
        addx    #0, r6h
        mov.b   r1h, r1l                ; r6h:r4:r5:r0:r1 moves down a byte
        mov.b   r0l, r1h
        mov.b   r0h, r0l
        mov.b   r5l, r0h
        mov.b   r5h, r5l
        mov.b   r4l, r5h
        mov.b   r4h, r4l
        mov.b   r6h, r4h
        rts
