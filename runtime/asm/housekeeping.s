; The end of every sixteenth millisecond's tick: buttons, display and the automatic switch-off.
; Reading the buttons this seldom also hides their bounce.

        .include "runtime.inc"

        lasting buttons, 1              ; as last read: the bits of ports 4 and 7, 0 when pressed

        per_run changes_in_a_row, 1
        .equ    STREAM, 5

        routine housekeeping
        push    r0
        push    r1
        push    r2

        .if     CLOCK
        mov.w   @clock + 2, r0
        bne     1f
        mov.w   @clock, r0
        adds    #1, r0
        mov.w   r0, @clock
1:
        .endif

        .if     POWERED == 0
        mov.b   #SCAN_ALL | (1 << ADST), r0l    ; with no power to switch, the scan runs freely
        mov.b   r0l, @ADCSR:8
        .endif

        ; r1l = the buttons that have just been pressed
        mov.b   @P4DR:8, r1l
        .if     ALL_BUTTONS
        and.b   #(1 << ON_OFF_BUTTON) | (1 << RUN_BUTTON), r1l
        mov.b   @P7PIN:8, r1h
        and.b   #(1 << VIEW_BUTTON) | (1 << PRGM_BUTTON), r1h
        or.b    r1h, r1l
        .endif
        mov.b   @buttons, r1h
        mov.b   r1l, @buttons
        not     r1l
        and.b   r1h, r1l

        btst    #ON_OFF_BUTTON, r1l
        bne     off
        mov.b   @program_request, r0l
        bmi     program_stop
        bne     program_start
        mov.b   @program_running, r1h
        btst    #RUN_BUTTON, r1l
        beq     1f
        ; Run stops a program, and also motors that a finished program has left turning.
        .if     MOTORS
        bsr     motors_driving
        or.b    r0h, r1h
        .else
        mov.b   r1h, r1h
        .endif
        bne     program_stop
        bra     program_start
1:
        .if     ALL_BUTTONS
        mov.b   r1l, r1l
        beq     2f
        bsr     idle_restart
        mov.b   r1h, r1h
        .if     PROGRAMS > 1
        bne     1f
        btst    #PRGM_BUTTON, r1l
        beq     1f
        bsr     program_select_next
1:      mov.b   r1h, r1h
        .endif
        .if     SENSORS
        .if     READS_VIEW
        bne     2f
        .endif
        btst    #VIEW_BUTTON, r1l
        beq     2f
        bsr     view_next
        .endif
2:
        .endif

        ; The longer jobs fall on different rounds, by the clock's low byte.
        mov.b   @clock + 3, r0l
        .if     SPEED | SENSORS
        btst    #4, r0l
        beq     2f
        .if     SENSORS
        cmp.b   #0xf0, r0l              ; just before the frame that is always sent
        bne     1f
        bsr     view_refresh
        bra     done
1:
        .endif
        .if     SPEED
        btst    #5, r0l                 ; every 64 ms
        bne     done
        .irp    port, 1, 2, 3
        .if     SPEED & (1 << \port)
        mov.w   #tracker_\port, r0
        bsr     rotation_time_steps
        .endif
        .endr
        .endif
        bra     done
2:      mov.b   r0l, r0l
        .endif

        .if     DISPLAY_CHANGES
        beq     every_256_ms
        btst    #4, r0l                 ; a change is shown within 32 ms
        bne     done
        mov.b   @display_is_current, r1l
        beq     1f
        mov.b   #0, r1l
        mov.b   r1l, @changes_in_a_row
        bra     done
1:      mov.b   @changes_in_a_row, r1l
        inc     r1l
        cmp.b   #STREAM, r1l
        bcc     2f
        mov.b   r1l, @changes_in_a_row
        bra     show
2:      btst    #5, r0l                 ; a stream of changes, too fast to read, within 64 ms
        beq     show
        bra     done
        .else
        bne     done
        .endif

every_256_ms:
        .if     IDLE_LIMIT
        mov.b   @program_running, r0l
        bne     show
        mov.w   @idle_time, r0
        adds    #1, r0
        mov.w   r0, @idle_time
        mov.w   #IDLE_LIMIT, r1
        cmp.w   r1, r0
        bcs     show
        .else
        bra     show
        .endif
off:    bra     switch_off

show:
        .if     LATE_FRAMES
        ; A frame takes 0.6 ms. Tasks that this tick wakes go first, and compare match B sends it.
        bclr    #OCFB, @FRT_TCSR:8
        bset    #OCIBE, @FRT_TIER:8
        bra     done

        .global frame_due
frame_due:
        bclr    #OCIBE, @FRT_TIER:8
        push    r0
        push    r1
        push    r2
        .endif
        mov.b   #DISPLAY_ON, r0l
        bsr     display_send
done:   pop     r2
        pop     r1
        pop     r0
        rts

; view_button, prgm_button: r1l = whether the button is held.
        .macro  button name, bit
        routine \name
        mov.b   @buttons, r1l
        bild    #\bit, r1l
        mov.b   #0, r1l
        bst     #0, r1l
        rts
        .endm

        .if     ALL_BUTTONS
        button  view_button, VIEW_BUTTON
        button  prgm_button, PRGM_BUTTON
        .endif
