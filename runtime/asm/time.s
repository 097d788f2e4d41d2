; The clock, and waiting for it. With several tasks, the waits are in tasks.s.

        .include "runtime.inc"

; clock_read: r0:r1 = milliseconds since Run.
        routine clock_read
        orc     #MASK_INTERRUPTS, ccr
        mov.w   @clock, r0
        mov.w   @clock + 2, r1
        andc    #ALLOW_INTERRUPTS, ccr
        rts

        .if     TASKS == 0
; wait_tick: sleeps until the clock has advanced.
        routine wait_tick
        mov.b   @clock + 3, r0l
1:      orc     #MASK_INTERRUPTS, ccr
        mov.b   @clock + 3, r0h
        cmp.b   r0l, r0h
        bne     2f
        andc    #ALLOW_INTERRUPTS, ccr  ; no interrupt can come between andc and sleep
        sleep
        bra     1b
2:      andc    #ALLOW_INTERRUPTS, ccr
        rts

; wait_contact: sleeps until bit 7 of the byte at r0 differs from that of r1l.
        routine wait_contact
        orc     #MASK_INTERRUPTS, ccr
        mov.b   @r0, r1h
        xor.b   r1l, r1h
        bmi     1f
        andc    #ALLOW_INTERRUPTS, ccr
        sleep
        bra     wait_contact
1:      andc    #ALLOW_INTERRUPTS, ccr
        rts

; wait: sleeps for r0:r1 ticks.
        routine wait
        mov.w   r0, r0
        bmi     2f
        orc     #MASK_INTERRUPTS, ccr
        clock_add

; wait_until: sleeps until the clock has reached r0:r1.
        .global wait_until
wait_until:
        orc     #MASK_INTERRUPTS, ccr
        clock_compare
        bpl     2f
        andc    #ALLOW_INTERRUPTS, ccr
        sleep
        bra     wait_until
2:      andc    #ALLOW_INTERRUPTS, ccr
        rts
        .endif
