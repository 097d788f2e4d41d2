        .include "common.inc"

; fx_div: a × 2^32 ÷ b by long division in bytes. The last byte is an estimate, up to 2 too large.
; In: r0:r1 = a, r2:r3 = b, with a < b and b ≥ 2^31.  Out: r4:r5.  Clobbers: r0, r1, r6.
        routine fx_div
        mov.b   #3, r4h
digit:
        mov.b   r5h, r4l
        mov.b   r5l, r5h
        cmp.b   r2h, r0h
        beq     saturated
        divxu   r2h, r0                 ; q, from the top byte of b: never too small
        mov.b   r0l, r5l
        mov.b   r1h, r0l
        mov.b   r1l, r1h
        mov.b   #0, r1l
        product r5l, r3l                ; a = 256 a − q b
        sub.w   r6, r1
        product r5l, r3h
        addx    #0, r6h
        sub.b   r6l, r1h
        subx    r6h, r0l
        product r5l, r2l
        addx    #0, r6h
        sub.w   r6, r0
        bcc     next
too_large:
        dec     r5l
        add32   2, 3, 0, 1
        bcc     too_large
next:
        dec     r4h
        bne     digit
        mov.b   r4l, r4h
        mov.b   r5h, r4l
        mov.b   r5l, r5h
        mov.b   #0xff, r5l
        cmp.b   r2h, r0h
        beq     divided
        divxu   r2h, r0
        mov.b   r0l, r5l
divided:
        rts
saturated:
        sub.w   r3, r1                  ; q = 256
        subx    r2l, r0l
        mov.b   r0l, r0h
        mov.b   r1h, r0l
        mov.b   r1l, r1h
        mov.b   #0, r1l
        mov.b   #0, r5l
        bra     too_large
