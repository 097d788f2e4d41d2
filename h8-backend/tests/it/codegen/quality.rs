//! The instructions that come out where the CPU offers something better than the obvious.

use h8_backend::asm::{Item, ONCHIP_BYTES, Origin, SectionKind};
use h8_backend::ir::{BinaryOp::*, Condition::*, Conversion::*, *};
use h8_backend::optimise;

use super::harness::{Program, assert_runs_as_interpreted};
use super::writing::*;

/// The instructions of the program's own code, as text.
fn instructions(program: &Program) -> Vec<String> {
    let items = program
        .generated
        .object
        .sections
        .iter()
        .flat_map(|section| &section.items);
    let text = |item: &Item| match item {
        Item::Instruction(instruction) => Some(instruction.to_string()),
        _ => None,
    };
    items.filter_map(text).collect()
}

fn mnemonics(module: &Module) -> String {
    let all = instructions(&assert_runs_as_interpreted(module, 0));
    let mnemonics: Vec<_> = all
        .iter()
        .filter_map(|text| text.split_whitespace().next())
        .collect();
    mnemonics.join(" ")
}

fn sum_of_array() -> Module {
    program(|b| {
        let (values, sum) = (
            array(b, Type::I16, 100, &[3, 1, 4, 1, 5]),
            b.variable(Type::I16),
        );
        repeat(b, 100, |b, index| {
            let place = b.element(values, index);
            let (value, old) = (b.load(Type::I16, place), b.get(sum));
            let new = b.binary(Add, old, value);
            b.set(sum, new);
        });
        let sum = b.get(sum);
        output(b, sum);
    })
}

#[test]
fn a_sum_over_an_array_takes_four_instructions_a_round() {
    let module = optimise(sum_of_array());
    assert!(
        mnemonics(&module).ends_with("mov.w add.w add.b bne mov.w rts"),
        "{}",
        mnemonics(&module)
    );
    assert!(
        instructions(&Program::build(&module, 0))
            .iter()
            .any(|text| text.contains("+,"))
    );
}

#[test]
fn a_hot_loop_moves_on_chip_and_runs_twice_as_fast() {
    let module = optimise(sum_of_array());
    let [outside, on_chip] = [0, ONCHIP_BYTES].map(|bytes| Program::build(&module, bytes).run());
    assert!(2 * on_chip < outside, "{on_chip} states against {outside}");
}

#[test]
fn code_that_runs_once_stays_off_the_chip() {
    let module = program(|b| output(b, word(1)));
    let program = assert_runs_as_interpreted(&module, ONCHIP_BYTES);
    assert!(
        program
            .linked
            .sections()
            .iter()
            .all(|section| section.kind != SectionKind::Onchip)
    );
}

#[test]
fn a_routine_in_the_inner_loop_wins_the_room_over_the_outer_loop() {
    let module = program(|b| {
        repeat(b, 3, |b, outer| {
            for _ in 0..20 {
                let value = input(b, Type::I16, 7);
                output(b, value);
            }
            repeat(b, 3, |b, inner| {
                let quotient = b.binary(DivUnsigned, outer, inner);
                output(b, quotient);
            });
        });
    });
    let program = assert_runs_as_interpreted(&module, 100);
    assert_eq!(program.generated.on_chip, [".text.u16_divmod"]);
}

#[test]
fn a_product_of_bytes_is_one_mulxu() {
    let module = program(|b| {
        let [x, y] = [200, 201].map(|bits| input(b, Type::I8, bits));
        let [x, y] = [x, y].map(|byte| b.convert(ZeroExtend, byte, Type::I16));
        let product = b.binary(Mul, x, y);
        output(b, product);
    });
    assert_eq!(mnemonics(&module), "mov.b mov.b mulxu mov.w rts");
}

#[test]
fn a_quotient_and_its_remainder_share_one_call() {
    let module = program(|b| {
        let [x, y] = [1_000_003, 977].map(|bits| input(b, Type::I32, bits));
        for result in [Div, Rem].map(|op| b.binary(op, x, y)) {
            output(b, result);
        }
    });
    assert_eq!(
        mnemonics(&module),
        "mov.w mov.w mov.w mov.w bsr mov.w mov.w mov.w mov.w rts"
    );
}

#[test]
fn a_shift_in_both_arms_tests_its_own_carry() {
    let module = program(|b| {
        let (x, result) = (input(b, Type::I16, 0x8421), b.variable(Type::I16));
        let (set, clear, join) = (b.block(), b.block(), b.block());
        b.branch(Test::new(x, Less, word(0)), set, clear);
        for (arm, polynomial) in [(set, 0x1021), (clear, 0)] {
            b.switch_to(arm);
            let shifted = b.binary(ShiftLeft, x, byte(1));
            let reduced = b.binary(Xor, shifted, word(polynomial));
            b.set(result, reduced);
            b.jump(join);
        }
        b.switch_to(join);
        let result = b.get(result);
        output(b, result);
    });
    assert_eq!(mnemonics(&module), "mov.w add.w bcc xor.b xor.b mov.w rts");
}

#[test]
fn values_stay_in_the_registers_that_a_routine_spares() {
    // `report` takes r1 and destroys r0 and r5l: that leaves four words and a byte.
    let module = program(|b| {
        let types = [Type::I32, Type::I16, Type::I16, Type::I8];
        let values = types.map(|ty| input(b, ty, 0x1234_5678));
        call(b, "report", Effect::Device, &[word(1)]);
        values.into_iter().for_each(|value| output(b, value));
    });
    assert_eq!(mnemonics(&module).split(' ').count(), 5 + 2 + 5 + 1);
}

#[test]
fn every_instruction_has_an_origin() {
    let program = Program::build(&crate::random_ir::random_module(3), ONCHIP_BYTES);
    for section in &program.generated.object.sections {
        let mut origin: Option<Origin> = None;
        for item in &section.items {
            match item {
                Item::Origin(new) => origin = *new,
                Item::Instruction(instruction) => assert!(origin.is_some(), "{instruction}"),
                _ => {}
            }
        }
    }
}

#[test]
fn the_same_module_always_gives_the_same_code() {
    for module in (0..10).map(crate::random_ir::random_module) {
        let [first, second] = [(); 2].map(|()| Program::build(&module, 200).generated.object);
        assert!(first == second);
    }
}
