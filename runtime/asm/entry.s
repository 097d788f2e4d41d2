; The image's first bytes. They never change, so what follows them keeps its address.

        .include "runtime.inc"

        routine _start
        jmp     @cold_start
        .ascii  "Do you byte, when I knock?"    ; LEGO's ROM starts no firmware without it
