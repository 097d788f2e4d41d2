; A tool for the loader: compares memory with a CRC-32, and starts it if it is right.
; Arguments: first address, end address, CRC (not inverted), and an entry or 0 only to compare.
; It runs anywhere. The names in capitals are the loader's routines in on-chip RAM.

        .include "infrared.inc"

        .section .text.check
        .global _start
_start:
        mov.w   @r5+, r6
        mov.w   @r5+, r3
        mov.w   #0xffff, r0
        mov.w   r0, r1
next_byte:
        mov.b   @r6+, r2l
        jsr     @LOADER_CRC
        cmp.w   r3, r6
        bne     next_byte
        mov.w   @r5+, r2
        cmp.w   r2, r0
        bne     differs
        mov.w   @r5+, r2
        cmp.w   r2, r1
        bne     differs
        mov.w   @r5, r6
        bne     launch
        rts
differs:
        xor.b   #LOADER_REFUSAL, r4l
        rts

; Leaves the devices and the stack as the ROM hands them over.
launch:
        jsr     @LOADER_REPLY           ; r3, an address, is ample as its time limit
        sleep                           ; for the last stop bit
        sleep
        jsr     @LOADER_CLOSE
        mov.b   r0l, @FRT_TIER:8
        bset    #SSBY, @SYSCR:8
        adds    #2, r7
        andc    #ALLOW_INTERRUPTS, ccr
        jmp     @r6
