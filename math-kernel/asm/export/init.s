; kernel_init: copies the routines that run on-chip to their place. Call it once, before any other.
; Clobbers: r0 to r3.
        .section .text.kernel_init
        .global kernel_init
kernel_init:
        mov.w   #__onchip_load, r0
        mov.w   #__onchip_start, r1
        mov.w   #__onchip_end, r2
copy:
        mov.w   @r0+, r3
        mov.w   r3, @r1
        adds    #2, r1
        cmp.w   r2, r1
        bcs     copy
        rts
