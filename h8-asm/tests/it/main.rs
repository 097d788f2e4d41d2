//! The assembler, linker and disassembler, checked against GNU binutils.

mod assembler;
mod effects;
mod instructions;
mod linker;
mod robustness;
mod srecords;

use h8_asm::{LinkOptions, Linked, Object, Options, assemble, link};

fn object(source: &str) -> Object {
    assemble("test.s", source, &Options::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// Links a source from its label `start`.
fn linked(source: &str) -> Linked {
    link([&object(source)], &LinkOptions::with_roots(["start"])).unwrap_or_else(|e| panic!("{e}"))
}

/// Compares in a way that names the first difference.
#[track_caller]
fn assert_same_bytes(ours: &[u8], gnu: &[u8]) {
    let difference = ours.iter().zip(gnu).position(|(a, b)| a != b);
    if let Some(at) = difference {
        let near = |bytes: &[u8]| bytes[at & !1..].iter().take(4).copied().collect::<Vec<_>>();
        panic!(
            "at {at:#x}: {:02x?}, but GNU has {:02x?}",
            near(ours),
            near(gnu)
        );
    }
    assert_eq!(ours.len(), gnu.len());
}

#[track_caller]
fn assert_flat_assembly_agrees(program: &Linked) {
    let flat = program.assembly();
    assert_same_bytes(&program.image().bytes, &peers::binutils::build(&flat).bytes);
    let again = linked(&flat);
    assert_eq!(again.image(), program.image());
}
