use h8_backend::ir::{BinaryOp::*, *};

/// The verifier's complaint about a subroutine that takes an `i32` and gives one.
fn complaint(write: impl FnOnce(&mut Builder)) -> String {
    let mut module = Module::default();
    let function = Function::new("f", Role::Subroutine, &[Type::I32], &[Type::I32]);
    let id = module.functions.push(function);
    let mut builder = Builder::new(&mut module, id);
    write(&mut builder);
    builder.finish();
    verify(&module).unwrap_err().to_string()
}

#[test]
fn mixed_types_are_refused_with_the_instruction() {
    let text = complaint(|b| {
        let sum = b.binary(Add, b.param(0), 1.5);
        b.leave(&[sum]);
    });
    assert_eq!(text, "f, b0, `v1: i32 = v0 + 1.5`: types differ");
}

#[test]
fn a_value_from_one_branch_cannot_be_used_after_the_merge() {
    let text = complaint(|b| {
        let (side, merge) = (b.block(), b.block());
        b.branch(Test::new(b.param(0), Condition::Less, 0), side, merge);
        b.switch_to(side);
        let negated = b.binary(Sub, 0, b.param(0));
        b.jump(merge);
        b.switch_to(merge);
        b.leave(&[negated]);
    });
    assert!(text.ends_with("does not dominate its use"), "{text}");
}

#[test]
fn missing_results_are_refused() {
    let text = complaint(|b| b.leave(&[]));
    assert!(text.ends_with("do not fit the function"), "{text}");
}

#[test]
fn recursion_is_refused() {
    let text = complaint(|b| {
        let results = b.call(Callee::Function(FunctionId::new(0)), &[b.param(0)]);
        b.leave(&results);
    });
    assert_eq!(text, "module: calls form a cycle");
}
