; Numbers as the four glyphs r0 to r3. Integer arithmetic does it all, for floats too.

        .include "runtime.inc"

        .equ    MARK_BEFORE, 6          ; a glyph's bit for the point or minus sign to its left

; display_int: shows r0:r1.
        routine display_int
        bsr     format_int
        bra     display_text

; format_int: the glyphs of r0:r1.  Clobbers: r5.
        routine format_int
        mov.b   #0, r5l
        mov.b   r0h, r5h
        bpl     1f
        sub.w   r2, r2
        sub.w   r3, r3
        sub.w   r1, r3
        subx    r0l, r2l
        subx    r0h, r2h
        mov.w   r2, r0
        mov.w   r3, r1
1:      mov.w   r0, r0
        bne     format_large
        mov.w   #10000, r2
        cmp.w   r2, r1
        bcs     format_digits

; r0:r1 * 10^r5l, with the sign in r5h, as "12E3" or "1E23". Halves round up.
format_large:
        bsr     divide_by_ten
        inc     r5l
        mov.w   r0, r0
        bne     format_large
        mov.b   r1h, r1h
        bne     format_large
        mov.b   #100, r3l               ; what the leading digits must stay below
        cmp.b   #10, r5l
        bcs     1f
        mov.b   #10, r3l
1:      cmp.b   r3l, r1l
        bcc     format_large
        cmp.b   #5, r2h
        bcs     2f
        inc     r1l
        cmp.b   r3l, r1l
        beq     format_large

        ; Format 1203 or 1023, and put the E in place of the 0.
2:      mov.b   r5l, r0l
        mov.b   r0h, r5l
        cmp.b   #10, r3l
        bne     3f
        mulxu   r3l, r1
        bsr     4f
        mov.w   #GLYPH_E, r1
        rts
3:      bsr     4f
        mov.w   #GLYPH_E, r2
        rts
4:      mov.b   #100, r3l
        mulxu   r3l, r1
        add.w   r0, r1

; format_digits: the glyphs of r1, below 10000, with r5l decimals and the sign in bit 7 of r5h.
        .global format_digits
format_digits:
        sub.w   r0, r0
        .rept   3
        bsr     next_glyph
        push    r2
        .endr
        bsr     next_glyph
        mov.w   r2, r0
        pop     r1
        pop     r2
        pop     r3
        bld     #7, r5h
        bst     #MARK_BEFORE, r0l
        rts

; r2 = the glyph of the last digit of r0:r1, which loses it. r5l counts the decimals down.
next_glyph:
        sub.w   r2, r2
        mov.w   r1, r1
        bne     1f
        mov.b   r5l, r5l
        bmi     2f                      ; no zeros to the left of the units
1:      bsr     divide_by_ten
        mov.b   r2h, r2l
        mov.b   #0, r2h
        add.w   r2, r2
        mov.w   @(digit_glyphs, r2), r2
2:      dec     r5l
        bne     3f
        bset    #MARK_BEFORE, r2l
3:      rts

; divide_by_ten: r0:r1 /= 10, with the remainder in r2h.  Clobbers: r2l, r3h.
divide_by_ten:
        mov.b   #10, r3h
        mov.b   #0, r2h
        .irp    byte, r0h, r0l, r1h, r1l
        mov.b   \byte, r2l
        divxu   r3h, r2
        mov.b   r2l, \byte
        .endr
        rts

        .if     FLOATS
        .equ    UNIT_EXPONENT, 150      ; the biased exponent at which the last bit is worth 1

        .macro  halve
        shlr    r0h
        rotxr   r0l
        rotxr   r1h
        rotxr   r1l
        .endm

        .macro  double
        add.w   r1, r1
        rotxl   r0l
        rotxl   r0h
        .endm

; display_float: shows r0:r1 with as many decimals as fit, correctly rounded, ties to even.
        routine display_float
        bsr     format_float
        bra     display_text

format_float:
        mov.b   r0h, r5h
        bclr    #7, r0h
        mov.w   #largest_that_fit, r6
        mov.b   #3, r5l
1:      mov.w   @r6+, r2
        mov.w   @r6+, r3
        cmp.w   r1, r3
        subx    r0l, r2l
        subx    r0h, r2h
        bcc     2f
        dec     r5l
        bpl     1b

        ; |x| = r0:r1 * 2^(r4l - 150). A subnormal gains a false leading bit, and still shows as 0.
2:      mov.w   r0, r4
        add.w   r4, r4
        mov.b   r4h, r4l
        mov.b   #0, r0h
        bset    #7, r0l
        mov.b   r5l, r4h
        bmi     beyond_four_digits

        ; |x| * 10^decimals = (mantissa * 5^decimals) * 2^(exponent + decimals), exactly.
        beq     2f
1:      mov.w   r0, r2
        mov.w   r1, r3
        double
        double
        add.w   r3, r1
        addx    r2l, r0l
        addx    r2h, r0h
        inc     r4l
        dec     r4h
        bne     1b
2:      cmp.b   #UNIT_EXPONENT - 31, r4l
        bcs     zero

        ; Shift out the fraction. r4h notes whether more follows its first bit.
        mov.b   r1l, r4h
        mov.b   r1h, r1l
        mov.b   r0l, r1h
        mov.b   r0h, r0l
        mov.b   #0, r0h
        add.b   #0x100 - (UNIT_EXPONENT - 9), r4l
1:      halve
        bcc     2f
        bset    #0, r4h
2:      inc     r4l
        bne     1b
        halve
        bcc     4f
        bld     #0, r1l
        rotxl   r4h
        bcs     3f
        beq     4f                      ; a tie, and even already
3:      adds    #1, r1
4:      mov.w   r1, r1
        bne     format_digits
zero:   sub.w   r1, r1
        mov.b   r1l, r5h
        bra     format_digits

; Trade powers of two for powers of ten until an integer is left.
beyond_four_digits:
        inc     r5l
        cmp.b   #0xff, r4l
        beq     not_finite
1:      cmp.b   #UNIT_EXPONENT, r4l
        beq     format_large
        bhi     2f
        halve
        inc     r4l
        bra     1b
2:      mov.b   r0h, r0h
        bpl     3f
        bsr     divide_by_ten
        inc     r5l
3:      double
        dec     r4l
        bra     1b

not_finite:
        shll    r0l
        or.b    r1h, r0l
        or.b    r1l, r0l
        beq     1f
        sub.w   r0, r0
        mov.w   #GLYPH_N, r1
        mov.w   #GLYPH_A, r2
        mov.w   r1, r3
        rts
1:      bld     #7, r5h
        bst     #MARK_BEFORE, r0l
        mov.w   #GLYPH_I, r1
        mov.w   #GLYPH_N, r2
        mov.w   #GLYPH_F, r3
        rts

; The last floats below 9.9995, 99.995, 999.95 and 9999.5.
largest_that_fit:
        .word   0x411f, 0xfdf3
        .word   0x42c7, 0xfd70
        .word   0x4479, 0xfccc
        .word   0x461c, 0x3dff
        .endif
