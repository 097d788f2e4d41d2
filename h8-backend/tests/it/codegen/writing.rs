//! Short ways to write modules.

use h8_backend::ir::{BinaryOp::*, *};

pub fn byte(number: i64) -> Operand {
    Operand::int(Type::I8, number)
}

pub fn word(number: i64) -> Operand {
    Operand::int(Type::I16, number)
}

pub fn function(
    module: &mut Module,
    function: Function,
    body: impl FnOnce(&mut Builder) -> Vec<Operand>,
) -> FunctionId {
    let id = module.functions.push(function);
    let mut builder = Builder::new(module, id);
    let results = body(&mut builder);
    builder.leave(&results);
    builder.finish();
    id
}

/// Adds a `main` to a module that has its subroutines already.
pub fn with_main(mut module: Module, body: impl FnOnce(&mut Builder)) -> Module {
    function(
        &mut module,
        Function::new("main", Role::Main, &[], &[]),
        |b| {
            body(b);
            Vec::new()
        },
    );
    module
}

pub fn program(body: impl FnOnce(&mut Builder)) -> Module {
    with_main(Module::default(), body)
}

/// A global whose accesses all happen, so that nothing is known of what it holds.
pub fn array(b: &mut Builder, ty: Type, length: usize, initial: &[u32]) -> GlobalId {
    let name = format!("g{}", b.module.globals.len());
    let initial = initial.iter().map(|bits| bits & ty.mask()).collect();
    let mut global = Global::new(name, ty, length as u16, initial);
    global.volatile = true;
    b.module.globals.push(global)
}

/// A fresh element of one array that holds all the plain inputs and outputs.
fn cell(b: &mut Builder, ty: Type, bits: u32) -> Place {
    let known = b.module.globals.iter().find(|(_, it)| it.symbol == "cells");
    let cells = known
        .map(|(id, _)| id)
        .unwrap_or_else(|| array(b, Type::I32, 256, &[]));
    let global = &mut b.module.globals[cells];
    global.symbol = "cells".into();
    let offset = 4 * global.initial.len() as i16;
    global.initial.push(bits << (32 - 8 * ty.bytes()));
    let base = Operand::Address(Target::Global(cells), offset);
    Place {
        base,
        ..Place::global(cells)
    }
}

pub fn input(b: &mut Builder, ty: Type, bits: u32) -> Operand {
    let place = cell(b, ty, bits);
    b.load(ty, place)
}

pub fn output(b: &mut Builder, value: Operand) {
    let place = cell(b, b.type_of(value), 0);
    b.store(place, value);
}

/// Runs `body` with an `I16` index from 0, at least once.
pub fn repeat(b: &mut Builder, times: usize, body: impl FnOnce(&mut Builder, Operand)) {
    let (index, header, after) = (b.variable(Type::I16), b.block(), b.block());
    b.set(index, word(0));
    b.jump(header);
    b.switch_to(header);
    let current = b.get(index);
    body(b, current);
    let next = b.binary(Add, current, word(1));
    b.set(index, next);
    b.branch(
        Test::new(next, Condition::NotEqual, word(times as i64)),
        header,
        after,
    );
    b.switch_to(after);
}

pub fn call(b: &mut Builder, symbol: &str, effect: Effect, arguments: &[Operand]) {
    let types: Vec<Type> = arguments
        .iter()
        .map(|&argument| b.type_of(argument))
        .collect();
    let routine = b.module.routine(Routine::new(symbol, &types, &[], effect));
    b.call(Callee::Routine(routine), arguments);
}
