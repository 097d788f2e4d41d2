//! Compiles a module and runs it on the simulator's bare CPU.

use std::sync::LazyLock;

use h8_backend::asm::{Address, LinkOptions, Linked, Object, Options, assemble, link};
use h8_backend::codegen::{Generated, generate};
use h8_backend::ir::{Module, verify};
use simulator::Bare;

use crate::interpreter::{Outcome, interpret};

pub static LIBRARIES: LazyLock<Vec<Object>> = LazyLock::new(|| {
    let routines = assemble(
        "routines.s",
        include_str!("routines.s"),
        &Options::default(),
    );
    [vec![routines.unwrap()], math_kernel::integer::objects()].concat()
});

const GUARD: [u8; 16] = [0xc3; 16];

pub struct Program {
    pub generated: Generated,
    pub linked: Linked,
    pub cpu: Bare,
}

impl Program {
    pub fn build(module: &Module, on_chip_bytes: usize) -> Self {
        verify(module).unwrap();
        let generated = generate(module, &LIBRARIES, on_chip_bytes).unwrap();
        let mut options = LinkOptions::with_roots(["start"]);
        options.onchip = generated.on_chip.clone();
        let linked = link(LIBRARIES.iter().chain([&generated.object]), &options).unwrap();
        let mut cpu = Bare::new();
        cpu.load(linked.image().start, &linked.image().bytes);
        let symbol = |name: String| linked.symbol(&name).unwrap();
        for area in ["data", "onchip", "bss"] {
            let [start, end] = ["start", "end"].map(|edge| symbol(format!("__{area}_{edge}")));
            let length = usize::from(end.0 - start.0);
            let bytes = match area {
                "bss" => vec![0; length],
                _ => cpu.read(symbol(format!("__{area}_load")), length).to_vec(),
            };
            assert!(
                area != "onchip" || length <= on_chip_bytes,
                "{length} bytes are on-chip"
            );
            cpu.load(start, &bytes);
        }
        Self {
            generated,
            linked,
            cpu,
        }
    }

    pub fn address(&self, symbol: &str) -> Address {
        self.linked.symbol(symbol).unwrap()
    }

    pub fn listing(&self) -> String {
        self.linked.listing(|origin| origin.0.to_string())
    }

    /// Runs `main`, and gives the states that it took.
    pub fn run(&mut self) -> u64 {
        let outcome = self.cpu.call(self.address("start"));
        outcome
            .unwrap_or_else(|fault| panic!("{}\n{fault}", self.listing()))
            .0
    }

    fn words(&self, symbol: &str, count: usize) -> Vec<u16> {
        let bytes = self.cpu.read(self.address(symbol), 2 * count).chunks(2);
        bytes
            .map(|pair| u16::from_be_bytes([pair[0], pair[1]]))
            .collect()
    }

    fn outcome(&self, module: &Module) -> Outcome {
        let globals = module.globals.values();
        Outcome {
            globals: globals
                .map(|it| self.cpu.read(self.address(&it.symbol), it.bytes()).to_vec())
                .collect(),
            reports: self.words("reports", usize::from(self.words("report_bytes", 1)[0] / 2)),
            fault: (self.words("faulted", 1) != [0]).then(|| self.words("fault_code", 1)[0]),
            pauses: Vec::new(),
        }
    }
}

/// Runs a module's code, and checks that it does what the interpreter does.
pub fn assert_runs_as_interpreted(module: &Module, on_chip_bytes: usize) -> Program {
    let mut program = Program::build(module, on_chip_bytes);
    let main = module.functions.iter().find(|(_, it)| it.symbol == "main");
    let stack_bytes = program.generated.stack_bytes[main.unwrap().0] as u16;
    let below_stack = Address(program.cpu.register(7) - stack_bytes - GUARD.len() as u16);
    program.cpu.load(below_stack, &GUARD);
    program.run();
    assert_eq!(
        program.cpu.read(below_stack, GUARD.len()),
        GUARD,
        "the stack is too small"
    );
    let expected = Outcome {
        pauses: Vec::new(),
        ..interpret(module)
    };
    assert_eq!(
        program.outcome(module),
        expected,
        "\n{module}\n{}",
        program.listing()
    );
    program
}
