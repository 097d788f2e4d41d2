//! The kernel on the simulated CPU.

use h8_asm::{Address, Image, LinkOptions, link};
use math_kernel::{Export, ExportOptions, Math, MathBits, Routine, Type, export, library};
use simulator::Bare;

pub const COMPACT: Math = Math::Compact(MathBits::MAX);
pub const MODES: [Math; 2] = [Math::Fast, COMPACT];

pub struct Machine {
    pub cpu: Bare,
    symbols: Vec<(String, Address)>,
}

impl Machine {
    /// Loads an image and runs its `kernel_init`, if it has one.
    pub fn new<'a>(image: &Image, symbols: impl Iterator<Item = (&'a str, Address)>) -> Self {
        let symbols = symbols.map(|(name, at)| (name.to_owned(), at)).collect();
        let mut machine = Self {
            cpu: Bare::new(),
            symbols,
        };
        machine.cpu.load(image.start, &image.bytes);
        if let Some(init) = machine.address("kernel_init") {
            machine.cpu.call(init).expect("kernel_init returns");
        }
        machine
    }

    /// Every float routine, in external RAM.
    pub fn external(math: Math) -> Self {
        let options = LinkOptions::with_roots(Routine::ALL.iter().map(|routine| routine.symbol()));
        let linked = link(&library(math), &options).expect("the kernel links");
        Self::new(linked.image(), linked.symbols())
    }

    pub fn of(export: &Export) -> Self {
        Self::new(export.image(), export.symbols())
    }

    pub fn address(&self, symbol: &str) -> Option<Address> {
        let found = self.symbols.iter().find(|(name, _)| name == symbol);
        found.map(|(_, at)| *at)
    }

    /// The result's bits and the states taken.
    pub fn call(&mut self, routine: Routine, arguments: &[u32]) -> (u32, u64) {
        let states = self.call_symbol(routine.symbol(), arguments);
        let result = match routine.result() {
            Type::Bool => self.cpu.pair(0) & 0xff,
            _ => self.cpu.pair(0),
        };
        (result, states)
    }

    pub fn call_symbol(&mut self, symbol: &str, arguments: &[u32]) -> u64 {
        for (slot, &bits) in (0..).zip(arguments) {
            self.cpu.set_pair(slot, bits);
        }
        let entry = self.address(symbol).expect("the routine is linked");
        let outcome = self.cpu.call(entry);
        let states = outcome.unwrap_or_else(|fault| panic!("{symbol}{arguments:08x?}: {fault}"));
        states.0
    }

    pub fn mean_states(&mut self, symbol: &str, inputs: &[Vec<u32>]) -> f64 {
        let states = inputs
            .iter()
            .map(|arguments| self.call_symbol(symbol, arguments));
        states.sum::<u64>() as f64 / inputs.len() as f64
    }
}

/// These routines as `rcxlab kernel` exports them; all, if none is named.
pub fn exported(math: Math, routines: &[Routine]) -> Export {
    let options = ExportOptions {
        math,
        routines: routines
            .iter()
            .map(|routine| routine.symbol().into())
            .collect(),
        ..ExportOptions::default()
    };
    export(&options).expect("the routines exist")
}
