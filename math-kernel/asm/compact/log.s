; The logarithms of the compact kernel, from the table of its exponentials.
        .include "common.inc"

; f32_log2, f32_ln, f32_log10.
; In: r0:r1 = x.  Out: r0:r1.  Clobbers: r2 to r6.
        routine f32_log2
        bsr     fp_unpack
        bsr     fx_log
        bra     fp_round

        routine f32_ln
        logarithm_times (LN_2 >> 8), ONE - 1
        routine f32_log10
        logarithm_times LOG10_2, ONE - 2

; fx_log: log2 x, for every x, rounded down to BITS binary places.
; In: x as fp_unpack leaves it.
; Out: r0:r1 = mantissa with its top bit set, r4 = scale.  Clobbers: r2, r3, r5, r6.
;
; Let x = 2^k m. If 1 ≤ m < T_(i−1) = T_i², then bit i of log2 m is set exactly if m ≥ T_i, and
; dividing by T_i in that case leaves 1 ≤ m < T_i for the next round.
        routine fx_log
        mov.b   r4h, r5l
        and     #0x80, r5l
        or      r6h, r5l
        bne     fx_log_special
        add_constant -ONE, 4
        mov.w   r4, r5                  ; r4:r5 = k, to which each round appends a bit
        shll    r4h
        subx    r4l, r4l
        mov.b   r4l, r4h
        mov.w   #roots_of_two, r6
round:
        double32 4, 5
        mov.w   @r6+, r2
        mov.w   @r6+, r3
        compare32 2, 3, 0, 1
        bcs     next
        inc     r5l
        push    r4
        push    r5
        push    r6
        sub32   2, 3, 0, 1              ; m / T_i = 1 + (m − T_i) / T_i
        bsr     fx_div
        move32  4, 5, 0, 1
        halve32 0, 1
        bset    #7, r0h
        pop     r6
        pop     r5
        pop     r4
next:
        mov.w   #roots_of_two + 4 * BITS, r2
        cmp.w   r2, r6
        bne     round

        move32  4, 5, 0, 1
        or      r4h, r4l
        or      r5h, r4l
        or      r5l, r4l
        beq     fx_log_of_one
        mov.w   #ONE + 31 - BITS, r4
        mov.b   r0h, r0h
        bpl     have_magnitude
        negate32 0, 1
        bset    #7, r4h
have_magnitude:
        sub.w   r6, r6
        bra     fx_normalise
