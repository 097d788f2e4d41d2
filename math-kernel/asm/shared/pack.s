        .include "common.inc"

; fp_pack: the float nearest to a mantissa and a scale, ties to even. A mantissa that is cut short
; must be odd. fp_round is the same for a mantissa whose top bit is set.
; In: r0:r1 = mantissa, r4 = scale.  Out: r0:r1.  Clobbers: r4.
        routine fp_pack
        mov.b   r0h, r0h
        bmi     fp_round
        beq     far_from_normal
normalise:
        subs    #1, r4
        double32 0, 1
        bpl     normalise
        entry   fp_round
        subs    #1, r4                  ; the leading 1 will add this back
        rotl    r4h
        xor     #0x80, r4h              ; only the sign is left if the exponent fits a byte
        cmp.b   #2, r4h
        bcc     out_of_range
        cmp.b   #254, r4l
out_of_range:
        bcc     extreme
in_range:
        shlr    r4h
        rotxr   r4l
        rotxr   r4h                     ; r4l:r4h = sign and exponent, as in a float's high word
        bld     #0, r1h
        addx    #0x7f, r1l              ; C = above half, or half and odd
        mov.b   r1h, r1l
        mov.b   r0l, r1h
        mov.b   r0h, r0l
        mov.b   r4l, r0h
        addx    #0, r1l
        addx    #0, r1h
        addx    r4h, r0l
        addx    #0, r0h                 ; rounding may carry on into the exponent, up to infinity
        rts

        .if     !COMPACT
        .section .text.fp_pack.far
        .endif
far_from_normal:
        mov.w   r0, r0
        bne     not_zero
        mov.w   r1, r1
        beq     zero
        .if     COMPACT
not_zero:
        bra     normalise
        .else
        mov.w   r1, r0
        sub.w   r1, r1
        add_constant -16, 4
        mov.b   r0h, r0h
        bne     shifted
not_zero:
        mov.b   r0l, r0h
        mov.b   r1h, r0l
        mov.b   r1l, r1h
        mov.b   #0, r1l
        add_constant -8, 4
shifted:
        bra     fp_pack
        .endif
zero:
        bld     #7, r4h
        rotxr   r0h
        rts

        rare    fp_pack
extreme:
        mov.b   r4h, r4h
        bmi     subnormal
        btst    #6, r4h
        bne     fp_nan
        mov.w   #0xff80, r0
        shlr    r4h
        bst     #7, r0h
        sub.w   r1, r1
        rts
subnormal:
        push    r5
        push    r6
        xor     #0x80, r4h
        rotr    r4h
        mov.b   #0, r6h
        mov.w   #ONE - 127, r5          ; the least exponent, also lowered by one
        bsr     fx_align
        or      r6h, r5h
        beq     aligned
        bset    #0, r1l
aligned:
        pop     r6
        pop     r5
        rotl    r4h
        mov.b   #0, r4l
        and     #1, r4h
        bra     in_range

; fp_nan: the result of an invalid operation.
        routine fp_nan
        mov.w   #0x7fc0, r0
        sub.w   r1, r1
        rts
