; The H8/3292's registers and bits that the boot ROM uses, and its variables.

        .equ    TICK_ENABLE, 0xff90     ; the 16-bit timer
        .equ    TICK_STATUS, 0xff91
        .equ    TICK_COUNT, 0xff92
        .equ    TICK_COMPARE, 0xff94
        .equ    TICK_CONTROL, 0xff96
        .equ    TICK_OUTPUT, 0xff97
        .equ    MATCH_A, 3              ; bit in TICK_ENABLE and TICK_STATUS
        .equ    SELECT_B, 4             ; bit in TICK_OUTPUT
        .equ    CLEAR_ON_A, 0x01
        .equ    EVERY_2_MICROSECONDS, 0x02

        .equ    PORT1_DIRECTION, 0xffb0
        .equ    PORT2_DIRECTION, 0xffb1
        .equ    PORT4_DIRECTION, 0xffb5
        .equ    PORT4, 0xffb7
        .equ    SHORT_RANGE, 0
        .equ    ON_OFF_IS_UP, 1
        .equ    PORT5_DIRECTION, 0xffb8
        .equ    PORT5, 0xffba
        .equ    RAM_SLEEPS, 2
        .equ    PORT6_DIRECTION, 0xffb9
        .equ    PORT6, 0xffbb
        .equ    LCD_CLOCK, 5
        .equ    LCD_DATA, 6
        .equ    PORT6_OUTPUTS, 0xe0     ; the display's two wires, and the carrier

        .equ    TIMER_CLOCKS, 0xffc3
        .equ    SYSTEM_CONTROL, 0xffc4
        .equ    STANDBY, 7
        .equ    SETTLE_8_MS, 6
        .equ    IRQ_SENSE, 0xffc6
        .equ    IRQ_ENABLE, 0xffc7
        .equ    RUN_IRQ, 0
        .equ    ON_OFF_IRQ, 1

        .equ    SOUND_CONTROL, 0xffc8   ; 8-bit timer 0
        .equ    SOUND_STATUS, 0xffc9
        .equ    SOUND_COUNT, 0xffcc
        .equ    CARRIER_CONTROL, 0xffd0 ; 8-bit timer 1
        .equ    CARRIER_STATUS, 0xffd1
        .equ    CARRIER_COMPARE, 0xffd2

        .equ    SERIAL_MODE, 0xffd8
        .equ    SERIAL_RATE, 0xffd9
        .equ    SERIAL_CONTROL, 0xffda
        .equ    SERIAL_OUT, 0xffdb
        .equ    SERIAL_STATUS, 0xffdc
        .equ    SERIAL_IN, 0xffdd
        .equ    EMPTY, 0x80             ; these three in SERIAL_STATUS, and
        .equ    FULL, 0x40              ; their interrupts in SERIAL_CONTROL
        .equ    ENDED, 0x04
        .equ    ERRORS, 0x38
        .equ    TRANSMIT, 0x20
        .equ    RECEIVE, 0x10

        .equ    CONVERTER_STATUS, 0xffe8
        .equ    MOTOR_LATCH, 0xf000
        .equ    MASK, 0x80              ; in the condition codes

; On-chip RAM, where firmware expects these.
        .equ    DIRECTION_COPIES, 0xfd80        ; of ports 1 to 7
        .equ    RAM_VECTORS, 0xfd92
        .equ    IRQ1_VECTOR, 0xfd96
        .equ    TICK_VECTOR, 0xfda2
        .equ    SERIAL_VECTORS, 0xfdb4          ; error, full, empty, ended
        .equ    RAM_VECTORS_END, 0xfdc0
        .equ    STACK_TOP, 0xff7e

        .equ    FIRMWARE, 0x8000
        .equ    CHECKED_END, 0xcc00             ; the checksum and the required text end here

; Variables. They lie scattered as LEGO's do, so that an image that reaches them fails here too.
        .equ    VARIABLES, 0xee5e
        .equ    ENTRY, 0xee62
        .equ    IMAGE_SUM, 0xee64
        .equ    TICKS_LEFT, 0xee80              ; until the brick switches itself off
        .equ    REPLY, 0xeeb6
        .equ    REQUEST, 0xeef6
        .equ    ON_OFF_WAS_UP, 0xef07
        .equ    NEXT_BLOCK, 0xef0a
        .equ    LAST_OPCODE, 0xef0c
        .equ    REPLY_LENGTH, 0xef0d
        .equ    TARGET, 0xefae                  ; where the next block goes; 0 outside a download
        .equ    LAST_BLOCK, 0xefbc              ; the number of the block heard last, and
        .equ    LAST_TARGET, 0xefc4             ; where it went
        .equ    VARIABLES_END, 0xf000
