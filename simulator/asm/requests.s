; The boot ROM's side of the infrared protocol.

        .include "registers.inc"

        .equ    TOGGLE, 3               ; the opcode bit that tells a new request from a retry
        .equ    ALIVE, 0x10
        .equ    VERSIONS, 0x15
        .equ    DELETE, 0x65
        .equ    BEGIN, 0x75
        .equ    BLOCK, 0x45
        .equ    UNLOCK, 0xa5
        .equ    LONGEST_BLOCK, 200
        .equ    BAD_BLOCK_SUM, 3
        .equ    KEY_LENGTH, 5
        .equ    KNOCK_LENGTH, 26
        .equ    GREETING_LENGTH, 25

        .section .text.requests
        .global listen

; listen: waits for a whole packet, and acts on it.
; Throughout, r4l is the opcode, r4h the opcode without its toggle, and r5l the packet's sum.
listen:
        mov.w   #STACK_TOP, r7
        bsr     receive_byte
        .irp    header, 0x55, 0xff, 0x00
        cmp.b   #\header, r0l
        beq     listen
        .endr
        mov.b   #0, r5l
        bsr     receive_complement
        mov.b   r0l, r4l
        mov.b   r0l, r4h
        bclr    #TOGGLE, r4h
        cmp.b   #BLOCK, r4h
        beq     receive_block

        mov.b   r4l, r2l                ; the opcode's low three bits, modulo 6, count its arguments
        and     #7, r2l
        cmp.b   #6, r2l
        blo     1f
        add.b   #-6, r2l
1:      bsr     receive_arguments

receive_sum:
        mov.b   r5l, r2h
        bsr     receive_checked
        cmp.b   r2h, r0l
        bne     listen

        mov.b   @LAST_OPCODE, r0l
        cmp.b   r4l, r0l
        beq     repeat_reply            ; whatever the data
        mov.b   r4l, @LAST_OPCODE
        mov.b   #1, r2l
        cmp.b   #ALIVE, r4h
        beq     reply
        cmp.b   #BLOCK, r4h
        beq     accept_block
        cmp.b   #BEGIN, r4h
        beq     begin_download
        cmp.b   #UNLOCK, r4h
        beq     unlock
        mov.w   #key, r1
        bsr     check_key
        mov.b   #1, r2l
        cmp.b   #DELETE, r4h
        beq     reply
        cmp.b   #VERSIONS, r4h
        bne     stay_awake
        mov.w   #versions, r1
        mov.b   #8, r2l
        bsr     copy_to_reply
        bra     reply

; reply_status: replies with the status in r0l.
reply_status:
        mov.b   r0l, @(REPLY + 1)
        mov.b   #2, r2l
; reply: replies with r2l bytes, of which the first is the opcode's complement.
reply:
        bsr     head_reply
repeat_reply:
        mov.b   @REPLY_LENGTH, r0l
        beq     stay_awake
        bsr     send_reply
        bra     stay_awake

head_reply:
        mov.b   r2l, @REPLY_LENGTH
        not     r4l
        mov.b   r4l, @REPLY
        rts

; receive_block: its data goes to memory as it comes, before anything has been checked.
; A block with the number of the one before replaces that. Leaves r3l = 0 if its sum is right.
receive_block:
        mov.b   #4, r2l
        bsr     receive_arguments
        mov.b   @(REQUEST + 2), r2l
        mov.b   @(REQUEST + 3), r2h
        bne     listen
        add.b   #-1, r2l
        cmp.b   #LONGEST_BLOCK, r2l
        bhs     listen
        mov.w   @REQUEST, r0
        mov.w   @LAST_BLOCK, r3
        mov.w   @LAST_TARGET, r1
        cmp.w   r0, r3
        beq     1f
        mov.w   r0, @LAST_BLOCK
        mov.w   @TARGET, r1
        mov.w   r1, @LAST_TARGET
1:      mov.b   #0, r3l
2:      bsr     receive_checked
        mov.w   r1, r1
        beq     3f
        mov.b   r0l, @r1
        adds    #1, r1
        mov.w   r1, @TARGET
        add.b   r0l, r3l
3:      add.b   #-1, r2l
        bcs     2b
        bsr     receive_checked
        sub.b   r0l, r3l
        bra     receive_sum

accept_block:
        mov.b   @REQUEST, r1l
        mov.b   @(REQUEST + 1), r1h
        mov.w   r1, r1
        beq     1f
        mov.w   @NEXT_BLOCK, r0
        cmp.w   r0, r1
        bne     stay_awake              ; out of order: no reply
        adds    #1, r1
        mov.w   r1, @NEXT_BLOCK
        bra     2f
1:      mov.w   r1, @TARGET             ; the last block ends the download
2:      mov.b   r3l, r0l
        beq     reply_status
        mov.b   #BAD_BLOCK_SUM, r0l
        bra     reply_status

begin_download:
        mov.b   @REQUEST, r0l
        mov.b   @(REQUEST + 1), r0h
        mov.w   r0, @ENTRY
        mov.b   @(REQUEST + 2), r0l
        mov.b   @(REQUEST + 3), r0h
        mov.w   r0, @IMAGE_SUM
        mov.w   #1, r0
        mov.w   r0, @NEXT_BLOCK
        mov.w   #-1, r0
        mov.w   r0, @LAST_BLOCK
        mov.w   #FIRMWARE, r1
        mov.w   r1, @TARGET
        mov.w   #CHECKED_END, r2
        bsr     clear
        bra     reply_status

; unlock: starts a firmware that has the right sum and the required text. Any other gets no reply.
unlock:
        mov.b   #0xff, r0l              ; so that a retry is checked again, and not answered
        mov.b   r0l, @LAST_OPCODE
        mov.w   #unlock_key, r1
        bsr     check_key
        mov.w   @IMAGE_SUM, r3
        mov.w   #FIRMWARE, r1
        mov.w   #CHECKED_END, r2
        mov.b   #0, r0h
1:      mov.b   @r1+, r0l
        sub.w   r0, r3
        cmp.w   r2, r1
        bne     1b
        mov.w   r3, r3
        bne     stay_awake

        mov.w   #CHECKED_END - KNOCK_LENGTH + 1, r5
2:      subs    #1, r5
        mov.w   r5, r3
        bpl     stay_awake              ; below the firmware
        mov.w   #knock, r1
        mov.b   #KNOCK_LENGTH, r2l
        bsr     compare
        bne     2b

        mov.w   #greeting, r1
        mov.b   #GREETING_LENGTH, r2l
        bsr     copy_to_reply
        bsr     head_reply
        bsr     send_reply
        bsr     await_tick
        bra     hand_over

; receive_arguments: r2l bytes, to REQUEST.
receive_arguments:
        mov.w   #REQUEST, r1
        bra     2f
1:      bsr     receive_checked
        mov.b   r0l, @r1
        adds    #1, r1
2:      add.b   #-1, r2l
        bcs     1b
        rts

; check_key: returns only if the request's arguments are the five bytes at r1.
check_key:
        mov.w   #REQUEST, r3
        mov.b   #KEY_LENGTH, r2l
        bsr     compare
        bne     stay_awake
        rts

; compare: sets Z if the r2l bytes at r1 equal those at r3.
compare:
        mov.b   @r1+, r0l
        mov.b   @r3+, r0h
        cmp.b   r0l, r0h
        bne     1f
        dec     r2l
        bne     compare
1:      rts

; copy_to_reply: puts the r2l bytes at r1 after the reply's first byte. Out: r2l = the reply's length.
copy_to_reply:
        mov.w   #REPLY + 1, r3
        mov.b   r2l, r2h
1:      mov.b   @r1+, r0l
        mov.b   r0l, @r3
        adds    #1, r3
        dec     r2h
        bne     1b
        inc     r2l
        rts

        .section .rodata.requests
key:
        .byte   1, 3, 5, 7, 11
unlock_key:
        .byte   0x4c, 0x45, 0x47, 0x4f, 0xae
versions:                               ; ROM 3.1, and no firmware
        .byte   0, 3, 0, 1, 0, 0, 0, 0
knock:
        .ascii  "Do you byte, when I knock?"
greeting:
        .ascii  "Just a bit off the block!"
