; A tool for the loader: moves the old image up, and unpacks the new one in its place.
; Arguments: the old image's end, that end after the move, the new image's end, the stream.
; It runs anywhere, and only once, so that a repeated frame does no harm.
;
; The stream mixes whole bytes with bits, which come eight at a time when they are needed.
; A number is 1 followed by its further bits, each after a 1, and then a 0.
;   after a copy, and at first:  0, number n, n bytes       literals
;   after literals:              0, number n                n bytes from the last distance
;   always:                      1, number h, byte l, number n
;                                                           n + 1 bytes from (h - 1):l words back
; Distances are in words, as instructions are. One wraps, so that a large one reaches forward
; into the old image.
;
; r0l = bits, followed by a 1 that marks their end; r1 = count; r2 = source; r3 = distance;
; r4 = end; r5 = stream; r6 = destination.

        .include "infrared.inc"

        .equ    RTS, 0x5470

        .section .text.unpack
        .global _start
_start:
        mov.w   #RTS, r0
        mov.w   r0, @r6
        push    r4
        mov.w   @r5+, r2
        mov.w   @r5+, r3
        mov.w   #FIRMWARE, r6
        bra     move_test
move_byte:
        subs    #1, r2
        mov.b   @r2, r0l
        mov.b   r0l, @-r3
move_test:
        cmp.w   r6, r2
        bne     move_byte
        mov.w   @r5+, r4
        mov.w   @r5, r5
        mov.b   #0x80, r0l

after_copy:
        bsr     next_bit
        bcs     new_distance
        bsr     number
        mov.w   r5, r2
        bsr     copy
        mov.w   r2, r5
        bsr     next_bit
        bcs     new_distance
        bsr     number
        bra     copy_back
new_distance:
        bsr     number
        dec     r1l
        mov.b   r1l, r3h
        mov.b   @r5+, r3l
        add.w   r3, r3
        bsr     number
        adds    #1, r1
copy_back:
        mov.w   r6, r2
        sub.w   r3, r2
        bsr     copy
        bra     after_copy

; copy: r1 bytes from r2. At the image's end it returns to the loader.
copy:
        mov.b   @r2+, r0h
        mov.b   r0h, @r6
        adds    #1, r6
        subs    #1, r1
        mov.w   r1, r1
        bne     copy
        cmp.w   r4, r6
        bne     return
        adds    #2, r7
        pop     r4
return:
        rts

; number: Out: r1.
number:
        mov.w   #1, r1
number_bit:
        bsr     next_bit
        bcc     return
        bsr     next_bit
        rotxl   r1l
        rotxl   r1h
        bra     number_bit

; next_bit: Out: carry.
next_bit:
        add.b   r0l, r0l
        bne     return
        mov.b   @r5+, r0l
        rotxl   r0l                     ; the mark, which is in the carry, moves in behind
        rts
