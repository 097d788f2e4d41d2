        .include "common.inc"

; The bits of r4l that say what to add to |x| before its fraction is cut off.
        .equ    ALMOST_ONE, 7
        .equ    HALF, 0

        .macro  add_to_magnitude
        add.w   r3, r1
        addx    r2l, r0l
        addx    #0, r0h                 ; a carry into the exponent is just right
        .endm

; f32_floor, f32_ceil, f32_round: the whole number below, above, and nearest with halves away from 0.
; In: r0:r1 = x.  Out: r0:r1.  Clobbers: r2, r3, r4.  Exact.
        .section .text.f32_floor
        entry   f32_round
        mov.b   #1 << HALF, r4l
        bra     to_whole
        entry   f32_ceil
        mov.b   #0x80, r4l
        xor     r0h, r4l
        bra     by_sign
        entry   f32_floor
        mov.b   r0h, r4l
by_sign:
        and     #1 << ALMOST_ONE, r4l
to_whole:
        mov.w   r0, r2
        add.w   r2, r2
        mov.b   #149, r4h
        sub.b   r2h, r4h                ; the number of the bit that is worth ½
        bcs     whole
        cmp.b   #23, r4h
        bcc     below_one
        sub.w   r2, r2
        sub.w   r3, r3
        bset    r4h, r3l
        bra     test_byte
up_by_byte:
        mov.b   r3h, r2l
        mov.b   r3l, r3h
        mov.b   r2h, r3l
test_byte:
        add.b   #-8, r4h
        bcs     up_by_byte
        btst    #HALF, r4l
        beq     make_mask
        add_to_magnitude
make_mask:
        add.w   r3, r3
        addx    r2l, r2l
        add.b   #-1, r3l
        addx    #-1, r3h
        addx    #-1, r2l                ; the bits of the fraction
        btst    #ALMOST_ONE, r4l
        beq     cut
        add_to_magnitude
cut:
        not     r2l
        not     r3h
        not     r3l
        and     r2l, r0l
        and     r3h, r1h
        and     r3l, r1l
        rts

below_one:
        mov.w   r1, r3
        and     #0x80, r0h
        mov.b   #0, r0l
        sub.w   r1, r1
        cmp.b   #126, r2h               ; the exponent of ½
        bne     below_half
        mov.b   r4l, r4l
        bne     one
below_half:
        mov.b   r4l, r4l
        bpl     done
        mov.w   r2, r2
        bne     one
        mov.w   r3, r3
        beq     done
one:
        add_constant FLOAT_ONE, 0
done:
        rts
whole:
        inc     r2h
        bne     done
        or      r1h, r2l
        or      r1l, r2l
        beq     done
        bra     fp_nan
