//! Runs a graph on a whole simulated brick, and its twin in C on the bare CPU.

use std::collections::BTreeMap;

use compiler::{Constant, Firmware, Variable};
use h8_asm::Address;
use lab::{Pause, Session, Setup};
use peers::gcc::{self, Gcc};
use simulator::{Bare, States};

/// Where `inputs.h` and the graphs expect their inputs.
const INPUTS: Address = Address(0xC000);
/// Floats may differ by this share, since the two sides have their own sine and cosine.
const FLOAT_TOLERANCE: f32 = 1e-5;

pub struct Run {
    pub states: u64,
    /// The program's own instructions, without constants, runtime or library routines.
    pub code_bytes: usize,
    pub results: BTreeMap<String, Vec<Constant>>,
}

fn decode<'a>(variable: &Variable, read: impl Fn(usize) -> &'a [u8]) -> (String, Vec<Constant>) {
    let elements =
        read(variable.ty.bytes() * variable.length.unwrap_or(1)).chunks(variable.ty.bytes());
    let values = elements.map(|bytes| variable.ty.decode(bytes).expect("a whole element"));
    (variable.name.clone(), values.collect())
}

pub fn agree(ours: &[Constant], theirs: &[Constant]) -> bool {
    ours.iter().zip(theirs).all(|pair| match pair {
        (Constant::Float(a), Constant::Float(b)) => (a - b).abs() <= FLOAT_TOLERANCE * b.abs(),
        (a, b) => a == b,
    })
}

/// From the first block to the finish, with every interrupt of the runtime.
pub fn run_graph(firmware: &Firmware, inputs: &[u8]) -> Run {
    let mut session = Session::start(firmware.clone(), &Setup::default()).expect("it starts");
    session.brick_mut().write(INPUTS, inputs);
    assert_eq!(
        session.advance(States::from_millis(60_000)),
        Pause::Finished
    );
    let (robot, brick) = (&session.robots()[0], session.brick());
    assert!(robot.fault(brick).is_none(), "{:?}", robot.fault(brick));
    let own = firmware
        .linked()
        .sections()
        .iter()
        .filter(|section| section.object == "program");
    let code = own.filter(|section| {
        section.name.starts_with(".text") || section.name.starts_with(".onchip.")
    });
    let result =
        |variable: &Variable| decode(variable, |length| brick.read(variable.address, length));
    Run {
        states: robot.states(brick).0,
        code_bytes: code.map(|section| section.size).sum(),
        results: firmware.containers.iter().map(result).collect(),
    }
}

pub fn compile_c(source: &str, level: &str) -> gcc::Program {
    let gcc = Gcc::new(&format!("{level} -fomit-frame-pointer"));
    gcc.file("inputs.h", include_str!("inputs.h"))
        .file("program.c", source)
        .link()
}

/// One call of `run`, with no interrupt. Its results are the globals named like `containers`.
pub fn run_c(program: &gcc::Program, inputs: &[u8], containers: &[Variable]) -> Run {
    let mut cpu = Bare::new();
    cpu.load(Address(gcc::ORIGIN), &program.bytes);
    cpu.load(INPUTS, inputs);
    let states = cpu
        .call(Address(program.address("run")))
        .expect("the C runs")
        .0;
    let result = |variable: &Variable| {
        let address = Address(*program.symbols.get(&format!("_{}", variable.name))?);
        Some(decode(variable, |length| cpu.read(address, length)))
    };
    Run {
        states,
        code_bytes: program.own_code_bytes,
        results: containers.iter().filter_map(result).collect(),
    }
}
