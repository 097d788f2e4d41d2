; The routines that random modules call.  Each destroys other registers.

        .section .text.mix
        .global mix
mix:
        sub.w   r3, r1
        subx    r2l, r0l
        subx    r2h, r0h
        mov.w   #0x5a5a, r2
        mov.b   r2l, r4h
        rts

; Appends r1 to the reports.
        .section .text.report
        .global report
report:
        mov.w   @report_bytes, r0
        mov.w   r1, @(reports, r0)
        adds    #2, r0
        mov.w   r0, @report_bytes
        mov.b   #0xa5, r5l
        rts

; Runs the other task on a stack of its own.
        .section .text.pause
        .global pause
;! clobbers r3 stack 2
pause:
        mov.w   r7, @paused_stack
        mov.w   #other_stack_end, r7
        .irp    register, r0, r1, r2, r4, r5, r6
        push    \register
        .endr
        jsr     @other_task
        .irp    register, r6, r5, r4, r2, r1, r0
        pop     \register
        .endr
        mov.w   @paused_stack, r7
        rts

        .section .text.fault
        .global fault
;! noreturn stack 2
fault:
        mov.w   r1, @fault_code
        mov.b   #1, r1l
        mov.b   r1l, @faulted
        mov.w   @first_stack, r7
        rts

        .section .text.start
        .global start
start:
        mov.w   r7, @first_stack
        jmp     @main

        .section .bss.harness
        .global report_bytes, reports, fault_code, faulted
first_stack:    .space 2
paused_stack:   .space 2
fault_code:     .space 2
faulted:        .space 2
report_bytes:   .space 2
reports:        .space 4096
                .space 1024
other_stack_end:
                .space 2
