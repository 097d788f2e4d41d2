        .include "common.inc"

; Unpacks both factors, leaves the scale of the product in r4, and refuses NaN and 0 × ∞.
        .macro  unpack_factors
        bsr     fp_unpack_pair
        or      r6h, r6l
        cmp.b   #ZERO | INFINITE, r6l
        bcc     fp_nan
        add.w   r5, r4
        add_constant 1 - ONE, 4
        .endm

; f32_mul: a × b.
; In: r0:r1 = a, r2:r3 = b.  Out: r0:r1.  Clobbers: r2 to r6.  Correctly rounded.
        routine f32_mul
        .if     COMPACT
        unpack_factors
        push    r4
        bsr     fx_mul32
        mov.w   r0, r0                  ; the lowest 16 bits are zero
        beq     exact
        bset    #0, r5l
exact:
        move32  4, 5, 0, 1
        pop     r4
        bra     fp_pack

        .else
        take_exponents extreme
        add.b   r5h, r4l
        add.b   #66 + 64 - 126, r4l     ; the exponent field of a product of 2 or more
        bset    #7, r0l
        bset    #7, r2l

; r0l:r1 × r2l:r3 by columns, from the low end. r5 is the running sum, r0h takes its carries, and
; r2h gathers the two bytes that only say whether the product is exact.
multiply:
        mov.b   r1l, r5l                ; column 0
        mulxu   r3l, r5
        mov.b   r5l, r2h
        mov.b   r5h, r5l
        mov.b   #0, r5h
        product r1l, r3h                ; column 1
        add.w   r6, r5
        product r1h, r3l
        add.w   r6, r5
        or      r5l, r2h
        mov.b   r5h, r5l
        mov.b   #0, r5h
        addx    #0, r5h
        mov.b   #0, r0h
        product r1l, r2l                ; column 2
        add.w   r6, r5
        addx    #0, r0h
        product r1h, r3h
        add.w   r6, r5
        addx    #0, r0h
        product r0l, r3l
        add.w   r6, r5
        addx    #0, r0h
        mov.b   r0h, r6h
        mov.b   r5h, r6l
        mov.b   r1h, r1l                ; columns 3 and 4
        mulxu   r2l, r1
        mov.b   r3h, r3l
        mulxu   r0l, r3
        mulxu   r2l, r0
        add.w   r1, r6
        addx    #0, r0h
        add.w   r3, r6
        addx    #0, r0h
        add.b   r6h, r0l
        addx    #0, r0h
        mov.b   r6l, r1l
        mov.b   r0l, r1h
        mov.b   r0h, r0l                ; the product is r0l:r1:r5l
        bmi     normal
        subs    #1, r4
        shll    r5l
        rotxl   r1l
        rotxl   r1h
        rotxl   r0l
normal:
        shll    r4h
        bne     perhaps_out_of_range    ; r4 is a whole scale
        rotxr   r4l
        bst     #7, r0l
        mov.b   r4l, r0h
        add.b   #0xff, r2h
        bor     #0, r1l
        addx    #0x7f, r5l              ; C = above half, or half and odd
        add_carry
        rts

        rare    f32_mul
perhaps_out_of_range:
        rotxr   r4h
        mov.b   r0l, r0h
        mov.b   r1h, r0l
        mov.b   r1l, r1h
        mov.b   r5l, r1l
        add.b   #0xff, r2h
        bor     #0, r1l
        bst     #0, r1l
        bra     fp_round
extreme:
        unpack_factors
        mov.b   r6l, r6l
        bne     fp_round                ; zero or infinite, as the scale says
        lower_mantissas
        bra     multiply
        .endif
