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

; wait: sleeps for r0:r1 ticks.
        routine wait
        mov.w   r0, r0
        bmi     2f
        orc     #MASK_INTERRUPTS, ccr
        mov.w   @clock + 2, r2
        add.w   r2, r1
        mov.w   @clock, r2
        addx    r2l, r0l
        addx    r2h, r0h

; wait_until: sleeps until the clock has reached r0:r1.
        .global wait_until
wait_until:
        orc     #MASK_INTERRUPTS, ccr
        mov.w   @clock + 2, r2
        cmp.w   r1, r2
        mov.w   @clock, r2
        subx    r0l, r2l
        subx    r0h, r2h
        bpl     2f                      ; by the difference's sign, so the clock may wrap
        andc    #ALLOW_INTERRUPTS, ccr
        sleep
        bra     wait_until
2:      andc    #ALLOW_INTERRUPTS, ccr
        rts
        .endif
