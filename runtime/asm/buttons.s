; The four buttons. Reading them only every 16 ms also hides their bounce.

        .include "runtime.inc"

        lasting buttons, 1              ; as last read: the bits of ports 4 and 7, 0 when pressed

; buttons_poll: acts on new presses, and on a request from the infrared link. It does not return
; if that starts or stops anything.  Clobbers: r0, r1, r2, r6.
        routine buttons_poll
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
        and.b   r1h, r1l                ; those that have just been pressed

        btst    #ON_OFF_BUTTON, r1l
        bne     switch_off
        mov.b   @program_request, r0l
        bmi     stop
        bne     start
        btst    #RUN_BUTTON, r1l
        beq     other_buttons

        ; Run stops a program, and also motors that a finished program has left turning.
        mov.b   @program_running, r1h
        .if     MOTORS
        bsr     motors_driving
        or.b    r0h, r1h
        .endif
        beq     start
stop:   bra     program_stop
start:  bra     program_start

other_buttons:
        .if     ALL_BUTTONS
        mov.b   r1l, r1l
        beq     done
        bsr     idle_restart
        .if     PROGRAMS > 1
        mov.b   @program_running, r0l
        bne     1f
        btst    #PRGM_BUTTON, r1l
        bne     program_select_next
1:
        .endif
        .if     SENSORS
        .if     READS_VIEW
        mov.b   @program_running, r0l
        bne     done
        .endif
        btst    #VIEW_BUTTON, r1l
        bne     view_next
        .endif
        .endif
done:   rts

; view_button, prgm_button: r1l = whether the button is held.
        .macro  button name, bit
        routine \name
        mov.b   @buttons, r1l
        bild    #\bit, r1l
        mov.b   #0, r1l
        bst     #0, r1l
        rts
        .endm

        button  view_button, VIEW_BUTTON
        button  prgm_button, PRGM_BUTTON
