        .include "common.inc"

; f32_rem: a − n b, where n is a ÷ b rounded toward zero. Long division, of at most 277 bits.
; In: r0:r1 = a, r2:r3 = b.  Out: r0:r1.  Clobbers: r2 to r6.  Exact.
        routine f32_rem
        bsr     fp_unpack_pair
        and     #INFINITE, r6h
        and     #ZERO, r6l
        or      r6h, r6l
        bne     fp_nan
        mov.w   r4, r6
        sub.w   r5, r6
        shal    r6h                     ; drop the signs
        shar    r6h
        bmi     done                    ; |a| < |b|
        sub.w   r6, r4                  ; the scale of b with the sign of a
        bra     compare
digit:
        double32 0, 1
        bcs     subtract
compare:
        compare32 2, 3, 0, 1
        bcs     next
subtract:
        sub32   2, 3, 0, 1
next:
        subs    #1, r6
        mov.w   r6, r6
        bpl     digit
done:
        bra     fp_pack
