; The loader: it moves to on-chip RAM, so that all external RAM can be rewritten, and then calls
; whatever routine each frame names. It can store bytes; the tower stores the rest of its tools.
;
; A frame is SYNC, a length, and that many bytes: a routine's address, its arguments, a CRC-32.
; Each routine gets r4h = the length, r4l = the frame's tag, r5 = its arguments, r6 = its own
; address. It may clobber everything but r4l, which goes back in the reply.
;
; From `tick` to `loader_end` the code must run anywhere, so every branch there must stay short.
; A change in that part needs a new LOADER_VERSION.

        .include "infrared.inc"

        .equ    GAP_MS, 100             ; silence that ends a frame
        .equ    TURNAROUND_MS, 5        ; for the tower to begin listening, as the ROM allows it
        .equ    STORE_OVERHEAD, 8       ; routine, destination and CRC

        .section .text.loader
        .global loader_enter, loader_close, loader_quit
        .global loader_base, loader_nothing, loader_store, loader_crc, loader_reply

; loader_enter: needs interrupts masked, and none enabled but a compare match A every millisecond.
; In: r0 = serial format.
;! noreturn stack 4
loader_enter:
        bsr     serial_open
        mov.w   #tick, r5
        mov.w   #ON_CHIP_START, r6
        mov.w   r6, @OCIA_VECTOR
        mov.b   #loader_end - tick, r4h
        bsr     copy
        andc    #ALLOW_INTERRUPTS, ccr
        jmp     @ON_CHIP_START + (listen - tick)

loader_base:
tick:
        bclr    #OCFA, @FRT_TCSR:8
loader_nothing:
        rts

; loader_store: its arguments are an address and the bytes to put there.
loader_store:
        mov.w   @r5+, r6
        add.b   #-STORE_OVERHEAD, r4h
copy:
        mov.b   @r5+, r2l
        mov.b   r2l, @r6
        adds    #1, r6
        dec     r4h
        bne     copy
        rts

; loader_crc: adds a byte to a CRC-32 with the reflected polynomial EDB88320.
; In: r0:r1 = CRC, r2l = byte.  Out: r0:r1.  Clobbers: r2h.
loader_crc:
        xor.b   r2l, r1l
        mov.b   #8, r2h
crc_bit:
        shlr    r0h
        rotxr   r0l
        rotxr   r1h
        rotxr   r1l
        bcc     crc_next
        xor.b   #0xed, r0h
        xor.b   #0xb8, r0l
        xor.b   #0x83, r1h
        xor.b   #0x20, r1l
crc_next:
        dec     r2h
        bne     crc_bit
        rts

answer:
        mov.w   @r5+, r6
        mov.b   r2l, r4l                ; the tag is the frame's last byte
        jsr     @r6
        mov.w   #LOADER_GIVE_UP_MS, r3
        bsr     loader_reply
listen:
        mov.w   #LOADER_GIVE_UP_MS, r3
hunt:
        bsr     receive
        cmp.b   #LOADER_SYNC, r2l
        bne     hunt
        bsr     receive
        mov.b   r2l, r4l                ; bytes to come
        beq     hunt
        cmp.b   #LOADER_FRAME_BYTES, r4l
        bhi     hunt
        mov.b   r4l, r4h
        mov.w   r4, r0                  ; the CRC starts as the length, four times
        mov.w   r4, r1
        mov.w   #ON_CHIP_START + (loader_end - tick), r5
        mov.w   r5, r6
frame_byte:
        bsr     receive
        bsr     loader_crc
        xor.b   r4l, r2l                ; undo the whitening, which breaks up runs of zeros
        mov.b   r2l, @r6
        adds    #1, r6
        dec     r4l
        bne     frame_byte
        mov.w   r0, r0                  ; bytes followed by their own CRC give 0
        bne     hunt
        mov.w   r1, r1
        bne     hunt
        bra     answer

; loader_reply: sends 55 FF, the tag and its complement.
; In: r4l = tag, r3 = milliseconds until the loader gives up.  Clobbers: r1, r2, r3, r4l.
loader_reply:
        mov.b   r4l, r1h
        mov.b   #TURNAROUND_MS, r2h
        bsr     receive_wait
        mov.b   #0x55, r1l
        bsr     send
        mov.b   #0xff, r1l
        bsr     send
        mov.b   r1h, r1l
        bsr     send
        not     r1l
send:                                   ; the byte's own echo says when it has left
        mov.b   r1l, @TDR:8
        bclr    #TDRE, @SSR:8

; receive: the next byte, damaged or not. After a gap it gives 0, as the frame's last byte.
; In and out: r3 = milliseconds until the loader gives up, r4l = bytes to come.
; Out: r2l = byte.  Clobbers: r2h.
receive:
        mov.b   #GAP_MS, r2h
receive_wait:
        sleep
        subs    #1, r3
        mov.w   r3, r3
        beq     loader_quit
        mov.b   @SSR:8, r2l
        and.b   #SSR_ARRIVED, r2l
        bne     receive_byte
        dec     r2h
        bne     receive_wait
        mov.b   #1, r4l
        rts
receive_byte:
        mov.b   @RDR:8, r2l
        mov.b   #1 << TDRE, r2h         ; clears the receiver's flags
        mov.b   r2h, @SSR:8
        rts

; loader_quit: back to the ROM, which then waits for a firmware.
;! noreturn stack 4
loader_quit:
        bsr     loader_close
        mov.b   r0l, @FRT_TIER:8
        mov.w   @r0, r1                 ; the reset vector
        inc     r0l
        mov.b   r0l, @TMR0_TCNT:8       ; at 0, the ROM would switch the brick off
        jmp     @r1

; loader_close: masks interrupts, and switches the serial port and the carrier off.
; Out: r0 = 0.
        .global infrared_stop
infrared_stop:
loader_close:
        orc     #MASK_INTERRUPTS, ccr
        sub.w   r0, r0
        mov.b   r0l, @SCR:8
        mov.b   r0l, @TMR1_TCR:8
        mov.b   r0l, @TMR1_TCSR:8
        rts
loader_end:
