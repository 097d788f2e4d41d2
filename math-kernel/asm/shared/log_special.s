        .include "common.inc"

; fx_log_special: ends fx_log for an x that is not positive and finite.
        routine fx_log_special
        cmp.b   #ZERO, r6h
        beq     of_zero
        mov.b   r4h, r4h
        bpl     done                    ; +∞ and NaN are their own logarithms
        mov.w   #NAN_SCALE, r4
done:
        rts
of_zero:
        mov.w   #SIGN | INFINITE_SCALE, r4
        rts

; fx_log_of_one: ends fx_log with zero.
        entry   fx_log_of_one
        mov.b   #0x80, r0h
        mov.w   #ZERO_SCALE, r4
        rts
