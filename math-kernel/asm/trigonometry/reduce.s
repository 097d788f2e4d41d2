        .include "common.inc"

; fx_reduce: x = k π/2 + r, with |r| < 0.83 and r good to 28 bits, for every finite x ≥ 0.
; In: r0:r1 and r4 = x, r3h = quarter turns to add to k.
; Out: r0:r1 and r4 = r, the low two bits of r3h = k.  Clobbers: r2, r3l, r5, r6.
; The scale of r is below ONE. Its mantissa has at most three leading zeros.
        routine fx_reduce
        mov.w   #ONE - 1, r5
        cmp.w   r5, r4
        bcs     reduced                 ; x < ½

        .if     !COMPACT
; Below 128, π/2 to 40 places will do, unless r turns out to be tiny.
        mov.w   #ONE + 7, r5
        cmp.w   r5, r4
        bcc     exactly
        sub.w   r6, r6
        bsr     fx_align
        mov.w   #201, r5                ; 256 π/2 = 402.1
        mov.b   r5l, r3l
        add.w   r0, r5
        shlr    r5h
        rotxr   r5l
        divxu   r3l, r5
        mov.b   r5l, r3l
        mov.w   #minus_half_pi, r2
        bsr     fx_add_multiple
        mov.w   #ONE - 1, r4
        mov.w   r0, r5
        mov.b   r0l, r0h
        mov.b   r1h, r0l
        mov.b   r1l, r1h
        mov.b   r6h, r1l                ; r in Q0.32, with r6l to spare
        shll    r5h
        bcc     have_magnitude
        not32   0, 1
        not     r6l
        bset    #7, r4h
have_magnitude:
        cmp.b   #0x10, r0h
        bcs     small
        add.b   r3l, r3h
reduced:
        rts

        .section .text.fx_reduce.small
small:
        mov.b   r0h, r0h
        beq     tiny
        add.b   r3l, r3h
        mov.b   r6l, r6h
        mov.b   #0, r6l
        bra     fx_normalise
tiny:                                   ; |r| < 2^−8: put x together again
        mov.b   r1h, r1l
        mov.b   r0l, r1h
        mov.b   r5l, r0l
        mov.b   r5l, r0h
        mov.b   r5l, r5l
        beq     have_r
        not     r1h
        not     r1l
        not     r6l
have_r:
        mov.w   #half_pi, r2
        bsr     fx_add_multiple
        mov.w   #ONE + 7, r4
        bsr     fx_normalise
exactly:
        .endif

; Payne and Hanek's way: x × 2/π modulo 4 needs only a window of the bits of 2/π. Shift x so that the
; window starts at a whole byte, and slide it on for as long as the fraction starts with zeros or ones.
        mov.w   r4, r5
        add_constant 7, 5
        and     #0xf8, r5l
        mov.b   r5l, r2l
        add.b   #-0x80, r2l             ; the scale of ½ has become 0x4080
        shlr    r2l
        shlr    r2l
        shlr    r2l
        mov.b   #0, r2h
        mov.w   #two_over_pi, r6
        add.w   r6, r2
        mov.b   #0, r6h
        bsr     fx_align
        push    r0
        push    r1
        bsr     window                  ; in Q2.46
        add.b   #0x20, r0h
        mov.b   r0h, r5l
        rotl    r5l
        rotl    r5l
        add.b   r5l, r3h                ; k
        and     #0x3f, r0h
        add.b   #-0x20, r0h
        mov.w   #ONE + 1, r4
        bra     test_window
slide:
        subs    #2, r2
        bsr     window
        add_constant -8, 4
test_window:
        mov.w   #0x40, r5
        add.w   r0, r5
        and     #0x80, r5l
        or      r5h, r5l
        beq     slide                   ; the top ten bits are all the same
        adds    #2, r7
        adds    #2, r7
        bsr     fx_normalise_signed
        push    r3
        load32  HALF_PI, 2, 3
        mov.w   #ONE, r5
        bsr     fx_product
        pop     r3
        .if     COMPACT
reduced:
        .endif
        rts

; r0:r1:r6 = the sum of each byte of x, on the stack, times its six bytes of 2/π. Adds 3 to r2.
window:
        sub.w   r0, r0
        sub.w   r1, r1
        sub.w   r6, r6
        .irp    offset, 3, 2, 5
        mov.b   @(\offset, r7), r3l
        bsr     fx_add_multiple
        adds    #1, r2
        .endr
        mov.b   @(4, r7), r3l
        bra     fx_add_multiple

; Four zeros, then the first 208 bits of 2/π.
        table   two_over_pi
        .if     !COMPACT
; ±π/2 in Q8.40.
        table   half_pi
        table   minus_half_pi
        .endif
