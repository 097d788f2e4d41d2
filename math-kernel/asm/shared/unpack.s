        .include "common.inc"

; fp_unpack: a float as mantissa and scale. The mantissa's top bit is always set.
; In: r0:r1 = x.  Out: r0:r1 = mantissa, r4 = scale, r6h = class, with N and Z set from it.
        routine fp_unpack
        mov.w   r0, r4
        mov.b   r0l, r0h
        mov.b   r1h, r0l
        mov.b   r1l, r1h
        mov.b   #0, r1l
        add.w   r4, r4                  ; C = the sign
        mov.b   r4h, r4l
        mov.b   #0x80, r4h
        rotxr   r4h
        mov.b   r4l, r6h
        inc     r6h
        cmp.b   #2, r6h
        bcs     not_normal              ; the exponent field is 0 or 255
        or      #0x80, r0h
ordinary:
        mov.b   #0, r6h
        rts

        rare    fp_unpack
not_normal:
        mov.b   r0h, r6h
        shll    r6h                     ; C = the exponent's lowest bit
        or      r0l, r6h
        or      r1h, r6h                ; Z = the fraction is zero
        bcs     not_finite
        beq     zero
        adds    #1, r4
normalise:
        subs    #1, r4
        double32 0, 1
        bpl     normalise
        bra     ordinary
zero:
        mov.b   #0x80, r0h
        add.b   #(ZERO_SCALE >> 8) - 0x40, r4h
        mov.b   #ZERO, r6h
        rts
not_finite:
        bne     not_a_number
        add.b   #(INFINITE_SCALE >> 8) - 0x40, r4h
        mov.b   #INFINITE, r6h
        rts
not_a_number:
        add.b   #(NAN_SCALE >> 8) - 0x40, r4h
        mov.b   #NAN, r6h
        rts

; fp_unpack_pair: both arguments of a routine.
; In: r0:r1 = a, r2:r3 = b.  Out: a as fp_unpack leaves it; b in r2:r3, r5 and r6l.
        routine fp_unpack_pair
        bsr     unpack_other
unpack_other:
        exchange r0, r2, r5
        exchange r1, r3, r5
        mov.w   r4, r5
        mov.b   r6h, r6l
        bra     fp_unpack

; fp_split: the whole part and the fraction of |x|.
; In: r0:r1 = x.
; Out: r0:r1 = ⌊|x|⌋, r6h = the fraction in 256ths, made odd if it is inexact, bit 15 of r4 = the
; sign. From 2^32 on, and for NaN, N is set instead and x is as fp_unpack leaves it.  Clobbers: r5.
        routine fp_split
        bsr     fp_unpack
        cmp.b   #ZERO, r6h
        bne     not_zero
        mov.b   #0, r0h
        mov.b   #0, r6h
not_zero:
        mov.w   #ONE + 31, r5
        bsr     fx_align
        bmi     split
        mov.b   r5h, r5h
        beq     split
        bset    #0, r6h
split:
        rts
