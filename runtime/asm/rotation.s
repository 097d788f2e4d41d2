; The rotation sensor. Counting up, it steps through four levels, four times a turn:
;
;       top (1023) -> high (780) -> low (370) -> middle (530) -> top
;
; A sample can catch the voltage on its way: from high to low it passes middle, and from middle to
; top it passes high. Top and low are never passed, so they are always true; call the last one
; seen the anchor. Between two anchors the sensor rests on only one of the inner levels, so the
; samples there vote on which. The vote gives the direction, and nothing is lost unless false
; samples outnumber true ones.
;
; The tick skips samples in the band of an anchor or of a level that leads. The clock tells later
; how many votes they were.

        .include "runtime.inc"

; The conversion's high byte from which each level starts: 960, 704 and 448, as in the ROM.
        .equ    TOP_BAND, 0xf0
        .equ    HIGH_BAND, 0xb0
        .equ    MIDDLE_BAND, 0x70

        .equ    LEAD_TO_COUNT, 2        ; a lead in votes that moves the count before the anchor
        .equ    LARGEST_LEAD, 100

        .equ    RPM_MS, 3750            ; rpm * ms between steps, with 16 steps a turn
        .equ    LONGEST_STEP_MS, 8192
        .equ    WINDOW_MS, 64           ; how often housekeeping calls rotation_time_steps

; A tracker.
        .equ    BAND, 0                 ; the band whose samples the tick skips; odd if none
        .equ    VOTES, 1                ; for high, less those for middle
        .equ    ANCHOR, 2               ; its band: bit 7 is set for top
        .equ    OFFSET, 3               ; the step already counted since the anchor: -1, 0 or 1
        .equ    LAST_STEP, 4
        .equ    LEAD_SINCE, 6           ; at rest on an inner level: the clock, less the lead
        .equ    COUNT, 8                ; from here on, the fields are 0 at Run
        .equ    COUNTED_AT, 12          ; the clock's low word at the last step
        .equ    MARK_COUNT, 14          ; the count's low word and the time, at an earlier step
        .equ    MARK_TIME, 16
        .equ    STEPS, 18               ; the speed: so many steps
        .equ    SPAN, 20                ; in so many ms
        .equ    TRACKER_BYTES, 22

        .macro  rotation_sensor port
        lasting tracker_\port, COUNT
        .global rotation_count_\port
rotation_count_\port:
        .space  TRACKER_BYTES - COUNT

        routine rotation_restart_\port
        mov.w   #rotation_count_\port, r1
        mov.w   #tracker_\port + TRACKER_BYTES, r2
        bra     zero_words

; rotation_N: r0:r1 = the count.
        routine rotation_\port
        mov.w   #rotation_count_\port, r1
        bra     read_count

        routine rotation_reset_\port
        mov.w   #tracker_\port, r0
        bra     reset

; rotation_speed_N: r1 = turns a minute.
        routine rotation_speed_\port
        mov.w   #tracker_\port, r0
        bra     speed
        .endm

        .irp    port, 1, 2, 3
        .if     ROTATION & (1 << \port)
        rotation_sensor \port
        .endif
        .endr

; rotation_track: takes a sample in the band r6h into the tracker at r0.  Clobbers: r6.
        routine rotation_track
        push    r1
        mov.w   @r0, r1                 ; BAND, VOTES
        mov.b   r1l, r6l
        beq     classify
        shlr    r1h
        bcs     classify

        ; The votes of the samples that were skipped.
        mov.w   @clock + 2, r1
        mov.b   @(LEAD_SINCE + 1, r0), r6l
        sub.b   r6l, r1l
        mov.b   @(LEAD_SINCE, r0), r6l
        subx    r6l, r1h
        mov.b   r1h, r1h
        bne     1f
        cmp.b   #LARGEST_LEAD, r1l
        bcs     2f
1:      mov.b   #LARGEST_LEAD, r1l
2:      or.b    #LEAD_TO_COUNT, r1l     ; still a lead if Run has set the clock back
        mov.b   @(VOTES, r0), r6l
        bpl     3f
        neg     r1l
3:      mov.b   r1l, r6l

classify:
        cmp.b   #MIDDLE_BAND, r6h
        bcs     at_anchor
        cmp.b   #TOP_BAND, r6h
        bcc     at_anchor
        mov.b   #1, r1h                 ; this sample's vote
        cmp.b   #HIGH_BAND, r6h
        bcc     1f
        mov.b   #-1, r1h
1:      add.b   r1h, r6l
        mov.b   r6l, r1l                ; its level's lead
        btst    #7, r1h
        beq     2f
        neg     r1l
2:      cmp.b   #LEAD_TO_COUNT, r1l
        bge     leads
        inc     r6h
        mov.w   r6, @r0                 ; BAND, VOTES
        pop     r1
        rts

leads:  mov.w   r6, @r0                 ; BAND, VOTES
        dec     r1l                     ; the sample that ends the rest has no part in it
        mov.w   @clock + 2, r6
        sub.b   r1l, r6l
        subx    #0, r6h
        mov.w   r6, @(LEAD_SINCE, r0)

        ; High is one step up from top, and one step down from low.
        mov.b   r1h, r6l
        mov.w   @(ANCHOR, r0), r1       ; ANCHOR, OFFSET
        bmi     1f
        neg     r6l
1:      mov.b   r6l, @(OFFSET, r0)
        sub.b   r1l, r6l
        bra     count

at_anchor:
        mov.w   @(ANCHOR, r0), r1       ; ANCHOR, OFFSET
        neg     r1l
        xor.b   r6h, r1h
        bpl     3f                      ; back at the same anchor: undo the step, if any
        mov.b   r6l, r1h
        bne     1f
        mov.b   @(LAST_STEP, r0), r1h   ; too fast for a vote, so the direction has not changed
        bra     2f
1:      xor.b   r6h, r1h                ; down, if to top through high or to low through middle
2:      add.b   #2, r1l
        shll    r1h
        bcc     3f
        add.b   #-4, r1l
3:      mov.b   #0, r6l
        mov.w   r6, @r0                 ; BAND, VOTES
        mov.w   r6, @(ANCHOR, r0)       ; ANCHOR, OFFSET
        mov.b   r1l, r6l

; In: r6l = the steps to add, with the flags set by it.
count:  beq     1f
        mov.b   r6l, @(LAST_STEP, r0)
        bld     #7, r6l
        subx    r6h, r6h
        mov.w   @(COUNT + 2, r0), r1
        add.w   r6, r1
        mov.w   r1, @(COUNT + 2, r0)
        mov.w   @(COUNT, r0), r1
        addx    r6h, r1l
        addx    r6h, r1h
        mov.w   r1, @(COUNT, r0)
        .if     SPEED
        mov.w   @clock + 2, r1
        mov.w   r1, @(COUNTED_AT, r0)
        .endif
1:      pop     r1
        rts

; Sets the count of the tracker at r0 to 0, and moves the mark with it.
        .section .text.rotation_reset
reset:  orc     #MASK_INTERRUPTS, ccr
        .if     SPEED
        mov.w   @(COUNT + 2, r0), r2
        mov.w   @(MARK_COUNT, r0), r1
        sub.w   r2, r1
        mov.w   r1, @(MARK_COUNT, r0)
        .endif
        sub.w   r1, r1
        mov.w   r1, @(COUNT, r0)
        mov.w   r1, @(COUNT + 2, r0)
        andc    #ALLOW_INTERRUPTS, ccr
        rts

        .if     SPEED
; rotation_time_steps: notes the steps since the mark and the time from step to step, which is far
; finer than counting in a fixed window.  In: r0 = the tracker.  Clobbers: r1, r2, r6.
        routine rotation_time_steps
        mov.w   @(MARK_TIME, r0), r6
        mov.w   @(COUNT + 2, r0), r1
        mov.w   @(MARK_COUNT, r0), r2
        mov.w   r1, @(MARK_COUNT, r0)
        sub.w   r2, r1
        beq     no_steps
        mov.w   r1, @(STEPS, r0)
        mov.w   @(COUNTED_AT, r0), r1
        mov.w   r1, @(MARK_TIME, r0)
        sub.w   r6, r1
        mov.w   r1, @(SPAN, r0)
        rts

; The sensor stands still once the next step is overdue by as long as the last one took.
no_steps:
        mov.w   @clock + 2, r2
        sub.w   r6, r2                  ; the time since the mark
        cmp.b   #LONGEST_STEP_MS >> 8, r2h
        bcc     long_still
        mov.w   #WINDOW_MS, r6          ; several steps in a window each took less than that
        mov.b   @(STEPS + 1, r0), r1h
        inc     r1h
        cmp.b   #2, r1h
        bhi     1f
        mov.w   @(SPAN, r0), r6
1:      add.w   r6, r6
        cmp.w   r6, r2
        bcc     still
        rts
long_still:
        add.b   #WINDOW_MS, r6l         ; the mark follows the clock, which would else lap it
        addx    #0, r6h
        mov.w   r6, @(MARK_TIME, r0)
still:  sub.w   r1, r1
        mov.w   r1, @(STEPS, r0)
        rts

        .section .text.rotation_speed
speed:  orc     #MASK_INTERRUPTS, ccr
        mov.w   @(SPAN, r0), r4
        mov.w   @(STEPS, r0), r1
        andc    #ALLOW_INTERRUPTS, ccr
        beq     2f
        mov.b   r1h, r3h
        bsr     1f
        mov.w   #RPM_MS, r2
        bsr     unsigned_multiply
        mov.w   r4, r2
        bne     3f
        inc     r2l                     ; a step in the first tick of a run
3:      bsr     unsigned_divide
1:      mov.b   r3h, r3h                ; gives r1 the sign of the steps, or takes it away
        bpl     2f
        not     r1h
        not     r1l
        adds    #1, r1
2:      rts
        .endif
