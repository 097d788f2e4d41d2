//! Every form of every instruction.

use std::collections::BTreeSet;

use h8_asm::isa::{Bus, Instruction, decode};
use h8_asm::{Address, disassemble};
use peers::binutils;

use crate::{assert_same_bytes, linked};

/// Every operand of a kind. The tables here follow Hitachi's manual, not our own.
fn operands(kind: &str) -> Vec<String> {
    let each = |values: &[&str]| values.iter().map(|value| value.to_string()).collect();
    let words = |pattern: &str| -> Vec<String> {
        (0..8)
            .map(|n| pattern.replace('N', &n.to_string()))
            .collect()
    };
    match kind {
        "" => each(&[""]),
        "rb" => [words("rNh"), words("rNl")].concat(),
        "#8" => each(&["#0", "#1", "#0x7f", "#0x80", "#255", "#-1", "#-128"]),
        "#16" => each(&["#0", "#0x1234", "#0xffff", "#-32768", "#start+2"]),
        "@8" => each(&["@0xff00:8", "@0xff90:8", "@0xffff:8"]),
        "@16" => each(&["@0", "@0x1234:16", "@0xff90", "@start"]),
        "@d" => [words("@(0,rN)"), words("@(-2:16,rN)"), words("@(start,rN)")].concat(),
        "rel" => each(&[".", ".+2", ".+128:8", ".-126"]),
        pattern if pattern.contains('N') => words(pattern),
        literal => each(&[literal]),
    }
}

const FORMS: &[(&str, &str)] = &[
    ("nop sleep rts rte eepmov", ","),
    ("mov.b add.b addx sub.b subx cmp.b and or xor", "rb,rb"),
    ("mov.b add.b addx subx cmp.b and or xor", "#8,rb"),
    ("mov.w add.w sub.w cmp.w", "rN,rN"),
    (
        "mov.w",
        "#16,rN @rN,rN @d,rN @rN+,rN @16,rN rN,@rN rN,@d rN,@-rN rN,@16",
    ),
    (
        "mov.b",
        "@rN,rb @d,rb @rN+,rb @16,rb @8,rb rb,@rN rb,@d rb,@-rN rb,@16 rb,@8",
    ),
    ("push pop", "rN,"),
    ("movfpe", "@16,rb"),
    ("movtpe", "rb,@16"),
    ("adds subs", "#1,rN #2,rN"),
    ("mulxu divxu", "rb,rN"),
    (
        "inc dec daa das neg not shal shar shll shlr rotl rotr rotxl rotxr",
        "rb,",
    ),
    ("bset bclr bnot btst", "rb,rb rb,@rN rb,@8"),
    (
        "bset bclr bnot btst band biand bor bior bxor bixor bld bild bst bist",
        "#N,rb #N,@rN #N,@8",
    ),
    (
        "bra bt brn bf bhi bls bcc bhs bcs blo bne beq bvc bvs bpl bmi bge blt bgt ble bsr",
        "rel,",
    ),
    ("jmp jsr", "@rN, @0x1234, @start, start,"),
    ("ldc andc orc xorc", "#8,ccr"),
    ("ldc", "rb,ccr"),
    ("stc", "ccr,rb"),
];

fn every_form() -> Vec<String> {
    let mut lines = Vec::new();
    for (mnemonics, shapes) in FORMS {
        for shape in shapes.split(' ') {
            let (first, second) = shape.split_once(',').unwrap();
            for mnemonic in mnemonics.split(' ') {
                for a in operands(first) {
                    for b in operands(second) {
                        lines.push(format!(" {mnemonic} {a},{b}").trim_end_matches(',').into());
                    }
                }
            }
        }
    }
    lines
}

#[test]
fn every_form_assembles_to_the_bytes_of_gnu_as() {
    let forms = every_form();
    assert!(forms.len() > 11_000, "{}", forms.len());
    for part in forms.chunks(6_000) {
        let source = format!("start: .space 128\n{}\n .space 128\n", part.join("\n"));
        assert_same_bytes(
            &linked(&source).image().bytes,
            &binutils::build(&source).bytes,
        );
    }
}

/// GNU `ld` makes its own table for `@@symbol`, so the manual is the reference here.
#[test]
fn jumps_through_a_vector_have_the_manuals_bytes() {
    let program = linked("start: jmp @@0\n jsr @@0xfe");
    assert_eq!(program.image().bytes, [0x5b, 0x00, 0x5f, 0xfe]);
}

/// The bytes of each instruction that we decode, with a few values for a second word that is data.
fn every_encoding() -> BTreeSet<Vec<u8>> {
    let mut encodings = BTreeSet::new();
    for first in 0..=u16::MAX {
        let seconds: Vec<u16> = match first >> 8 {
            0x7c..=0x7f if first & 0x8f == 0 || first & 0xff == 0x95 => (0x6000..0x7800).collect(),
            _ => vec![0x598f, 0xfffe],
        };
        for second in seconds {
            let bytes = [first.to_be_bytes(), second.to_be_bytes()].concat();
            if let Some(instruction) = decode(&bytes, Address(0x8000)) {
                encodings.insert(bytes[..instruction.size()].to_vec());
            }
        }
    }
    encodings
}

#[test]
fn whatever_decodes_encodes_to_the_same_bytes() {
    for bytes in every_encoding() {
        let mut again = Vec::new();
        let instruction = decode(&bytes, Address(0x9000)).unwrap();
        instruction.encode(Address(0x9000), &mut again);
        assert_eq!(again, bytes, "{instruction}");
    }
}

/// The mnemonic without its size, then each register, mode sign and number, in one spelling.
fn tokens(text: &str, next: u16, is_short: bool) -> Vec<String> {
    let text = text
        .replace("push    ", "mov ")
        .replace("pop     ", "mov @r7+,");
    let (mnemonic, operands) = text.split_once(' ').unwrap_or((&text, ""));
    let mut tokens = vec![mnemonic.split('.').next().unwrap().to_string()];
    let operands = operands
        .trim()
        .replace(":16", "")
        .replace(":8", "")
        .replace(":24", "");
    if let Some(distance) = operands.strip_prefix('.') {
        let distance: i16 = distance.split(' ').next().unwrap().parse().unwrap();
        tokens.push(next.wrapping_add_signed(distance).to_string());
        return tokens;
    }
    for part in operands.split_terminator(',') {
        let value = part.trim_start_matches(['#', '@', '(']);
        let sign = &part[..part.len() - value.len()];
        let value = value.split(' ').next().unwrap();
        let number = match value.strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok(),
            None => value.parse().ok(),
        };
        let mask = if is_short { 0xff } else { 0xffff };
        let value = number.map_or(value.into(), |number| (number & mask).to_string());
        tokens.push(format!("{sign}{value}"));
    }
    tokens
}

#[test]
fn the_disassembler_agrees_with_objdump_on_every_encoding() {
    // The manual forbids an odd branch distance, and objdump reads a later chip's branch in it.
    let is_odd_branch = |bytes: &[u8]| matches!(bytes[0], 0x40..=0x4f | 0x55) && bytes[1] % 2 == 1;
    let mut encodings = Vec::from_iter(every_encoding());
    encodings.retain(|bytes| !is_odd_branch(bytes));
    assert!(encodings.len() > 55_000, "{}", encodings.len());
    for part in encodings.chunks(15_000) {
        let bytes = part.concat();
        let theirs = binutils::objdump(&bytes, 0x100);
        let ours: Vec<_> = disassemble(&bytes, Address(0x100)).collect();
        for (ours, (address, theirs)) in ours.iter().zip(&theirs) {
            let instruction = ours.instruction.unwrap();
            let mut text = instruction.to_string();
            if text.starts_with("push") {
                text += ",@-r7";
            }
            let (next, is_short) = (address + 2, text.contains(":8"));
            assert_eq!(
                (ours.address.0, tokens(&text, next, is_short)),
                (*address, tokens(theirs, next, is_short)),
                "{ours} / {theirs}"
            );
        }
        assert_eq!(ours.len(), theirs.len());
    }
}

#[test]
fn bytes_that_are_no_instruction_are_shown_as_data() {
    let lines: Vec<String> = disassemble(&[0x01, 0x00, 0x54, 0x70, 0x79], Address(0x8000))
        .map(|line| line.to_string())
        .collect();
    let expected = [
        "8000  01 00        .byte   0x01,0x00",
        "8002  54 70        rts",
        "8004  79           .byte   0x79",
    ];
    assert_eq!(lines, expected);
}

#[test]
fn states_on_chip_are_those_of_the_manual() {
    let manual = [
        ("add.b r0l,r1l", 2),
        ("mov.w #1,r0", 4),
        ("mov.b @r0,r1l", 4),
        ("mov.w @(2,r0),r1", 6),
        ("push r0", 6),
        ("mulxu r0l,r1", 14),
        ("btst #1,@r0", 6),
        ("bset #1,@0xff90:8", 8),
        ("bne start", 4),
        ("bsr start", 6),
        ("jmp @r0", 4),
        ("jmp @start", 6),
        ("jmp @@0", 8),
        ("jsr @r0", 6),
        ("jsr @start", 8),
        ("jsr @@0", 8),
        ("rts", 8),
        ("rte", 10),
    ];
    for (text, states) in manual {
        let program = linked(&format!("start: {text}"));
        let instruction = decode(&program.image().bytes, Address::FIRMWARE).unwrap();
        assert_eq!(
            instruction.states(Bus::OnChip, Bus::OnChip),
            states,
            "{text}"
        );
    }
    let rts: Instruction = Instruction::Rts;
    assert_eq!(rts.states(Bus::External, Bus::External), 3 * 6 + 2);
}
