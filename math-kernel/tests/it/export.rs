//! The kernel as `rcxlab kernel` writes it.

use math_kernel::{Abi, ExportOptions, Math, Routine, export, integer};

use crate::support::cases::cases;
use crate::support::gains;
use crate::support::machine::{MODES, Machine, exported};

#[test]
fn a_routine_exported_alone_equals_its_model_from_the_onchip_ram() {
    for math in MODES {
        for &routine in Routine::ALL {
            let export = exported(math, &[routine]);
            assert!(export.linked().usage().onchip_bytes > 0, "{routine:?}");
            let mut machine = Machine::of(&export);
            for arguments in cases(routine, 300) {
                let (result, _) = machine.call(routine, &arguments);
                assert_eq!(
                    result,
                    routine.model(math, &arguments),
                    "{routine:?}{arguments:08x?}"
                );
            }
        }
    }
}

#[test]
fn gnu_binutils_make_the_same_bytes_of_the_assembly() {
    for math in MODES {
        for abi in [Abi::Native, Abi::Gcc] {
            let routines = Vec::new();
            let export = export(&ExportOptions {
                math,
                abi,
                routines,
            })
            .unwrap();
            let built = peers::binutils::build(&export.assembly());
            assert!(built.bytes == export.image().bytes, "{math:?}, {abi:?}");
            for (name, address) in export.symbols() {
                assert_eq!(built.symbols[name], address.0, "{name}");
            }
        }
    }
}

#[test]
fn the_symbols_are_what_was_asked_for() {
    let some = exported(Math::Fast, &[Routine::Mul, Routine::Exp, Routine::Mul]);
    let names: Vec<&str> = some.symbols().map(|(name, _)| name).collect();
    assert_eq!(names, ["f32_exp", "f32_mul", "kernel_init"]);
    let all = exported(Math::Fast, &[]).symbols().count();
    assert_eq!(all, Routine::ALL.len() + integer::SYMBOLS.len() + 1);
}

#[test]
fn an_unknown_routine_is_refused_with_the_known_ones() {
    for (abi, name) in [
        (Abi::Native, "f32_sinh"),
        (Abi::Native, "fp_pack"),
        (Abi::Gcc, "f32_clamp"),
    ] {
        let options = ExportOptions {
            abi,
            routines: vec!["f32_add".into(), name.into()],
            ..ExportOptions::default()
        };
        let message = export(&options).unwrap_err().to_string();
        assert!(
            message.contains(&format!("{name:?}")) && message.contains("f32_sin,"),
            "{message}"
        );
    }
}

#[test]
fn the_table_of_gains_is_what_the_simulator_measures() {
    assert!(
        gains::table() == include_str!("../../src/gains.tsv"),
        "run `cargo run -p rcxlab-math-kernel --example gains`"
    );
}
