//! What the analysis finds that routines clobber and how much stack they use.

use h8_asm::effects;

use crate::object;

#[track_caller]
fn assert_effects(source: &str, clobbers: &str, stack_bytes: u16) {
    let found = effects([&object(source)], "f").unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(
        (found.clobbers.to_string().as_str(), found.stack_bytes),
        (clobbers, stack_bytes)
    );
}

#[test]
fn written_registers_are_clobbered_and_compared_ones_are_not() {
    assert_effects("f: rts", "none", 2);
    assert_effects(
        "f: cmp.w r0,r1\n btst #1,r2l\n inc r3h\n mov.b @r4+,r5l\n rts",
        "r3h,r4,r5l",
        2,
    );
    assert_effects("f: eepmov\n rts", "r4l,r5,r6", 2);
}

#[test]
fn a_register_that_is_restored_on_every_path_is_not_clobbered() {
    assert_effects("f: push r4\n1: dec r4l\n bne 1b\n pop r4\n rts", "none", 4);
    assert_effects("f: mov.w r4,r0\n inc r4l\n mov.w r0,r4\n rts", "r0", 2);
    assert_effects("f: push r4\n push r5\n pop r4\n pop r5\n rts", "r4,r5", 6);
    assert_effects(
        "f: push r4\n inc r4l\n beq 1f\n pop r4\n rts\n1: adds #2,r7\n rts",
        "r4l",
        4,
    );
}

#[test]
fn a_saved_register_that_is_overwritten_on_the_stack_is_clobbered() {
    assert_effects("f: push r4\n mov.b r0l,@(1,r7)\n pop r4\n rts", "r4l", 4);
    assert_effects("f: push r4\n bset #0,@r7\n pop r4\n rts", "r4h", 4);
    assert_effects(
        "f: push r4\n bsr g\n pop r4\n rts\ng: mov.w r0,@(2,r7)\n rts",
        "r4",
        6,
    );
}

#[test]
fn frames_are_followed() {
    let source =
        "f: push r6\n mov.w r7,r6\n mov.w #20,r0\n sub.w r0,r7\n mov.w r6,r7\n pop r6\n rts";
    assert_effects(source, "r0", 24);
}

#[test]
fn calls_and_tail_calls_add_their_effects() {
    let source = "f: push r1\n bsr g\n pop r1\n jmp @h
        g: push r2\n not r1l\n not r0l\n pop r2\n rts
        h: not r3l\n rts";
    assert_effects(source, "r0l,r3l", 8);
}

#[test]
fn a_helper_may_return_for_its_caller() {
    let source = "f: push r4\n bsr g\n not r0l\n pop r4\n rts
        g: not r4l\n beq 1f\n adds #2,r7\n pop r4\n not r1l\n1: rts";
    assert_effects(source, "r0l,r1l", 6);
}

#[test]
fn declarations_stand_in_for_what_cannot_be_seen() {
    let switch = ";! clobbers r0,r1l stack 18\nswitch: mov.w @0x9000,r7\n rts\n";
    assert_effects(&format!("{switch}f: bsr switch\n rts"), "r0,r1l", 20);
    assert_effects(&format!("{switch}f: bra switch"), "r0,r1l", 18);
    assert_effects(
        "f: nop\n;! clobbers all stack 6\n jsr @r0\n rts",
        "r0,r1,r2,r3,r4,r5,r6",
        8,
    );
    assert_effects(
        "f: nop\n;! targets a,b\n jmp @r0\na: inc r1l\nb: inc r2l\n rts",
        "r1l,r2l",
        2,
    );
    assert_effects(
        "f: beq stop\n rts\n;! noreturn\nstop: mov.w #0,r7",
        "none",
        2,
    );
}

#[test]
fn code_that_cannot_be_followed_is_refused_with_the_reason() {
    let cases = [
        ("f: jmp @r0", ";! targets"),
        ("f: bsr f\n rts", "calls itself"),
        ("f: push r0\n bra f", "in a loop"),
        ("f: push r0\n rts", "still on the stack"),
        ("f: pop r0\n rts", "more off the stack"),
        ("f: mov.w r0,r7\n rts", "r7 gets a value"),
        ("f: nop", "past the end"),
        ("f: bsr g\n rts", "`g` is not defined"),
    ];
    for (source, expected) in cases {
        let message = effects([&object(source)], "f").unwrap_err().to_string();
        assert!(message.contains(expected), "{source}: {message}");
    }
}
