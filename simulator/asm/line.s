; The boot ROM's bytes in and out. It sleeps between them, which costs the simulator nothing.

        .include "registers.inc"

        .section .text.line
        .global silence_sources, restart_tick, await_tick, receive_byte, receive_checked
        .global send_reply

; silence_sources: the handler of every interrupt that the ROM sleeps for. The sleeper does the work.
silence_sources:
        bclr    #MATCH_A, @TICK_ENABLE:8
        mov.b   @SERIAL_CONTROL:8, r6l
        and     #TRANSMIT | RECEIVE, r6l
        mov.b   r6l, @SERIAL_CONTROL:8
        rts

; doze: sleeps until an interrupt, with the serial interrupts in r0h enabled.
; Call it with interrupts masked: none is taken between andc and sleep, so none is missed.
; Clobbers: r6l.
doze:
        mov.b   @SERIAL_CONTROL:8, r6l
        or      r0h, r6l
        mov.b   r6l, @SERIAL_CONTROL:8
        andc    #~MASK, ccr
        sleep
        orc     #MASK, ccr
        rts

; restart_tick: the next tick comes in 30 ms.
; Clobbers: r6.
restart_tick:
        sub.w   r6, r6
        mov.w   r6, @TICK_COUNT
        bclr    #MATCH_A, @TICK_STATUS:8
        rts

; await_tick: sleeps for 30 ms.
; Clobbers: r0h, r6.
await_tick:
        bsr     restart_tick
        mov.b   #0, r0h
1:      bset    #MATCH_A, @TICK_ENABLE:8
        bsr     doze
        btst    #MATCH_A, @TICK_STATUS:8
        beq     1b
        rts

; receive_byte: the next byte. After a pause or a damaged byte it gives up the packet, and does not return.
; Out: r0l.  Clobbers: r0h, r6.
1:      bset    #MATCH_A, @TICK_ENABLE:8
        mov.b   #FULL, r0h
        bsr     doze
receive_byte:
        mov.b   @SERIAL_STATUS:8, r0h
        and     #FULL | ERRORS, r0h
        bne     2f
        btst    #MATCH_A, @TICK_STATUS:8
        beq     1b
        bclr    #MATCH_A, @TICK_STATUS:8
        bra     quiet_tick
2:      mov.b   @SERIAL_IN:8, r0l
        not     r0h
        mov.b   r0h, @SERIAL_STATUS:8
        bsr     restart_tick
        cmp.b   #~FULL, r0h
        bne     listen
        rts

; receive_checked: a byte and its complement. It gives up the packet if they disagree.
; In: r5l = the sum so far.  Out: r0l, and r5l with it added.  Clobbers: r0h, r5h, r6.
receive_checked:
        bsr     receive_byte
        .global receive_complement
receive_complement:
        mov.b   r0l, r5h
        bsr     receive_byte
        not     r0l
        cmp.b   r5h, r0l
        bne     listen
        add.b   r0l, r5l
        rts

; send_reply: sends the reply as a packet, without listening meanwhile.
; Clobbers: r0, r1, r2l, r5l, r6.
send_reply:
        mov.b   #TRANSMIT, r0l
        mov.b   r0l, @SERIAL_CONTROL:8
        .irp    header, 0x55, 0xff, 0x00
        mov.b   #\header, r0l
        bsr     send_byte
        .endr
        mov.b   #0, r5l
        mov.w   #REPLY, r1
        mov.b   @REPLY_LENGTH, r2l
1:      mov.b   @r1+, r0l
        add.b   r0l, r5l
        bsr     send_pair
        dec     r2l
        bne     1b
        mov.b   r5l, r0l
        bsr     send_pair
        mov.b   #ENDED, r0h
        bsr     await_transmitter
        mov.b   #RECEIVE, r0l
        mov.b   r0l, @SERIAL_CONTROL:8
        bra     restart_tick

send_pair:
        bsr     send_byte
        not     r0l
send_byte:
        mov.b   #EMPTY, r0h
        bsr     await_transmitter
        mov.b   r0l, @SERIAL_OUT:8
        mov.b   #~EMPTY, r6l
        mov.b   r6l, @SERIAL_STATUS:8
        rts

; await_transmitter: sleeps until the status bit in r0h is set.
1:      bsr     doze
await_transmitter:
        mov.b   @SERIAL_STATUS:8, r6l
        and     r0h, r6l
        beq     1b
        rts
