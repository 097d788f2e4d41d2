; The View button: the live reading of one input in place of the program's digits.

        .include "runtime.inc"

        per_run view_port, 1            ; 1 to 3, or 0 for the program's own display

; view_next: steps to the selected program's next input in use.  Clobbers: r0, r1, r2, r6.
        routine view_next
        mov.b   #0, r0l
        mov.b   r0l, @display_is_current
1:      mov.b   @view_port, r0l
        inc     r0l
        and.b   #3, r0l
        mov.b   r0l, @view_port
        beq     done
        bsr     formatter
        beq     1b

; view_refresh: reads the input anew.  Clobbers the same.
        .global view_refresh
view_refresh:
        mov.b   @view_port, r0l
        beq     done
        push    r3
        push    r4
        push    r5
        bsr     formatter
        jsr     @r6
        mov.w   #view_digits, r6
        bsr     display_store
        mov.w   #view_digits, r6

        ; The arrow that points to the input.
        mov.b   @view_port, r1l
        mov.b   #0, r1h
        add.w   r1, r1
        mov.w   @(cursors - 2, r1), r1
        mov.b   r1h, r0l
        mov.b   #0, r1h
        add.w   r1, r6
        bset    r0l, @r6
        pop     r5
        pop     r4
        pop     r3
done:   rts

; formatter: r6 = the routine that formats input r0l, with Z set if there is none.
formatter:
        bsr     program_row
        mov.b   #0, r0h
        add.w   r0, r6
        add.w   r0, r6
        mov.w   @(PROGRAM_VIEWS - 2, r6), r6
        rts

; Bit, and offset in a layer.
cursors:
        .byte   0, 9, 4, 8, 4, 7

        .macro  formatters port
        routine view_raw_\port
        bsr     raw_\port
        bra     format_unsigned

        routine view_touch_\port
        bsr     touch_\port
        mov.b   #0, r1h
        bra     format_unsigned

        routine view_light_\port
        bsr     light_\port
        bra     format_unsigned

        routine view_temperature_\port
        bsr     temperature_\port
        bra     format_eighths

        routine view_rotation_\port
        bsr     rotation_\port
        bra     format_int
        .endm

        .irp    port, 1, 2, 3
        .if     SENSORS & (1 << \port)
        formatters \port
        .endif
        .endr

        .section .text.format_unsigned
format_unsigned:
        sub.w   r5, r5
        bra     format_digits

; r1 / 8 with one decimal: tenths = (5 * |r1| + 2) / 4.
        .section .text.format_eighths
format_eighths:
        mov.b   #1, r5l
        mov.b   r1h, r5h
        bpl     1f
        not     r1h
        not     r1l
        adds    #1, r1
1:      mov.w   r1, r0
        adds    #2, r0
        .rept   2
        shlr    r0h
        rotxr   r0l
        .endr
        add.w   r0, r1
        bra     format_digits
