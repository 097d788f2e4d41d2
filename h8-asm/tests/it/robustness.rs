//! Any text ends, soon, in a program or a message.

use h8_asm::{LinkOptions, Options, assemble, effects, link};

#[test]
fn sources_that_would_expand_for_ever_are_refused() {
    let deep_parentheses = format!(".word {}1", "(".repeat(100_000));
    let cases = [
        (".macro m\n m\n.endm\n m", "nested more than 64 deep"),
        (".include \"self\"", "nested more than 64 deep"),
        (".rept 1<<60\n.endr", "expands to more than 4 MB"),
        (
            ".rept 9999\n.rept 9999\n nop\n.endr\n.endr",
            "expands to more than 4 MB",
        ),
        (
            ".rept 9999\n.space 60000,1\n.endr",
            "expands to more than 4 MB",
        ),
        (".macro m a\n m \\a\\a\\a\\a\n.endm\n m x", "a line expands"),
        (".set a, x*x\n.rept 99\n.set a, a*a\n.endr", "256 terms"),
        (".space 1<<40", "is not between"),
        (&deep_parentheses, "256 terms"),
    ];
    let options = Options::default().include("self", ".include \"self\"");
    for (source, expected) in cases {
        let message = assemble("t.s", source, &options).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn mutated_sources_never_panic() {
    const LINES: [&str; 24] = [
        "a: push r0",
        "pop r0",
        "1: bne 1b",
        "bsr b",
        "b: rts",
        "jmp @a",
        "mov.w #a-b,r0",
        "mov.b @(2:16,r7),r1l",
        "bset #1,@0xff90:8",
        ".equ c, a+2",
        ".word c, ., 'x'",
        ".ascii \"a\\n\"",
        ".balign 4",
        ".macro m x=1\n.word \\x\n.endm\n m 2",
        ".rept 2\n nop\n.endr",
        ".if 1\n nop\n.else\n rts\n.endif",
        ".irp r,r0,r1\n push \\r\n.endr",
        ".section .onchip.x",
        ".data",
        ";! clobbers r0 stack 4",
        ";! targets a",
        "adds #2,r7",
        ".space 200",
        "/* c */ rts",
    ];
    const PIECES: [&str; 20] = [
        "\"",
        "'",
        "\\",
        "(",
        ")",
        ",",
        ":",
        "#",
        "@",
        ".",
        "é",
        "\n",
        " ",
        "-",
        "<<",
        "=",
        ";",
        "0x",
        "9223372036854775807",
        "/0",
    ];
    let mut random = fastrand::Rng::with_seed(4);
    let mut programs = 0;
    for _ in 0..20_000 {
        let lines = (0..random.usize(1..6)).map(|_| random.choice(LINES).unwrap());
        let mut source = format!("start:\n{}\n", lines.collect::<Vec<_>>().join("\n"));
        for _ in 0..random.usize(..3) {
            let at = source.floor_char_boundary(random.usize(7..source.len()));
            let end = source.ceil_char_boundary(at + random.usize(..2));
            source.replace_range(at..end, random.choice(PIECES).unwrap());
        }
        let Ok(object) = assemble("t.s", &source, &Options::default()) else {
            continue;
        };
        let _ = effects([&object], "start");
        if let Ok(program) = link([&object], &LinkOptions::with_roots(["start"])) {
            let texts = [
                program.assembly(),
                program.listing(|_| String::new()),
                program.map(),
            ];
            programs += usize::from(texts.iter().all(|text| !text.is_empty()));
        }
    }
    assert!(
        programs > 2_000,
        "only {programs} sources got as far as linking"
    );
}
