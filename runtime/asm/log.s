; The data log. It fills the RAM between the image and the variables with the entries that
; src/inspect.rs describes.

        .include "runtime.inc"

        .equ    FLOAT_SERIES, 0x10
        .equ    TIME_MASK, 0x07         ; the bits of an entry's first byte that belong to the time

        lasting log_bytes, 2

; log_next_entry: r6 = the place for an entry, with C set if it has no room.  Clobbers: r0.
        routine log_next_entry
        mov.w   @log_bytes, r6
        mov.w   #__image_end, r0
        add.w   r0, r6
        mov.w   #__variables_start - LOG_ENTRY_BYTES, r0
        cmp.w   r6, r0
        rts

; log_add_float, log_add_int: add r2:r3 to the series r1l, unless the log is full.
        routine log_add_float
        or.b    #FLOAT_SERIES, r1l
        .global log_add_int
log_add_int:
        bsr     log_next_entry
        bcs     1f
        mov.w   r2, @(4, r6)
        mov.w   r3, @(6, r6)
        mov.b   #TIME_MASK + 1, r2l
        mulxu   r1l, r2
        bsr     clock_read
        and.b   #TIME_MASK, r0h
        or.b    r2l, r0h
        mov.w   r0, @r6
        mov.w   r1, @(2, r6)
        mov.w   @log_bytes, r0          ; last, so that an upload sees only whole entries
        add.b   #LOG_ENTRY_BYTES, r0l
        addx    #0, r0h
        mov.w   r0, @log_bytes
1:      rts

        routine log_clear
        sub.w   r0, r0
        mov.w   r0, @log_bytes
        rts

; log_count: r1 = the number of entries.
        routine log_count
        mov.w   @log_bytes, r1
        .rept   3                       ; eight bytes an entry
        shlr    r1h
        rotxr   r1l
        .endr
        rts

; log_is_full: r1l = whether there is no room for an entry.
        routine log_is_full
        bsr     log_next_entry
        mov.b   #0, r1l
        bst     #0, r1l
        rts
