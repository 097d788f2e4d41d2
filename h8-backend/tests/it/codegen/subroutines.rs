use h8_backend::ir::{BinaryOp::*, *};

use super::harness::assert_runs_as_interpreted;
use super::writing::*;

#[test]
fn sixteen_arguments_and_results_pass_through_registers_and_memory() {
    let types = [Type::I32, Type::I8, Type::I16, Type::F32].repeat(4);
    let reversed: Vec<Type> = types.iter().rev().copied().collect();
    let mut module = Module::default();
    let reverse = Function::new("reverse", Role::Subroutine, &types, &reversed);
    let reverse = function(&mut module, reverse, |b| {
        (0..16).rev().map(|nth| b.param(nth)).collect()
    });
    let module = with_main(module, |b| {
        let arguments: Vec<_> = (1..)
            .zip(&types)
            .map(|(n, &ty)| input(b, ty, 0x0102_0305 * n))
            .collect();
        for result in b.call(Callee::Function(reverse), &arguments) {
            output(b, result);
        }
    });
    assert_runs_as_interpreted(&module, 0);
}

#[test]
fn two_tasks_inside_one_subroutine_keep_their_own_spilled_values() {
    let mut module = Module::default();
    let busy = Function::new(
        "busy",
        Role::Subroutine,
        &[Type::I32, Type::Bool],
        &[Type::I32],
    );
    let busy = function(&mut module, busy, |b| {
        let multiples: Vec<_> = (1..9)
            .map(|factor| b.binary(Mul, b.param(0), factor))
            .collect();
        let (pause, after) = (b.block(), b.block());
        b.branch(Test::is_true(b.param(1)), pause, after);
        b.switch_to(pause);
        call(b, "pause", Effect::Yields, &[]);
        b.jump(after);
        b.switch_to(after);
        vec![
            multiples
                .into_iter()
                .fold(0.into(), |sum, multiple| b.binary(Add, sum, multiple)),
        ]
    });
    let run = |b: &mut Builder, seed: i32, pauses: bool| {
        let result = b.call(Callee::Function(busy), &[seed.into(), pauses.into()])[0];
        output(b, result);
    };
    function(
        &mut module,
        Function::new("other_task", Role::Task, &[], &[]),
        |b| {
            run(b, 70_001, false);
            Vec::new()
        },
    );
    assert_runs_as_interpreted(&with_main(module, |b| run(b, -3, true)), 0);
}
