; The smallest firmware that holds the loader. The ROM takes this, and the loader all the rest.
; BOOT_FORMAT is the serial format to listen in.

        .include "infrared.inc"

        .equ    CLOCK_BY_32, 0x02
        .equ    COUNTS_A_MILLISECOND, 500

        .section .text.boot
        .global _start
_start:
        orc     #MASK_INTERRUPTS, ccr
        bclr    #SSBY, @SYSCR:8
        mov.w   #CLOCK_BY_32 << 8 | 1 << CCLRA, r0
        mov.b   r0h, @FRT_TCR:8
        mov.b   r0l, @FRT_TCSR:8
        mov.w   #COUNTS_A_MILLISECOND, r0 ; as the ROM had it, so the count is not yet past it
        mov.w   r0, @FRT_OCR
        bset    #OCIAE, @FRT_TIER:8
        mov.w   #BOOT_FORMAT, r0
        bra     loader_enter

        .ascii  "Do you byte, when I knock?"
