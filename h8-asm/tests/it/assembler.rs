//! Directives, macros, expressions and messages.

use h8_asm::{LinkOptions, Options, assemble, link};
use peers::binutils;

use crate::{assert_same_bytes, linked};

#[track_caller]
fn assert_like_gnu(source: &str) {
    let source = format!("start:\n{source}\n .balign 2\n");
    assert_same_bytes(
        &linked(&source).image().bytes,
        &binutils::build(&source).bytes,
    );
}

#[test]
fn data_directives_equal_gnu() {
    assert_like_gnu(
        r#"
        .byte 1, -1, 'a', '\n', ';', ',', 0b101, 017, 0XfF
        .ascii "a;b,c\t\"\\\101", "second"  ; a comment
        .asciz "zero"
        .balign 2
        .word 0x1234, -2, start, later+2, later-start
        .long 0x12345678, -1, later
        .short 7 /* inside */ , 8
        /* over
           lines */
        .int 9
        .float 1.5, -0.1
        .space 3
        .space 3, 0xaa
        .fill 2, 2, 0x1234
# a comment in the first column
later:  .word .
        "#,
    );
}

#[test]
fn random_expressions_equal_gnu() {
    fn expression(random: &mut fastrand::Rng, depth: u32) -> String {
        const OPERATORS: [&str; 14] = [
            "+", "-", "*", "|", "&", "^", "==", "<", ">", "<=", ">=", "&&", "||", "<>",
        ];
        if depth == 0 {
            return random.u32(..300).to_string();
        }
        let inner = expression(random, depth - 1);
        match random.u32(..8) {
            0 => format!("{}({inner})", random.choice(["-", "~", "!"]).unwrap()),
            1 => format!("({inner})"),
            2 => {
                let operator = random.choice(["/", "%", "<<", ">>"]).unwrap();
                format!("({inner}{operator}{})", random.u32(1..9))
            }
            _ => {
                let operator = random.choice(OPERATORS).unwrap();
                format!("{inner} {operator} {}", expression(random, depth - 1))
            }
        }
    }
    let mut random = fastrand::Rng::with_seed(1);
    let lines = (0..2_000).map(|_| format!(" .word ({}) & 0xffff\n", expression(&mut random, 3)));
    assert_like_gnu(&lines.collect::<String>());
}

#[test]
fn macros_repeats_and_conditions_equal_gnu() {
    assert_like_gnu(
        r"
        .macro shift high, low, times=2
        .rept \times
        shlr \high
        rotxr \low
        .endr
        .endm
        .macro count from
        .byte \from
        .if \from == 0
        .exitm
        .endif
        count (\from-1)
        .endm
        .macro spin name, register
spin_\name\()_here:
again\@: dec \register\()l
        bne again\@
        .endm
        shift r0h, r0l
        SHIFT r1h r1l 3
        shift low=r2l, high=r2h
        count 3
        spin one, r0
        spin two, r1
        .word spin_two_here
        .irp register, r0, r1, r2
        push \register
        .endr
        .irpc digit, 123
        .byte \digit, 0
        .endr
        .set n, 0
        .rept 4
        .set n, n + 1
        .if n == 1
        .word 10
        .elseif n == 2
        .ifdef nothing
        .word 20
        .else
        .word 21
        .endif
        .else
        .word n * 100
        .endif
        .endr
        .ifc a,a
        nop
        .endif
        .ifndef n
        not an instruction
        .endif
        ",
    );
}

#[test]
fn labels_and_constants_equal_gnu() {
    assert_like_gnu(
        r"
        .equ bit, 3
1:      bra 1f
1:      bra 1b
        bne 2f
        bra 1b
2: 3:   MOV.W #table, R0
        mov.b #later, r1l
        mov @(size,sp), r1
        and.b #~0x40, r0l
        bset #bit, r0l
table:  .word 1, 2, 3
size = . - table
        .if size <> 6
        .err
        .endif
        .equ later, 5
        .equ second, table + 2
        .word second
        ",
    );
}

#[test]
fn defines_and_includes_come_from_the_options() {
    let options = Options::default()
        .define("MOTORS", 3)
        .include("ports.s", ".equ LATCH, 0xf000");
    let source = ".include \"ports.s\"\nstart: .word LATCH + MOTORS";
    let object = assemble("main.s", source, &options).unwrap();
    let program = link([&object], &LinkOptions::with_roots(["start"])).unwrap();
    assert_eq!(program.image().bytes, [0xf0, 0x03]);
}

#[test]
fn each_mistake_is_named_with_its_line() {
    let cases = [
        ("frob r0", "`frob` is not an instruction"),
        ("mov.w r0l,r1l", "does not work with `r0l,r1l`"),
        ("add.w #1,r0", "load the constant into a register"),
        ("bset #1,@0xff90", "@address:8"),
        ("bset #8,r0l", "0 to 7"),
        ("mov.b #256,r0l", "256 does not fit in 8 bits"),
        ("mov.b @0x8000:8,r0l", "reaches only 0xff00"),
        ("mov.w @-r0,r1", "does not work"),
        ("mov.w #1/0,r0", "divides by zero"),
        ("mov.w #(1,r0", "`)` is missing"),
        ("mov.w #09,r0", "octal"),
        ("bra 1b", "no label `1:` before"),
        ("bra 1f", "no label `1:` after"),
        ("first: nop", "`first` is defined twice"),
        (".space later", "must be known here"),
        (".section .code", "must begin with .text"),
        (".include \"Cargo.toml\"", "there is no file"),
        (".if 1", ".endif is missing"),
        (".rept 2", ".endr is missing"),
        (".endm", "nothing to end"),
        (".ascii \"open", "double quotes"),
        (".org 1", "not a directive"),
        (";! clobber r0", "must be followed by"),
        ("/* open", "lacks its `*/`"),
    ];
    for (line, expected) in cases {
        let error = assemble("t.s", &format!("first: nop\n{line}"), &Options::default());
        let message = error.unwrap_err().to_string();
        assert!(message.starts_with("t.s:2: "), "{message}");
        assert!(message.contains(expected), "{line}: {message}");
    }
}

#[test]
fn all_mistakes_are_reported_at_once() {
    let source = "frob\n.byte 1\nnop\n.bss\n.byte 1";
    let error = assemble("t.s", source, &Options::default()).unwrap_err();
    let lines: Vec<usize> = error.mistakes.iter().map(|mistake| mistake.line).collect();
    assert_eq!(lines, [1, 3, 5]);
}
