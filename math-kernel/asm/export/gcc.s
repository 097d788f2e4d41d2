; The kernel under the names and the calling convention of GCC. The first argument and a 32-bit
; result are in r0:r1, the second argument is on the stack, an int comes back in r0, and r4 to r6
; must survive. The section .text.gcc.NAME holds what C needs of the routine NAME.
        .include "common.inc"

        .macro  save last
        push    r4
        .if     \last == 6
        push    r5
        push    r6
        .endif
        .endm

        .macro  restore last
        .if     \last == 6
        pop     r6
        pop     r5
        .endif
        pop     r4
        .endm

        .macro  second_argument high, low
        mov.w   @(2, r7), r\high
        mov.w   @(4, r7), r\low
        .endm

; `last` is the highest register that the routine clobbers: 3 or less, 4, or more.
        .macro  call name, last
        .if     \last <= 3
        bsr     \name
        .else
        save    \last
        bsr     \name
        restore \last
        .endif
        .endm

        .macro  unary c_name, name, last=6
        .section .text.gcc.\name
        entry   \c_name
        call    \name, \last
        rts
        .endm

        .macro  binary c_name, name, last=6
        .section .text.gcc.\name
        entry   \c_name
        second_argument 2, 3
        call    \name, \last
        rts
        .endm

        binary  ___addsf3, f32_add, 4
        binary  ___subsf3, f32_sub, 4
        binary  ___mulsf3, f32_mul
        binary  ___divsf3, f32_div
        binary  _fmodf, f32_rem
        binary  _fminf, f32_min
        binary  _fmaxf, f32_max
        binary  _powf, f32_pow
        binary  _atan2f, f32_atan2
        unary   ___negsf2, f32_neg, 0
        unary   ___floatsisf, f32_from_i32, 4
        unary   _fabsf, f32_abs, 0
        unary   _floorf, f32_floor
        unary   _ceilf, f32_ceil
        unary   _roundf, f32_round
        unary   _sqrtf, f32_sqrt
        unary   _expf, f32_exp
        unary   _exp2f, f32_exp2
        unary   _logf, f32_ln
        unary   _log2f, f32_log2
        unary   _log10f, f32_log10
        unary   _sinf, f32_sin
        unary   _cosf, f32_cos
        unary   _tanf, f32_tan
        unary   _asinf, f32_asin
        unary   _acosf, f32_acos
        unary   _atanf, f32_atan
        unary   _lrintf, f32_to_i32

; A cast cuts toward zero.
        entry   ___fixsfsi
        entry   ___fixunssfsi
        call    truncate, 6
        rts
truncate:
        bsr     fp_split
        mov.b   r4h, r4h
        bpl     truncated
        negate32 0, 1
truncated:
        rts

; GCC compares the result of each of these with 0 in the way that it wants a compared with b.
; Each gives one int if the routine's answer is true and another if it is false.
        .macro  comparison name, last, if_true, if_false
        call    \name, \last
        mov.w   #\if_false, r0
        mov.b   r1l, r1l
        beq     .Lanswered\@
        mov.w   #\if_true, r0
.Lanswered\@:
        rts
        .endm

        .macro  exchanged_arguments
        move32  0, 1, 2, 3
        second_argument 0, 1
        .endm

        .section .text.gcc.f32_less
        entry   ___ltsf2
        second_argument 2, 3
        comparison f32_less, 4, -1, 1
        entry   ___gtsf2
        exchanged_arguments
        comparison f32_less, 4, 1, -1

        .section .text.gcc.f32_less_equal
        entry   ___lesf2
        second_argument 2, 3
        comparison f32_less_equal, 4, 0, 1
        entry   ___gesf2
        exchanged_arguments
        comparison f32_less_equal, 4, 0, -1

        .section .text.gcc.f32_equal
        entry   ___eqsf2
        entry   ___nesf2
        second_argument 2, 3
        comparison f32_equal, 1, 0, 1
        entry   ___unordsf2
        test_nan
        bcs     have_order
        second_argument 0, 1
        test_nan
have_order:
        mov.w   #0, r0
        addx    #0, r0l
        rts
