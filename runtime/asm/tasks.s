; Tasks. They switch only here, when one of them waits, ends or answers yield_requested.
;
; The scheduler works in passes. A pass gives the CPU to each task whose wait is over,
; for the rest of the tick at most. After it, the next ready task in turn gets a slice. So a task
; that wakes goes before the busy ones, and every pass still lets a busy one advance.
;
; A waiting task has only its return address on its stack. A ready one has r0 to r6 as well.

        .include "runtime.inc"

        .equ    SLICE_MS, 4
        .equ    HORIZON_MS, 128         ; the longest time between passes; the alarm is one byte

        per_run task_records, TASKS * TASK_BYTES
        .equ    RECORDS_END, task_records + TASKS * TASK_BYTES
        per_run task_current, 2
        per_run task_turn, 2            ; offset of the record that had the last slice
        per_run task_horizon, 1         ; during a pass, ms until the soonest wake-up seen; else 0
        per_run task_alarm, 1           ; the clock's low byte at which the tick asks for a pass
        per_run yield_requested, 1

; wait: waits for r0:r1 ticks.
        .section .text.wait
        .global wait, wait_until
;! clobbers all stack 16
wait:   mov.w   r0, r0
        bmi     carry_on
        orc     #MASK_INTERRUPTS, ccr
        clock_add

; wait_until: waits until the clock has reached r0:r1.
;! clobbers all stack 16
wait_until:
        orc     #MASK_INTERRUPTS, ccr
        clock_compare
        bpl     carry_on
        mov.b   #TASK_AWAITS_TIME, r3l

; In: r3l = the current task's new state, r0:r1 = what it waits for.
block:  mov.w   @task_current, r2
        mov.w   r0, @(TASK_WAKE, r2)
        mov.w   r1, @(TASK_WAKE + 2, r2)
        mov.b   r3l, @r2
        bra     suspend

; A wait that is over already still answers a request for the CPU.
carry_on:
        mov.b   @yield_requested, r0l
        bne     task_yield
        andc    #ALLOW_INTERRUPTS, ccr
        rts

; wait_contact: waits until bit 7 of the byte at r0 differs from that of r1l.
        .section .text.wait_contact
        .global wait_contact
;! clobbers all stack 16
wait_contact:
        orc     #MASK_INTERRUPTS, ccr
        mov.b   @r0, r1h
        xor.b   r1l, r1h
        bmi     carry_on
        mov.b   #TASK_AWAITS_CONTACT, r3l
        bra     block

        .section .text.scheduler
        .global task_yield, wait_tick

; wait_tick: waits until the clock has advanced. Conditions are polled through it, so it is short.
;! clobbers all stack 2
wait_tick:
        orc     #MASK_INTERRUPTS, ccr
        mov.w   @task_current, r2
        mov.w   r7, @(TASK_STACK, r2)
        mov.b   #TASK_AWAITS_TICK, r0l
        mov.b   r0l, @r2
        mov.b   @clock + 3, r3l
        mov.b   r3l, @(TASK_WAKE, r2)
        mov.b   @task_horizon, r4l
        beq     begin_pass
next_tick:
        mov.w   #1, r4
        bra     next

; task_yield: lets other tasks run.
;! clobbers none stack 16
task_yield:
        orc     #MASK_INTERRUPTS, ccr
        .irp    saved, r0, r1, r2, r3, r4, r5, r6
        push    \saved
        .endr
        mov.w   @task_current, r2
suspend:
        mov.w   r7, @(TASK_STACK, r2)

; In: r2 = the current task's record, interrupts masked.
; Below, r3l = the clock's low byte and r4 = the horizon.
schedule:
        mov.b   @clock + 3, r3l
        mov.b   #0, r4h
        mov.b   @task_horizon, r4l
        bne     look                    ; the pass goes on from the task that it woke
begin_pass:
        mov.b   r4l, @yield_requested
        mov.b   r3l, r0l
        inc     r0l
        mov.b   r0l, @task_alarm
        mov.w   #HORIZON_MS, r4
        mov.w   #task_records, r2
look:   mov.b   @r2, r0l
        bmi     waiting
next:   add.b   #TASK_BYTES, r2l
        addx    #0, r2h
        .if     TASKS * TASK_BYTES <= 0x100
        cmp.b   #RECORDS_END & 0xff, r2l
        .else
        mov.w   #RECORDS_END, r0
        cmp.w   r0, r2
        .endif
        bne     look

        mov.b   r4h, @task_horizon
        mov.w   @task_turn, r1
        mov.b   #TASKS, r0h
find_ready:
        add.b   #-TASK_BYTES, r1l
        addx    #-1, r1h
        bcs     1f
        mov.w   #(TASKS - 1) * TASK_BYTES, r1
1:      mov.b   @(task_records, r1), r0l
        bgt     give_slice
        dec     r0h
        bne     find_ready

        add.b   r4l, r3l
        mov.b   r3l, @task_alarm
1:      mov.b   @yield_requested, r0l
        bne     schedule
        andc    #ALLOW_INTERRUPTS, ccr  ; no interrupt can come between andc and sleep
        sleep
        orc     #MASK_INTERRUPTS, ccr
        bra     1b

waiting:
        cmp.b   #TASK_AWAITS_TICK, r0l
        bne     awaits_more
        mov.b   @(TASK_WAKE, r2), r0l
        cmp.b   r0l, r3l
        beq     next_tick
wake:   mov.b   #TASK_READY, r0l
        mov.b   r0l, @r2
        mov.w   r2, @task_current
        mov.b   r4l, @task_horizon
        mov.w   @(TASK_STACK, r2), r7
        andc    #ALLOW_INTERRUPTS, ccr
        rts

awaits_more:
        mov.w   @(TASK_WAKE, r2), r5
        mov.w   @(TASK_WAKE + 2, r2), r1
        .if     TOUCH_WAITS
        cmp.b   #TASK_AWAITS_CONTACT, r0l
        bne     1f
        mov.b   @r5, r1h
        xor.b   r1l, r1h
        bmi     wake
        bra     next
1:
        .endif
        mov.w   @clock + 2, r0
        sub.w   r0, r1                  ; r5:r1 = the time left
        mov.w   @clock, r0
        subx    r0l, r5l
        subx    r0h, r5h
        mov.w   r5, r5
        bmi     wake
        bne     next
        cmp.w   r4, r1
        bcc     next
        mov.w   r1, r1
        beq     wake
        mov.w   r1, r4
        bra     next

give_slice:
        mov.w   r1, @task_turn
        mov.w   #task_records, r2
        add.w   r1, r2
        mov.w   r2, @task_current
        cmp.b   #SLICE_MS, r4l
        bls     1f
        mov.b   #SLICE_MS, r4l
1:      add.b   r4l, r3l
        mov.b   r3l, @task_alarm
        mov.w   @(TASK_STACK, r2), r7
        .irp    saved, r6, r5, r4, r3, r2, r1, r0
        pop     \saved
        .endr
        andc    #ALLOW_INTERRUPTS, ccr
        rts

; task_start: makes task r1l ready at its entry, whatever it was doing.
        .section .text.task_start
        .global task_start
;! clobbers r0,r1,r2,r3,r6 stack 6
task_start:
        bsr     program_row
        mov.w   @r6, r6                 ; PROGRAM_TASKS
        mov.b   #ROW_BYTES, r0l
        mulxu   r1l, r0
        add.w   r0, r6
        bsr     record_of_task
        orc     #MASK_INTERRUPTS, ccr
        mov.w   @(ROW_STATE, r6), r0
        mov.w   r0, @r2
        mov.w   @(ROW_STACK, r6), r3
        mov.w   #task_end, r0
        mov.w   r0, @-r3
        mov.w   @r6, r0                 ; ROW_ENTRY
        mov.w   r0, @-r3
        add.b   #-TASK_SAVED_BYTES, r3l
        addx    #-1, r3h
        mov.w   r3, @(TASK_STACK, r2)
        mov.b   #1, r0l
        mov.b   r0l, @yield_requested
        bra     leave_if_current

; task_end: ends the current task.
        .section .text.task_end
        .global task_end, task_stop
;! noreturn stack 2
task_end:
        mov.w   @task_current, r2
        bra     1f

; task_stop: ends task r1l.
;! clobbers r0,r1,r2 stack 4
task_stop:
        bsr     record_of_task
1:      orc     #MASK_INTERRUPTS, ccr
        mov.b   #0, r0l
        mov.b   r0l, @r2
        mov.w   #TASKS * TASK_BYTES, r1
2:      mov.w   r1, r1
        beq     program_end
        add.b   #-TASK_BYTES, r1l
        addx    #-1, r1h
        mov.w   @(task_records, r1), r0 ; its state, and whether it is in the background
        beq     2b
        mov.b   r0l, r0l
        bne     2b

; In: r2 = the record of a task that has lost its place, interrupts masked.
leave_if_current:
        mov.w   @task_current, r0
        cmp.w   r0, r2
        beq     schedule
        andc    #ALLOW_INTERRUPTS, ccr
        rts

; task_is_running: r1l = whether task r1l has been started and has not ended.
        routine task_is_running
        bsr     record_of_task
        mov.b   @r2, r1l
        beq     1f
        mov.b   #1, r1l
1:      rts

; record_of_task: r2 = the record of task r1l.  Clobbers: r0.
        .section .text.record_of_task
record_of_task:
        mov.b   #TASK_BYTES, r2l
        mulxu   r1l, r2
        mov.w   #task_records, r0
        add.w   r0, r2
        rts
