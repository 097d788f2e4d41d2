        .include "common.inc"

; fx_align: shifts a 40-bit mantissa right until it has a given scale.
; In: r0:r1:r6h = mantissa, r4 = its scale, r5 = the scale wanted.
; Out: r0:r1:r6h, and r5h > 0 if a 1 was lost. If the scale is greater already, N is set instead
; and the mantissa stays.  Clobbers: r5l.
        routine fx_align
        sub.w   r4, r5
        shll    r5h                     ; drops the sign
        bmi     aligned
        bne     far
        cmp.b   #40, r5l
        bcs     near
far:
        mov.w   #40, r5
        .if     COMPACT
near:
        mov.b   r5l, r5l
        .else
by_byte:
        add.b   #-8, r5l
        add.b   #0xff, r6h
        addx    #0, r5h
        mov.b   r1l, r6h
        mov.b   r1h, r1l
        mov.b   r0l, r1h
        mov.b   r0h, r0l
        mov.b   #0, r0h
near:
        cmp.b   #8, r5l
        bcc     by_byte
        mov.b   r5l, r5l
        .endif
        beq     aligned
by_bit:
        halve32 0, 1
        rotxr   r6h
        addx    #0, r5h
        dec     r5l
        bne     by_bit
aligned:
        rts

; fx_normalise: shifts a 48-bit mantissa left until its top bit is set. It must not be zero.
; fx_normalise_signed takes it in two's complement and moves its sign to the scale, which makes a
; negative one less by a unit in magnitude.
; In and out: r0:r1:r6 = mantissa, r4 = scale.
        routine fx_normalise_signed
        mov.b   r0h, r0h
        bpl     fx_normalise
        not32   0, 1
        not     r6h
        not     r6l
        xor     #0x80, r4h
        entry   fx_normalise
        mov.b   r0h, r0h
        bmi     normalised
        .if     !COMPACT
        beq     up_by_byte
        .endif
up_by_bit:
        subs    #1, r4
        add.w   r6, r6
        addx    r1l, r1l
        addx    r1h, r1h
        addx    r0l, r0l
        addx    r0h, r0h
        bpl     up_by_bit
normalised:
        rts
        .if     !COMPACT
up_by_byte:
        mov.b   r0l, r0h
        mov.b   r1h, r0l
        mov.b   r1l, r1h
        mov.b   r6h, r1l
        mov.b   r6l, r6h
        mov.b   #0, r6l
        add_constant -8, 4
        bra     fx_normalise
        .endif
