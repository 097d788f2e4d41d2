        .include "common.inc"

; f32_from_i32: the float nearest to n, ties to even.
; In: r0:r1 = n.  Out: r0:r1.  Clobbers: r4.
        routine f32_from_i32
        mov.w   #ONE + 31, r4
        mov.b   r0h, r0h
        bpl     have_magnitude
        negate32 0, 1
        bset    #7, r4h
have_magnitude:
        bra     fp_pack

; f32_to_i32: the integer nearest to x, ties to even, clamped to 32 bits. NaN gives 0.
; In: r0:r1 = x.  Out: r0:r1.  Clobbers: r4, r5, r6h.
        routine f32_to_i32
        bsr     fp_split
        mov.b   r0h, r0h
        bmi     too_large
        bld     #0, r1l
        addx    #0x7f, r6h              ; C = above half, or half and odd
        add_carry
        mov.b   r4h, r4h
        bpl     converted
        negate32 0, 1
converted:
        rts
too_large:
        sub.w   r0, r0
        sub.w   r1, r1
        cmp.b   #NAN, r6h
        beq     converted
        mov.b   #0x80, r0h
        mov.b   r4h, r4h
        bmi     converted
        not32   0, 1
        rts

; f32_floor, f32_ceil, f32_round: the whole number below, above, and nearest with halves away from 0.
; In: r0:r1 = x.  Out: r0:r1.  Clobbers: r4, r5, r6.  Exact.
        routine f32_floor
        mov.b   #0, r6l                 ; the 256ths to add to a positive x before it is cut
        bra     to_whole
        entry   f32_ceil
        mov.b   #0xff, r6l
        bra     to_whole
        entry   f32_round
        mov.b   #0x80, r6l
to_whole:
        bsr     fp_split
        bmi     whole
        mov.b   r4h, r4h
        bpl     cut
        cmp.b   #0x80, r6l
        beq     cut
        not     r6l                     ; below zero, floor and ceiling change places
cut:
        add.b   r6l, r6h
        add_carry
        shll    r4h
        mov.w   #ONE + 31, r4
        bst     #7, r4h
whole:
        bra     fp_pack
