//! Reach, layout, relaxation and the linker's texts.

use h8_asm::isa::{Condition, Instruction, Target};
use h8_asm::{
    Address, Expr, Item, LinkError, LinkOptions, Linked, Object, Origin, Section, disassemble,
    link, reached,
};

use crate::{assert_flat_assembly_agrees, linked, object};

fn try_link(sources: &[&str]) -> Result<Linked, LinkError> {
    let objects: Vec<Object> = sources.iter().map(|source| object(source)).collect();
    link(&objects, &LinkOptions::with_roots(["start"]))
}

fn address(program: &Linked, symbol: &str) -> u16 {
    program.symbol(symbol).expect(symbol).0
}

const EVERY_KIND: &str = "
        .section .text.start
start:  bsr fast
        bsr hot
        jsr @0x9000
        jsr @start-2
        bra start+128
        .word start-2
        mov.w #counted, r0
        mov.w #zeroed, r1
        mov.w #stack, r7
        mov.w #scratch, r2
        mov.w #__onchip_load, r3
        mov.w #__image_checksum, r4
        mov.b #table >> 8, r5h
        rts
        .section .text.unused
unused: bsr missing
        .section .onchip.fast
fast:   dec r0l
        bne fast
        beq hot
        bmi start
        rts
        .section .text.hot
hot:    mov.w @(table,r0), r0
        rts
        .section .rodata.table
        .balign 16
table:  .word fast, counted
        .byte 1
        .section .data.counted
counted: .word 0x1234, hot
        .section .bss.zeroed
zeroed: .space 3
        .section .noinit.stack
        .space 100
stack:
        .section .onchip_noinit.scratch
scratch: .space 6
";

fn every_kind() -> Linked {
    let options = LinkOptions {
        onchip: vec![".text.hot".into()],
        ..LinkOptions::with_roots(["start"])
    };
    link([&object(EVERY_KIND)], &options).unwrap()
}

#[test]
fn each_kind_of_section_goes_to_its_region() {
    let program = every_kind();
    let at = |symbol| address(&program, symbol);
    assert_eq!(
        (at("start"), at("fast"), at("hot")),
        (0x8000, 0xfdc0, 0xfdce)
    );
    assert_eq!(
        (at("stack"), at("zeroed"), at("counted")),
        (0xf000, 0xef98, 0xef94)
    );
    assert_eq!(at("scratch"), 0xff80 - 6);
    assert_eq!(at("table") % 16, 0);
    assert_eq!((at("__data_start"), at("__data_end")), (0xef94, 0xef98));
    assert_eq!((at("__bss_start"), at("__bss_end")), (0xef98, 0xef9c));
    assert_eq!((at("__onchip_start"), at("__onchip_end")), (0xfdc0, 0xfdd4));
    assert_eq!(usize::from(at("__image_end")), program.image().end());
    let stored = |symbol| program.image().bytes_from(Address(at(symbol)));
    assert_eq!(stored("__data_load")[..4], [0x12, 0x34, 0xfd, 0xce]);
    assert_eq!(stored("__onchip_load")[..4], [0x1a, 0x08, 0x46, 0xfc]);
    assert_eq!(program.usage().onchip_bytes, 20 + 6);
    assert_eq!(program.symbol("unused"), None);
}

#[test]
fn flat_assembly_with_on_chip_code_and_data_equals_gnu() {
    assert_flat_assembly_agrees(&every_kind());
}

#[test]
fn the_map_gives_each_section_with_its_size() {
    let map = every_kind().map();
    let row = map.lines().find(|line| line.contains(".text.hot")).unwrap();
    let columns: Vec<&str> = row.split_whitespace().collect();
    assert_eq!((columns[0], columns[2]), ("FDCE", "6"));
}

#[test]
fn a_branch_is_short_exactly_as_far_as_it_reaches() {
    let size = |source: &str| linked(source).image().bytes.len();
    assert_eq!(size("start: beq end\n .space 126\nend:"), 128);
    assert_eq!(size("start: beq end\n .space 128\nend:"), 134);
    assert_eq!(size("start: .space 126\n bra start"), 128);
    assert_eq!(size("start: .space 128\n bra start"), 132);
    assert_eq!(size("start: .space 128\n bsr start"), 132);
}

/// Where the branch at `from` goes when it is taken, and under what condition.
fn branch_at(program: &Linked, from: Address) -> (Condition, u16) {
    let mut code = disassemble(program.image().bytes_from(from), from);
    let mut next = || code.next().and_then(|line| line.instruction);
    match (next(), next()) {
        (Some(Instruction::Jmp(Target::Absolute(to))), _) => (Condition::Always, to),
        (Some(Instruction::Branch(skip, over)), Some(Instruction::Jmp(Target::Absolute(to))))
            if over == from.0 + 6 =>
        {
            (skip.opposite(), to)
        }
        (Some(Instruction::Branch(condition, to)), _) => (condition, to),
        other => panic!("{other:?} at {from}"),
    }
}

#[test]
fn random_branches_all_arrive_and_equal_gnu() {
    let mut random = fastrand::Rng::with_seed(2);
    let count = 1_500;
    let branches: Vec<(Condition, usize)> = (0..count)
        .map(|index: usize| {
            let target = (index + random.usize(..80))
                .saturating_sub(40)
                .min(count - 1);
            (*random.choice(Condition::ALL).unwrap(), target)
        })
        .collect();
    let mut source = String::from("start:\n");
    for (index, (condition, target)) in branches.iter().enumerate() {
        source += &format!("at{index}: {} at{target}\n nop\n", condition.mnemonic());
    }
    let program = linked(&source);
    for (index, &(condition, target)) in branches.iter().enumerate() {
        let from = Address(address(&program, &format!("at{index}")));
        let to = address(&program, &format!("at{target}"));
        assert_eq!(branch_at(&program, from), (condition, to));
    }
    assert!(program.image().bytes.len() > 4 * count + 100);
    assert_eq!(
        object(&source).sections[0].size(),
        program.image().bytes.len()
    );
    assert_flat_assembly_agrees(&program);
}

#[test]
fn a_long_chain_of_branches_that_push_each_other_out_of_reach_settles() {
    let mut source = String::from("start:\n");
    for index in 0..200 {
        source += &format!("from{index}: beq to{index}\nto{}: .space 124\n", index - 1)
            .replace("-1", "_");
    }
    source += " .space 200\nto199: rts";
    let program = linked(&source);
    for index in 0..200 {
        let from = Address(address(&program, &format!("from{index}")));
        let to = address(&program, &format!("to{index}"));
        assert_eq!(branch_at(&program, from), (Condition::Eq, to));
    }
}

#[test]
fn labels_are_private_unless_global() {
    let first = "start: bsr helper\nloop: bra loop";
    let second = ".global helper\nhelper: nop\nloop: bra loop";
    let program = try_link(&[first, second]).unwrap();
    assert_eq!(
        program.image().bytes,
        [0x55, 2, 0x40, 0xfe, 0, 0, 0x40, 0xfe]
    );
    assert_eq!(program.symbol("loop"), None);
    assert_flat_assembly_agrees(&program);

    let message = try_link(&[first, "helper: rts"]).unwrap_err().to_string();
    assert_eq!(message, "test.s, after `start`: `helper` is not defined");
    assert!(matches!(
        try_link(&[first, second, second]),
        Err(LinkError::Duplicate { .. })
    ));
}

#[test]
fn keep_and_targets_hold_sections_that_nothing_else_names() {
    let source = "start:\n;! keep text\n;! targets a\n jmp @r0
        .section .text.a\na: rts
        .section .text.b\nb: rts
        .section .rodata.text\ntext: .byte 1";
    let objects = [object(source)];
    let kept = reached(&objects, &["start"]).unwrap();
    let names: Vec<&str> = kept.iter().map(|section| section.name.as_str()).collect();
    assert_eq!(names, [".text", ".text.a", ".rodata.text"]);
}

#[test]
fn an_edit_to_the_last_object_moves_nothing_else() {
    let library = "start: bsr main\n bsr fast\n .word value, __onchip_load, __data_load
        .section .onchip.fast\nfast: rts\n .data\nvalue: .word 7";
    let before = try_link(&[library, ".global main\nmain: rts"]).unwrap();
    let after = try_link(&[library, ".global main\nmain: nop\n rts"]).unwrap();
    let shared = before.image().bytes.len() - 2;
    assert_eq!(
        before.image().bytes[..shared],
        after.image().bytes[..shared]
    );
    assert_ne!(
        before.symbol("__image_checksum"),
        after.symbol("__image_checksum")
    );
}

#[test]
fn a_program_that_is_too_large_is_refused_with_its_sizes() {
    let with_variables = |bytes| try_link(&[&format!("start: .word v\n.bss\nv: .space {bytes}")]);
    assert_eq!(with_variables(0x7000 - 2).unwrap().usage().free_bytes, 0);
    let expected = LinkError::TooLarge {
        image_bytes: 2,
        variable_bytes: 0x7000,
        over: 2,
    };
    assert_eq!(with_variables(0x7000), Err(expected));
    let huge = try_link(&["start: .rept 9\n.space 60000\n.endr\n bra start"]);
    assert!(matches!(
        huge,
        Err(LinkError::TooLarge {
            image_bytes: 540_004,
            ..
        })
    ));
    let crowded = try_link(&[".section .onchip.x\nstart: .space 450"]);
    assert_eq!(crowded, Err(LinkError::OnchipFull { needed: 450 }));
}

#[test]
fn values_that_cannot_be_are_refused_when_linking() {
    let cases = [
        ("start: mov.b #start, r0l", "32768 does not fit in 8 bits"),
        ("start: .word a\n.equ a, b\n.equ b, a", "in terms of itself"),
        ("start: bra start+1", "odd address"),
        ("other: rts", "`start` is wanted"),
    ];
    for (source, expected) in cases {
        let message = try_link(&[source]).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

fn generated(items: Vec<Item>) -> Result<Linked, LinkError> {
    let mut object = Object::new("program");
    let mut section = Section::new(".text.main");
    section.items = [vec![Item::Label("start".into())], items].concat();
    object.sections.push(section);
    link([&object], &LinkOptions::with_roots(["start"]))
}

#[test]
fn origins_come_back_as_addresses_and_head_the_listing() {
    let mark = |number| Item::Origin(Some(Origin(number)));
    let nop = || Item::from(Instruction::Nop);
    let items = vec![
        nop(),
        mark(7),
        nop(),
        mark(7),
        nop(),
        mark(8),
        mark(9),
        nop(),
    ];
    let program = generated(items).unwrap();
    let expected = [
        (Address(0x8002)..Address(0x8006), Origin(7)),
        (Address(0x8006)..Address(0x8008), Origin(9)),
    ];
    assert_eq!(program.origins(), expected);
    assert_eq!(program.origin_at(Address(0x8000)), None);
    assert_eq!(program.origin_at(Address(0x8004)), Some(Origin(7)));
    let listing = program.listing(|origin| format!("block {}", origin.0));
    assert!(
        listing.contains("; block 9\n8006  00 00        nop\n"),
        "{listing}"
    );

    let call = Instruction::Bsr(Expr::symbol("nowhere"));
    let error = generated(vec![mark(5), call.into()]).unwrap_err();
    assert_eq!(error.origin(), Some(Origin(5)));
}

#[test]
fn users_names_and_comments_stay_text_in_the_flat_assembly() {
    let names = [
        "größe", "größé", "r0", "R1L", "sp", "spin", "er2", "e3", "ccr", "pc", "r0.x", "r1_x",
        "a b", "9", "", ".", ".text", "x\n rts", "ccr_x", "mach",
    ];
    let mut items = vec![Item::Comment("one\n rts\r rts /* open".into())];
    for name in names {
        items.push(Item::Label(name.into()));
        items.push(Instruction::Bsr(Expr::symbol(name)).into());
        items.push(Instruction::Jmp(Target::Absolute(Expr::symbol(name))).into());
    }
    assert_flat_assembly_agrees(&generated(items).unwrap());
}
