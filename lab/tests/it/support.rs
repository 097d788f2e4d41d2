//! Programs and sessions for the tests.

use compiler::{BlockRef, Constant, Firmware, Options, Program};
use lab::{Inputs, Report, Setup, Value};
use serde_json::json;

pub fn build(source: &str, options: Options) -> Firmware {
    let program = Program::read(source.as_bytes()).unwrap_or_else(|errors| panic!("{errors}"));
    compiler::build(&program, &options).unwrap_or_else(|errors| panic!("{errors}"))
}

pub fn example(name: &str) -> Firmware {
    build(examples::find(name).unwrap().source, Options::Optimised)
}

/// A program's text. Each of `wires` is `from.port to.port`, and commas separate them.
pub fn graph(containers: serde_json::Value, blocks: serde_json::Value, wires: &str) -> String {
    let wires = wires
        .split(',')
        .map(|wire| Vec::from_iter(wire.split_whitespace()));
    let wires = Vec::from_iter(wires);
    json!({ "rcxlab": 1, "containers": containers, "blocks": blocks, "wires": wires }).to_string()
}

pub fn block(id: &str) -> BlockRef {
    BlockRef::new(None, id)
}

pub fn with_inputs(list: serde_json::Value) -> Setup {
    let mut setup = Setup::default();
    setup.inputs = Inputs::from_json(&list).unwrap();
    setup
}

pub fn number(report: &Report, container: &str) -> f64 {
    match report.containers[container] {
        Value::One(Constant::Int(int)) => int.into(),
        Value::One(Constant::Float(float)) => float.into(),
        ref other => panic!("{container} is {other}"),
    }
}
