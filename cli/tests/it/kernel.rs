//! `kernel`.

use h8_asm::{Address, Image};
use serde_json::Value;
use simulator::Bare;

use crate::support::Desk;

/// Loads an exported kernel as an outside script would, and calls one routine.
fn call(desk: &Desk, routine: &str, arguments: [f32; 2]) -> f32 {
    let image = Image::from_srecords(&desk.read("k.srec")).unwrap();
    let map: Value = serde_json::from_str(&desk.read("k.json")).unwrap();
    let address = |name: &str| Some(Address(map["symbols"][name].as_u64()? as u16));
    let mut cpu = Bare::new();
    assert_eq!(image.start, Address(0x8000));
    cpu.load(image.start, &image.bytes);
    if let Some(init) = address("kernel_init") {
        cpu.call(init).unwrap();
    }
    cpu.set_pair(0, arguments[0].to_bits());
    cpu.set_pair(1, arguments[1].to_bits());
    cpu.call(address(routine).unwrap()).unwrap();
    f32::from_bits(cpu.pair(0))
}

#[test]
fn the_exported_routines_compute_at_the_addresses_of_the_map() {
    let desk = Desk::new();
    for math in ["fast", "compact"] {
        desk.run(&format!("kernel -o k.srec --map k.json --math {math}"))
            .ok();
        assert_eq!(call(&desk, "f32_div", [1.0, 3.0]), 1.0 / 3.0);
        assert!((call(&desk, "f32_exp", [1.5, 0.0]) / 1.5f32.exp() - 1.0).abs() < 2e-6);
    }
    desk.run("kernel -o k.srec --map k.json --math compact --math-bits 8 f32_exp2")
        .ok();
    let error = (call(&desk, "f32_exp2", [1.3, 0.0]) / 1.3f32.exp2() - 1.0).abs();
    assert!((1e-5..1e-2).contains(&error), "{error}");
}

#[test]
fn its_assembly_gives_the_same_bytes_through_gnu_as_and_ld() {
    let desk = Desk::new();
    for options in ["", "--math compact", "f32_add f32_mul", "--abi gcc"] {
        desk.run(&format!("kernel -o k.srec {options}")).ok();
        desk.run(&format!("kernel -o k.s {options}")).ok();
        let image = Image::from_srecords(&desk.read("k.srec")).unwrap();
        assert!(
            peers::binutils::build(&desk.read("k.s")).bytes == image.bytes,
            "{options}"
        );
    }
    assert!(desk.read("k.s").contains(".global ___addsf3"));
}

#[test]
fn wrong_usage_writes_nothing() {
    let desk = Desk::new();
    let cases = [
        ("-o k.s f32_frob", "f32_add"),
        ("-o k.s --math-bits 12", "--math compact"),
        ("-o k.s --math compact --math-bits 30", "22"),
        ("-o k.s --map k.s", "different files"),
        ("-o k.o", ".srec or .s"),
    ];
    for (arguments, word) in cases {
        desk.run(&format!("kernel {arguments}")).fails(2, &[word]);
        assert!(!desk.path("k.s").exists() && !desk.path("k.o").exists());
    }
}
