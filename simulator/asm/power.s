; The boot ROM's start, its on and off, and the hand-over to a firmware.

        .include "registers.inc"

        .equ    TICK_COUNTS, 15000      ; 30 ms, the longest pause within a packet
        .equ    IDLE_TICKS, 30000       ; 15 minutes

        .macro  put value, register
        mov.b   #\value, r0l
        mov.b   r0l, @\register:8
        .endm

; Sets a port's direction register, and the copy that firmware reads in its place.
        .macro  direct value, register, port
        put     \value, \register
        mov.b   r0l, @(DIRECTION_COPIES + \port - 1)
        .endm

        .section .text.power
        .global start, quiet_tick, hand_over, clear, entry_variable
        .equ    entry_variable, ENTRY

; start: after a reset, or a jump through vector 0.
; Like LEGO's ROM, it neither masks interrupts nor disables their sources before it empties the vectors.
start:
        mov.w   #STACK_TOP, r7
        put     0xff, PORT5_DIRECTION
        bclr    #RAM_SLEEPS, @PORT5:8
        put     0xff, PORT1_DIRECTION
        put     0xff, PORT2_DIRECTION
        mov.w   #0x0102, r0
        mov.w   r0, @FIRMWARE
        mov.w   #VARIABLES, r1
        mov.w   #VARIABLES_END, r2
        bsr     clear
        mov.w   #bare_return, r0
        mov.w   #RAM_VECTORS, r1
        mov.w   #RAM_VECTORS_END, r2
        bsr     fill
        mov.b   @SOUND_COUNT:8, r0l     ; zero means fresh batteries
        bne     switch_on

switch_off:
        orc     #MASK, ccr
        bsr     stop_devices
        mov.w   #display_off, r1
        bsr     show
        mov.w   #woken, r0
        mov.w   r0, @IRQ1_VECTOR
        bclr    #RUN_IRQ, @IRQ_ENABLE:8
        bclr    #RUN_IRQ, @IRQ_SENSE:8  ; forgets a press of Run
        bset    #ON_OFF_IRQ, @IRQ_SENSE:8
        bset    #ON_OFF_IRQ, @IRQ_ENABLE:8
        bset    #RAM_SLEEPS, @PORT5:8
        andc    #~MASK, ccr
        sleep
        bclr    #RAM_SLEEPS, @PORT5:8

switch_on:
        orc     #MASK, ccr
        bsr     stop_devices
        bclr    #STANDBY, @SYSTEM_CONTROL:8
        mov.w   #display_waiting, r1
        bsr     show
        mov.w   #silence_sources, r0
        mov.w   r0, @TICK_VECTOR
        mov.w   #SERIAL_VECTORS, r1
        mov.w   #SERIAL_VECTORS + 8, r2
        bsr     fill
        bset    #RUN_IRQ, @IRQ_SENSE:8
        bset    #RUN_IRQ, @IRQ_ENABLE:8
        put     EVERY_2_MICROSECONDS, TICK_CONTROL
        put     CLEAR_ON_A, TICK_STATUS
        bclr    #SELECT_B, @TICK_OUTPUT:8
        mov.w   #TICK_COUNTS - 1, r0
        mov.w   r0, @TICK_COMPARE
        bsr     restart_tick
        put     0x09, CARRIER_CONTROL   ; 16 MHz / 8 / 27 / 2 = 37 kHz
        put     0x13, CARRIER_STATUS
        put     26, CARRIER_COMPARE
        put     0x30, SERIAL_MODE       ; odd parity
        put     207, SERIAL_RATE        ; 2400 baud
        mov.b   @SERIAL_STATUS:8, r0l
        put     EMPTY | ENDED, SERIAL_STATUS
        put     RECEIVE, SERIAL_CONTROL
        bset    #SHORT_RANGE, @PORT4:8
        sub.w   r0, r0
        mov.w   r0, @TARGET
        mov.b   r0l, @ON_OFF_WAS_UP
        bra     stay_awake

; stay_awake: starts the 15 minutes again, and listens.
        .global stay_awake
stay_awake:
        mov.w   #IDLE_TICKS, r0
        mov.w   r0, @TICKS_LEFT
        bra     listen

; quiet_tick: 30 ms have passed without a byte. Minds On/Off and the idle time, then listens.
quiet_tick:
        mov.w   @TICKS_LEFT, r0
        subs    #1, r0
        mov.w   r0, @TICKS_LEFT
        beq     switch_off
        mov.w   #ON_OFF_WAS_UP, r1
        btst    #ON_OFF_IS_UP, @PORT4:8
        beq     1f
        bset    #0, @r1
1:      bne     listen
        btst    #0, @r1                 ; still the press that switched it on?
        beq     listen
2:      bsr     await_tick
        btst    #ON_OFF_IS_UP, @PORT4:8
        beq     2b
        bra     switch_off

; hand_over: starts the firmware, with the devices as LEGO's ROM leaves them.
hand_over:
        orc     #MASK, ccr
        mov.w   #STACK_TOP - 2, r7
        bsr     stop_devices
        mov.w   #display_blank, r1
        bsr     show
        mov.w   #500, r0
        mov.w   r0, @TICK_COMPARE
        bsr     restart_tick
        andc    #~MASK, ccr
1:      mov.w   @ENTRY, r6
        jsr     @r6
        bra     1b

; stop_devices: everything off, the sensor-power and speaker pins inputs, standby armed.
; Clobbers: r0l.
stop_devices:
        bclr    #MATCH_A, @TICK_ENABLE:8
        put     0, SERIAL_CONTROL
        mov.b   r0l, @MOTOR_LATCH
        mov.b   r0l, @SOUND_CONTROL:8
        mov.b   r0l, @SOUND_STATUS:8
        mov.b   r0l, @CARRIER_CONTROL:8
        mov.b   r0l, @CARRIER_STATUS:8
        mov.b   r0l, @TIMER_CLOCKS:8
        mov.b   r0l, @CONVERTER_STATUS:8
        mov.b   r0l, @PORT4:8
        mov.b   r0l, @PORT5:8
        mov.b   r0l, @(DIRECTION_COPIES + 2)
        mov.b   r0l, @(DIRECTION_COPIES + 6)
        put     (1 << LCD_CLOCK) | (1 << LCD_DATA), PORT6
        direct  0xff, PORT1_DIRECTION, 1
        direct  0xff, PORT2_DIRECTION, 2
        direct  0x01, PORT4_DIRECTION, 4
        direct  0x07, PORT5_DIRECTION, 5
        direct  PORT6_OUTPUTS, PORT6_DIRECTION, 6
        bset    #SETTLE_8_MS, @SYSTEM_CONTROL:8
        bset    #STANDBY, @SYSTEM_CONTROL:8
        rts

; woken: the handler of On/Off's interrupt.
woken:
        bclr    #ON_OFF_IRQ, @IRQ_ENABLE:8
        bclr    #ON_OFF_IRQ, @IRQ_SENSE:8
        rts

; clear, fill: sets the words from r1 up to r2 to zero, or to r0.
; Clobbers: r0, r2.
clear:
        sub.w   r0, r0
fill:
        mov.w   r0, @-r2
        cmp.w   r1, r2
        bne     fill
        rts

; show: sends the 12 bytes at r1 to the display's controller.
; Clobbers: r0, r1, r2l.
show:
        bclr    #LCD_DATA, @PORT6:8     ; start
        mov.b   #12, r2l
1:      mov.b   @r1+, r0l
        mov.b   #9, r0h                 ; the ninth bit is a 0, like the acknowledge that it meets
2:      bclr    #LCD_CLOCK, @PORT6:8
        shll    r0l
        bst     #LCD_DATA, @PORT6:8
        bset    #LCD_CLOCK, @PORT6:8
        dec     r0h
        bne     2b
        dec     r2l
        bne     1b
        bclr    #LCD_CLOCK, @PORT6:8
        bset    #LCD_CLOCK, @PORT6:8
        bset    #LCD_DATA, @PORT6:8     ; stop
        rts

        .section .rodata.display
; The controller's address; "on" or "off"; "from segment 0"; the segments.
display_waiting:                        ; the standing figure, and program 1
        .byte   0x7c, 0xc8, 0x00, 0x06, 0, 0xa0, 0, 0, 0, 0, 0, 0
display_blank:
        .byte   0x7c, 0xc8, 0x00, 0, 0, 0, 0, 0, 0, 0, 0, 0
display_off:
        .byte   0x7c, 0xc0, 0x00, 0, 0, 0, 0, 0, 0, 0, 0, 0
