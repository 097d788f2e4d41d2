//! The instruction set, against wide arithmetic on the host and Hitachi's table of states.

use std::collections::BTreeSet;

use simulator::{Address, Bare, Cause, States};

use crate::support::image;

const START: Address = Address::FIRMWARE;
const ON_CHIP: Address = Address(0xFDC0);
const H: u8 = 0x20;
const N: u8 = 8;
const Z: u8 = 4;
const V: u8 = 2;
const C: u8 = 1;

fn routine(body: &str) -> Bare {
    let mut bare = Bare::new();
    bare.load(START, &image(&format!("{body}\nrts")).bytes);
    bare
}

/// Runs it with r0, r1 and the flags set, and returns r0 and the flags.
fn run(bare: &mut Bare, r0: u16, r1: u16, ccr: u8) -> (u16, u8) {
    bare.set_pair(0, u32::from(r0) << 16 | u32::from(r1));
    bare.set_ccr(ccr);
    bare.call(START).unwrap();
    (bare.register(0), bare.registers().ccr)
}

fn flag(bit: u8, set: bool) -> u8 {
    bit * u8::from(set)
}

/// The result and flags of `a + sign * (b + carry)` in `bits` bits, by the manual's definitions.
fn arithmetic(bits: u32, a: i32, sign: i32, b: i32, carry: i32) -> (u16, u8) {
    let (size, low) = (1 << bits, 1 << (bits - 4));
    let signed = |x: i32| (x + size / 2) % size - size / 2;
    let whole = a + sign * (b + carry);
    let result = whole.rem_euclid(size);
    let flags = flag(H, !(0..low).contains(&(a % low + sign * (b % low + carry))))
        | flag(N, signed(result) < 0)
        | flag(Z, result == 0)
        | flag(V, signed(a) + sign * (signed(b) + carry) != signed(result))
        | flag(C, whole != result);
    (result as u16, flags)
}

#[test]
fn byte_arithmetic_is_right_for_all_operands() {
    for (name, sign, extended) in [
        ("add.b", 1, false),
        ("addx", 1, true),
        ("sub.b", -1, false),
        ("subx", -1, true),
        ("cmp.b", -1, false),
    ] {
        let mut bare = routine(&format!("{name} r1l,r0l"));
        for ([a, b], before) in
            (0..=u16::MAX).flat_map(|n| [0, Z, C, Z | C].map(|f| (n.to_be_bytes(), f)))
        {
            let carry = i32::from(extended && before & C != 0);
            let (mut result, mut flags) = arithmetic(8, a.into(), sign, b.into(), carry);
            if extended {
                flags &= before | !Z;
            }
            if name == "cmp.b" {
                result = a.into();
            }
            let found = run(&mut bare, a.into(), b.into(), before);
            assert_eq!(found, (result, flags), "{name} {b},{a} with {before}");
        }
    }
}

#[test]
fn word_arithmetic_is_right() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut operand = || match rng.bool() {
        true => rng.u16(..),
        false => (rng.u16(..) & 0xF000).wrapping_add_signed(rng.i16(-1..=1)),
    };
    for (name, sign) in [("add.w", 1), ("sub.w", -1), ("cmp.w", -1)] {
        let mut bare = routine(&format!("{name} r1,r0"));
        for _ in 0..20_000 {
            let (a, b) = (operand(), operand());
            let (result, flags) = arithmetic(16, a.into(), sign, b.into(), 0);
            let expected = (if name == "cmp.w" { a } else { result }, flags);
            assert_eq!(run(&mut bare, a, b, 0x2F), expected, "{name} {b},{a}");
        }
    }
}

#[test]
fn one_operand_instructions_set_the_flags_in_the_manual() {
    /// From the value and the carry: the result, V and C.
    type Model = fn(u8, bool) -> (u8, bool, bool);
    let models: [(&str, Model); 11] = [
        ("shll", |x, _| (x << 1, false, x > 127)),
        ("shal", |x, _| (x << 1, (64..192).contains(&x), x > 127)),
        ("shlr", |x, _| (x / 2, false, x % 2 == 1)),
        ("shar", |x, _| ((x as i8 >> 1) as u8, false, x % 2 == 1)),
        ("rotl", |x, _| (x.rotate_left(1), false, x > 127)),
        ("rotr", |x, _| (x.rotate_right(1), false, x % 2 == 1)),
        ("rotxl", |x, c| (x << 1 | u8::from(c), false, x > 127)),
        ("rotxr", |x, c| {
            (x / 2 + 128 * u8::from(c), false, x % 2 == 1)
        }),
        ("inc", |x, c| (x.wrapping_add(1), x == 127, c)),
        ("dec", |x, c| (x.wrapping_sub(1), x == 128, c)),
        ("not", |x, c| (!x, false, c)),
    ];
    for (name, model) in models {
        let mut bare = routine(&format!("{name} r0l"));
        for (x, before) in (0..=255).flat_map(|x| [(x, 0), (x, 0x2F)]) {
            let (y, v, c) = model(x, before != 0);
            let flags = before & H | flag(N, y > 127) | flag(Z, y == 0) | flag(V, v) | flag(C, c);
            let found = run(&mut bare, x.into(), 0, before);
            assert_eq!(found, (y.into(), flags), "{name} {x}");
        }
    }
    let mut neg = routine("neg r0l");
    for x in 0..=255 {
        assert_eq!(run(&mut neg, x, 0, 0), arithmetic(8, 0, -1, x.into(), 0));
    }
}

#[test]
fn decimal_adjustment_gives_decimal_sums() {
    let bcd = |n: i32| (n / 10 * 16 + n % 10) as u16;
    for (body, sign) in [
        ("add.b r1l,r0l\ndaa r0l", 1),
        ("sub.b r1l,r0l\ndas r0l", -1),
    ] {
        let mut bare = routine(body);
        for (a, b) in (0..10_000).map(|n| (n / 100, n % 100)) {
            let whole = a + sign * b;
            let (result, flags) = run(&mut bare, bcd(a), bcd(b), 0);
            let expected = (bcd(whole.rem_euclid(100)), !(0..100).contains(&whole));
            assert_eq!((result, flags & C != 0), expected, "{a} {sign} {b}");
        }
    }
}

#[test]
fn branches_follow_comparisons() {
    type Condition = fn(u8, u8) -> bool;
    let conditions: [(&str, Condition); 16] = [
        ("bra", |_, _| true),
        ("brn", |_, _| false),
        ("bhi", |a, b| a > b),
        ("bls", |a, b| a <= b),
        ("bcc", |a, b| a >= b),
        ("bcs", |a, b| a < b),
        ("bne", |a, b| a != b),
        ("beq", |a, b| a == b),
        ("bvc", |a, b| (a as i8).checked_sub(b as i8).is_some()),
        ("bvs", |a, b| (a as i8).checked_sub(b as i8).is_none()),
        ("bpl", |a, b| a.wrapping_sub(b) < 128),
        ("bmi", |a, b| a.wrapping_sub(b) >= 128),
        ("bge", |a, b| a as i8 >= b as i8),
        ("blt", |a, b| (a as i8) < b as i8),
        ("bgt", |a, b| a as i8 > b as i8),
        ("ble", |a, b| a as i8 <= b as i8),
    ];
    for (name, holds) in conditions {
        let mut bare = routine(&format!("cmp.b r1l,r0l\n{name} 1f\nrts\n1: inc r0h"));
        for [a, b] in (0..=u16::MAX).map(u16::to_be_bytes) {
            let taken = run(&mut bare, a.into(), b.into(), 0).0 > 255;
            assert_eq!(taken, holds(a, b), "{name} after {a} - {b}");
        }
    }
}

#[test]
fn bit_instructions_work_alike_on_registers_and_memory() {
    /// From the bit and the carry: the new bit and carry.
    type Model = fn(bool, bool) -> (bool, bool);
    let models: [(&str, Model); 17] = [
        ("bset #5", |_, c| (true, c)),
        ("bset r1l", |_, c| (true, c)),
        ("bclr #5", |_, c| (false, c)),
        ("bclr r1l", |_, c| (false, c)),
        ("bnot #5", |b, c| (!b, c)),
        ("bnot r1l", |b, c| (!b, c)),
        ("btst r1l", |b, c| (b, c)),
        ("bst #5", |_, c| (c, c)),
        ("bist #5", |_, c| (!c, c)),
        ("bld #5", |b, _| (b, b)),
        ("bild #5", |b, _| (b, !b)),
        ("band #5", |b, c| (b, c & b)),
        ("biand #5", |b, c| (b, c & !b)),
        ("bor #5", |b, c| (b, c | b)),
        ("bior #5", |b, c| (b, c | !b)),
        ("bxor #5", |b, c| (b, c ^ b)),
        ("bixor #5", |b, c| (b, c ^ !b)),
    ];
    let byte = |bit: bool| 0x91 | u16::from(bit) << 5;
    for (name, model) in models {
        let in_memory =
            |place| format!("mov.w #0xff10,r2\nmov.b r0l,@r2\n{name},{place}\nmov.b @r2,r0l");
        for body in [
            format!("{name},r0l"),
            in_memory("@r2"),
            in_memory("@0x10:8"),
        ] {
            let mut bare = routine(&body);
            for (bit, carry) in [(false, false), (false, true), (true, false), (true, true)] {
                let (result, flags) = run(&mut bare, byte(bit), 8 + 5, carry.into());
                let (bit, carry) = model(bit, carry);
                assert_eq!((result, flags & C != 0), (byte(bit), carry), "{body}");
            }
        }
    }
}

/// An instruction, then from the manual's table: its fetches (I), its other word accesses (J, K, M),
/// its byte accesses (L) and its internal states (N).
const STATES: [(&str, [u64; 4]); 25] = [
    ("nop", [1, 0, 0, 0]),
    ("add.w r0,r0", [1, 0, 0, 0]),
    ("mov.w #1,r0", [2, 0, 0, 0]),
    ("andc #0xff,ccr", [1, 0, 0, 0]),
    ("mulxu r0l,r0", [1, 0, 0, 12]),
    ("divxu r5h,r0", [1, 0, 0, 12]),
    ("mov.b @r5,r0l", [1, 0, 1, 0]),
    ("mov.b @(2,r5),r0l", [2, 0, 1, 0]),
    ("mov.b @r5+,r0l", [1, 0, 1, 2]),
    ("mov.b r0l,@-r5", [1, 0, 1, 2]),
    ("mov.b r0l,@DATA:16", [2, 0, 1, 0]),
    ("mov.w @r5,r0", [1, 1, 0, 0]),
    ("mov.w r0,@(2,r5)", [2, 1, 0, 0]),
    ("mov.w @DATA:16,r0", [2, 1, 0, 0]),
    ("mov.w @r5+,r0", [1, 1, 0, 2]),
    ("mov.w r0,@-r5", [1, 1, 0, 2]),
    ("btst #1,@r5", [2, 0, 1, 0]),
    ("bset #1,@r5", [2, 0, 2, 0]),
    ("beq 1f\n1:", [2, 0, 0, 0]),
    ("bne 1f\n1:", [2, 0, 0, 0]),
    ("jmp @HERE+4", [2, 0, 0, 2]),
    ("jmp @r3", [2, 0, 0, 0]),
    // A call of the routine's own rts, which then runs twice.
    ("bsr 1f\n1:", [2 + 2, 1 + 1, 0, 2]),
    ("jsr @HERE+4", [2 + 2, 1 + 1, 0, 2 + 2]),
    ("eepmov", [2, 0, 2 * 3 + 2, 1]),
];

#[test]
fn states_are_those_of_the_manual_in_both_kinds_of_ram() {
    for (code, word, byte) in [(START, 6, 3), (ON_CHIP, 2, 2)] {
        let data = code.0 + 0x40;
        let time = |instruction: &str| {
            let source = format!("HERE = {}\nDATA = {data}\n{instruction}\nrts", code.0);
            let mut bare = Bare::new();
            bare.load(code, &image(&source).bytes);
            for (number, value) in [
                (3, code.0 + 2),
                (4, 3),
                (5, data),
                (6, data),
                (7, data + 64),
            ] {
                bare.set_register(number, value);
            }
            bare.call(code).unwrap().0
        };
        let frame = time("");
        assert_eq!(frame, (12 + word + 2) + (3 * word + 2), "jsr and rts");
        for (instruction, [fetches, words, bytes, internal]) in STATES {
            let expected = (fetches + words) * word + bytes * byte + internal;
            assert_eq!(
                time(instruction) - frame,
                expected,
                "{instruction} at {code}"
            );
        }
    }
}

#[test]
fn it_takes_as_legal_the_same_words_as_the_assembler() {
    // The second words make memory bit instructions, `eepmov`, and absolute addresses in RAM.
    let seconds = [0x7000u16, 0x7700, 0x6380, 0x6780, 0x7380, 0x598F, 0x7001];
    let mut bare = Bare::new();
    bare.set_limit(States(21));
    let mut disputed = BTreeSet::new();
    for first in 0..=u16::MAX {
        let has_second_opcode = (0x7B..=0x7F).contains(&(first >> 8));
        for second in &seconds[..if has_second_opcode { seconds.len() } else { 1 }] {
            let bytes = [first.to_be_bytes(), second.to_be_bytes()].concat();
            bare.load(START, &bytes);
            bare.set_register(7, Bare::STACK_TOP.0);
            let cause = bare.call(START).err().map(|fault| fault.cause);
            let legal = cause != Some(Cause::IllegalInstruction(first));
            if legal != h8_asm::isa::decode(&bytes, START).is_some() {
                disputed.insert(first >> 4);
            }
        }
    }
    // GNU's form of jmp and jsr to a high address; and movfpe and movtpe, which the H8/3292 lacks.
    assert_eq!(Vec::from_iter(disputed), [0x5AF, 0x5EF, 0x6A4, 0x6AC]);
}

#[test]
fn a_word_access_ignores_address_bit_0() {
    let mut bare = routine("mov.w r1,@0x9001\nmov.w @0x9000,r0");
    assert_eq!(run(&mut bare, 0, 0x1234, 0).0, 0x1234);
}

#[test]
fn code_that_has_run_can_be_overwritten() {
    let mut bare = routine("1: mov.w #1,r0\nmov.w r1,@(1b + 2)");
    assert_eq!(run(&mut bare, 0, 7, 0).0, 1);
    assert_eq!(run(&mut bare, 0, 8, 0).0, 7);
    assert_eq!(run(&mut bare, 0, 9, 0).0, 8);
}

#[test]
fn faults_name_the_instruction_and_the_cause() {
    let cases = [
        (".word 0x0100", Cause::IllegalInstruction(0x0100)),
        ("mov.b @0x5000,r0l", Cause::NoMemory(Address(0x5000))),
        ("mov.w r0,@0xfc00", Cause::NoMemory(Address(0xFC00))),
        ("mov.b r0l,@2:16", Cause::WriteToRom(Address(2))),
        ("divxu r0h,r0", Cause::DivisionOverflow),
        ("beq 1f\n1:", Cause::ZeroFlagAfterAddx),
    ];
    for (instruction, cause) in cases {
        let set_up = "mov.w #0x0100,r0\naddx r0l,r0l";
        let fault = routine(&format!("{set_up}\n{instruction}"))
            .call(START)
            .unwrap_err();
        assert_eq!((fault.at, fault.cause), (Address(0x8006), cause));
        assert!(fault.to_string().contains("8006"));
    }
    let mut endless = routine("1: bra 1b");
    endless.set_limit(States(1000));
    let cause = endless.call(START).unwrap_err().cause;
    assert_eq!(cause, Cause::NeverReturned(States(1000)));
}

#[test]
fn the_profile_accounts_for_every_state() {
    let mut bare = routine("mov.b #10,r0l\n1: push r0\npop r0\ndec r0l\nbne 1b");
    let plain = bare.call(START).unwrap();
    bare.start_profile();
    assert_eq!(bare.call(START).unwrap(), plain);
    let profile = bare.profile().unwrap();
    let push = profile.at(Address(0x8002));
    assert_eq!((push.runs, push.states), (10, States(140)));
    assert_eq!(profile.iter().count(), 6);
    let jsr = States(20);
    assert_eq!(profile.states_in(START..Address(0x9000)) + jsr, plain);
    assert_eq!(bare.stack_bytes(), Some(4));
}
