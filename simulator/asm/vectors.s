; The part of the boot ROM whose addresses firmware knows: they are those of LEGO's ROM.

        .include "registers.inc"

        .equ    RESET_ADDRESS, 0x03ae
        .equ    BARE_RETURN_ADDRESS, 0x046a
        .equ    TRAMPOLINES_END, 0x0580
        .equ    PRIVATE_CODE, 0x0e00    ; no firmware calls LEGO's ROM between here and 0x1498

        .section .text.vectors
        .global vectors, reset, reset_end, bare_return, trampolines_end
vectors:
        .word   reset, 0, 0
        .word   nmi, irq0, irq1, irq2, 0, 0, 0, 0, 0
        .word   capture_a, capture_b, capture_c, capture_d, match_a, match_b, overflow
        .word   timer0_a, timer0_b, timer0_overflow, timer1_a, timer1_b, timer1_overflow, 0, 0
        .word   serial_error, serial_full, serial_empty, serial_ended, 0, 0, 0, 0
        .word   converter, watchdog
; Where LEGO's ROM has its arithmetic. There is none here, but a call should stop at a telling address.
        .word   0x0130, 0x014a, 0x01be, 0x0188, 0x0156, 0x01fe, 0x0306, 0x026e
        .space  RESET_ADDRESS - 2 * 45

reset:
        jmp     @start
reset_end:
        .space  BARE_RETURN_ADDRESS - RESET_ADDRESS - 4

bare_return:
        rts

; Each interrupt calls through its vector in RAM, with r6 saved. A handler ends in rts.
        .macro  trampoline name, number
\name:
        push    r6
        mov.w   @(RAM_VECTORS + 2 * \number), r6
        jsr     @r6
        pop     r6
        rte
        .endm

        trampoline nmi, 0
        trampoline irq0, 1
        trampoline irq1, 2
        trampoline irq2, 3
        trampoline capture_a, 4
        trampoline capture_b, 5
        trampoline capture_c, 6
        trampoline capture_d, 7
        trampoline match_a, 8
        trampoline match_b, 9
        trampoline overflow, 10
        trampoline timer0_a, 11
        trampoline timer0_b, 12
        trampoline timer0_overflow, 13
        trampoline timer1_a, 14
        trampoline timer1_b, 15
        trampoline timer1_overflow, 16
        trampoline serial_error, 17
        trampoline serial_full, 18
        trampoline serial_empty, 19
        trampoline serial_ended, 20
        trampoline converter, 21
        trampoline watchdog, 22
trampolines_end:
        .space  PRIVATE_CODE - TRAMPOLINES_END
