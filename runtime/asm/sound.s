; The speaker: timer 0 toggles its pin on each compare match. The tick times the notes.

        .include "runtime.inc"

        .equ    CLEAR_ON_MATCH, 0x08    ; in TCR
        .equ    TOGGLE_ON_MATCH, 0x03   ; in TCSR

        per_run sound_left, 2           ; ms until the next step, or 0 in silence
        per_run melody_next, 2          ; address of the next step, or 0

; sound_melody: starts the melody at r1, in the form that src/sound.rs describes.
        routine sound_melody
        orc     #MASK_INTERRUPTS, ccr
        mov.w   r1, @melody_next
        bsr     next_step
        andc    #ALLOW_INTERRUPTS, ccr
        rts

; sound_tone: starts r1 hertz for r3 ms.
        routine sound_tone
        orc     #MASK_INTERRUPTS, ccr
        bsr     sound_stop
        mov.w   r1, r2
        mov.w   r3, @sound_left
        beq     1f
        bsr     set_pitch
1:      andc    #ALLOW_INTERRUPTS, ccr
        rts

; sound_is_playing: r1l = whether a tone or melody has yet to end.
        routine sound_is_playing
        mov.w   @sound_left, r1
        beq     1f
        mov.b   #1, r1l
1:      rts

; sound_advance: for the tick, when a step is over.  Clobbers: nothing.
        routine sound_advance
        push    r0
        push    r1
        push    r2
        push    r3
        bsr     next_step
        pop     r3
        pop     r2
        pop     r1
        pop     r0
        rts

next_step:
        mov.w   @melody_next, r0
        beq     sound_stop
1:      mov.w   @r0+, r1                ; length
        mov.w   @r0+, r2                ; pitch, or the way back
        mov.w   r1, @sound_left
        bne     2f
        mov.b   @program_running, r1l   ; it repeats only as long as its program runs
        beq     sound_stop
        sub.w   r2, r0
        mov.w   r2, r2
        bne     1b

; sound_stop: silence.  Clobbers: r0.
        .global sound_stop
sound_stop:
        sub.w   r0, r0
        mov.w   r0, @sound_left         ; first, so that the tick starts no further step
        mov.w   r0, @melody_next
rest:   mov.b   #0, r0l
        mov.b   r0l, @TMR0_TCR:8
        mov.b   r0l, @TMR0_TCSR:8       ; lets go of the pin, so that no current flows
        rts

2:      mov.w   r0, @melody_next

; Sounds r2 hertz, with the fastest clock at which half a period fits the 8-bit timer.
set_pitch:
        mov.w   #LOWEST_HERTZ, r0
        cmp.w   r0, r2
        bcs     rest
        mov.w   #HIGHEST_HERTZ, r0
        cmp.w   r0, r2
        bhi     rest
        mov.w   #1000000 >> 16, r0      ; half a period, in counts of the CPU's clock / 8
        mov.w   #1000000 & 0xffff, r1
        bsr     unsigned_divide
        mov.w   #clocks, r2
        mov.b   #0, r3l                 ; bit 0: the last bit shifted out, for rounding
1:      mov.b   @r2+, r0l
        beq     2f
        mov.b   r1h, r1h
        beq     3f
2:      shlr    r1h
        rotxr   r1l
        bst     #0, r3l
        bra     1b
3:      add.b   r3l, r1l
        dec     r1l                     ; the timer counts from 0 through the match
        mov.b   r1h, @TMR0_TCR:8
        mov.b   r1h, @TMR0_TCNT:8
        mov.b   r1l, @TMR0_TCORA:8
        shlr    r0l
        bst     #ICKS0, @STCR:8
        mov.b   #TOGGLE_ON_MATCH, r0h
        mov.b   r0h, @TMR0_TCSR:8
        mov.b   r0l, @TMR0_TCR:8
        rts

        .macro  timer_clock select, second_set
        .byte   ((CLEAR_ON_MATCH | \select) << 1) | \second_set
        .endm

; The CPU's clock / 8, / 16 and so on, or 0 where the timer has none.
clocks: timer_clock 1, 0                ; / 8
        .byte   0
        timer_clock 2, 1                ; / 32
        timer_clock 2, 0                ; / 64
        .byte   0
        timer_clock 3, 1                ; / 256
        .byte   0
        timer_clock 3, 0                ; / 1024
