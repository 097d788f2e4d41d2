//! The H8/300 and its memory, exact to the state.
//!
//! Each instruction is decoded once, into a table by address, together with the states of its
//! fetches. [`Cpu::execute`] then runs until a deadline. Only an access that is not to plain
//! memory leaves that loop's fast path, and reaches the [`Bus`].

mod bus;
mod decode;
mod execute;
pub(crate) mod memory;
mod registers;

use std::collections::BTreeSet;
use std::ops::Range;

use h8_asm::Address;

pub(crate) use self::bus::Bus;
use self::decode::{Op, decode};
use self::memory::{Access, Decoded, Memory, ROM, VECTORS_END, word_index};
pub use self::registers::Registers;
use self::registers::{Flags, MASK, RegisterFile};
pub(crate) use self::registers::{STACK_POINTER, Word};
use crate::{Cause, Fault, Profile, States};

/// Why [`Cpu::execute`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    /// The deadline came, or a device wants attention.
    Deadline,
    /// It ran `sleep`.
    Sleep,
    /// The next instruction has a breakpoint.
    Breakpoint,
    Fault(Fault),
}

#[derive(Clone)]
pub(crate) struct Cpu {
    pub registers: RegisterFile,
    pub flags: Flags,
    pub pc: u16,
    pub now: States,
    pub memory: Memory,
    pub profile: Option<Profile>,
    /// Whether to stop where the hardware's behaviour is undefined, or harmless but surely a bug.
    pub strict: bool,
    /// The parts of the ROM that hold code, if it is the built-in one.
    pub rom_code: Option<Vec<Range<u16>>>,
    /// The stack pointer's lowest value while the profile was on.
    pub lowest_stack: u16,
    breakpoints: BTreeSet<u16>,
    /// The end of the last instruction that wrote the CCR. No interrupt is taken at that moment.
    ccr_written: States,
    /// When the running [`Cpu::execute`] must return.
    deadline: States,
    /// What it will then return.
    exit: Exit,
}

impl Cpu {
    pub fn new() -> Self {
        Self {
            registers: RegisterFile::default(),
            flags: Flags::default(),
            pc: 0,
            now: States::ZERO,
            memory: Memory::new(),
            profile: None,
            strict: true,
            rom_code: None,
            lowest_stack: u16::MAX,
            breakpoints: BTreeSet::new(),
            deadline: States::ZERO,
            ccr_written: States::NEVER,
            exit: Exit::Deadline,
        }
    }

    /// Masks interrupts and goes to the address in vector 0.
    pub fn reset(&mut self) {
        self.flags.set_ccr(MASK);
        self.pc = self.memory.word(0);
    }

    pub fn snapshot(&self) -> Registers {
        Registers {
            r: std::array::from_fn(|number| self.registers.word(Word(number as u8))),
            pc: Address(self.pc),
            ccr: self.flags.ccr(),
        }
    }

    pub fn set_breakpoint(&mut self, address: u16, on: bool) {
        let address = address & !1;
        if on {
            self.breakpoints.insert(address);
        } else {
            self.breakpoints.remove(&address);
        }
        self.memory.forget_instruction(address);
    }

    /// Runs one instruction, even if it has a breakpoint.
    pub fn step(&mut self, bus: &mut dyn Bus) -> Exit {
        let address = self.pc;
        let had_breakpoint = self.breakpoints.contains(&(address & !1));
        if had_breakpoint {
            self.set_breakpoint(address, false);
        }
        let exit = self.execute(bus, self.now + States(1));
        if had_breakpoint {
            self.set_breakpoint(address, true);
        }
        exit
    }

    /// Fills the table's entry for the instruction at `address`.
    #[cold]
    fn decode_at(&mut self, address: u16) -> Result<(), Cause> {
        let address = address & !1;
        if self.breakpoints.contains(&address) {
            let breakpoint = Decoded {
                op: Op::Breakpoint,
                states: 0,
            };
            self.memory.remember_instruction(address, 1, breakpoint);
            return Ok(());
        }
        let fetch = self.memory.reading[word_index(address)];
        if fetch == Access::SPECIAL {
            return Err(bus::unreachable_memory(address));
        }
        if address < VECTORS_END {
            return Err(Cause::JumpIntoVectors);
        }
        if let Some(code) = &self.rom_code
            && ROM.contains(&address)
            && !code.iter().any(|part| part.contains(&address))
        {
            return Err(Cause::CallIntoLegoRom);
        }
        let first = self.memory.word(address);
        let second = self.memory.word(address.wrapping_add(2));
        let instruction = decode(address, first, second).ok_or(Cause::IllegalInstruction(first))?;
        let decoded = Decoded {
            op: instruction.op,
            states: instruction.fetches * fetch.word + instruction.internal,
        };
        self.memory
            .remember_instruction(address, instruction.words, decoded);
        Ok(())
    }
}
