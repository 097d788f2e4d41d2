        .include "common.inc"

; f32_abs: |x|, for NaN too.
; In: r0:r1 = x.  Out: r0:r1.  Clobbers: nothing.  Exact.
        routine f32_abs
        bclr    #7, r0h                 ; the sign is bit 31
        rts

; f32_neg: −x, for NaN too.
; In: r0:r1 = x.  Out: r0:r1.  Clobbers: nothing.  Exact.
        routine f32_neg
        bnot    #7, r0h
        rts

; f32_min, f32_max: the lesser and the greater of a and b, where −0 < +0. NaN is passed over.
; In: r0:r1 = a, r2:r3 = b.  Out: r0:r1.  Clobbers: r2, r3, r4, r5l.  Exact.
        routine f32_min
        mov.b   #0x80, r5l              ; the sign with which the greater magnitude wins
        bra     choose
        entry   f32_max
        mov.b   #0, r5l
choose:
        order_by_magnitude
        xor     r0h, r5l
        bmi     take_other
        sub.w   r4, r4
        cmp.w   r1, r4
        mov.w   r0, r4
        or      #0x80, r4h
        addx    #0x7f, r4l
        addx    #0, r4h                 ; C = NaN
        bcc     chosen
take_other:
        move32  2, 3, 0, 1
chosen:
        rts

; f32_clamp: min(max(x, low), high).
; In: r0:r1 = x, r2:r3 = low, r4:r5 = high.  Out: r0:r1.  Clobbers: r2, r3, r4, r5l.  Exact.
        routine f32_clamp
        push    r4
        push    r5
        bsr     f32_max
        pop     r3
        pop     r2
        bra     f32_min
