//! What is known about the registers and the stack at one point of a routine.

use std::collections::BTreeMap;

use crate::isa::{
    BitPlace, ByteOp, ByteReg, ImmediateOp, Instruction, Memory, Reg, RegisterSet, WordOp,
};

/// What a byte holds. Places on the stack count from the stack pointer at the routine's entry,
/// where the return address is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Byte {
    Unknown,
    Constant(u8),
    /// What this register held at the entry.
    Entered(ByteReg),
    /// What this place on the stack held at the entry.
    Stacked(i32),
    /// One half of the address of a place on the stack.
    Pointer {
        place: i32,
        is_low: bool,
    },
}

type Word = [Byte; 2];

fn pointer(place: i32) -> Word {
    [false, true].map(|is_low| Byte::Pointer { place, is_low })
}

fn place_of(word: Word) -> Option<i32> {
    match word[0] {
        Byte::Pointer { place, .. } if word == pointer(place) => Some(place),
        _ => None,
    }
}

fn constant(number: u16) -> Word {
    number.to_be_bytes().map(Byte::Constant)
}

fn number_of(word: Word) -> Option<u16> {
    match word {
        [Byte::Constant(high), Byte::Constant(low)] => Some(u16::from_be_bytes([high, low])),
        _ => None,
    }
}

fn plus(word: Word, amount: Option<u16>) -> Word {
    match (place_of(word), number_of(word), amount) {
        (Some(place), _, Some(amount)) => {
            pointer(i32::from((place as i16).wrapping_add(amount as i16)))
        }
        (_, Some(number), Some(amount)) => constant(number.wrapping_add(amount)),
        _ => [Byte::Unknown; 2],
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct State {
    registers: [Byte; 16],
    /// The places that have been written.
    stack: BTreeMap<i32, Byte>,
}

impl State {
    pub(super) fn at_entry() -> Self {
        let mut state = Self {
            registers: ByteReg::ALL.map(Byte::Entered),
            stack: BTreeMap::new(),
        };
        state.set_word(Reg::R7, pointer(0));
        state
    }

    /// Where the stack pointer is, unless it has left this stack.
    pub(super) fn stack_pointer(&self) -> Option<i32> {
        place_of(self.word(Reg::R7))
    }

    /// Roughly the work of copying it.
    pub(super) fn weight(&self) -> usize {
        1 + self.stack.len() / 8
    }

    pub(super) fn changed(&self) -> RegisterSet {
        let general = RegisterSet::GENERAL.iter();
        general
            .filter(|&register| self.byte(register) != Byte::Entered(register))
            .collect()
    }

    pub(super) fn forget(&mut self, registers: RegisterSet) {
        for register in registers.iter() {
            self.registers[register as usize] = Byte::Unknown;
        }
    }

    /// Keeps only what `other` agrees with, and says whether that lost anything.
    pub(super) fn merge(&mut self, other: &Self) -> bool {
        let mut has_changed = false;
        for (own, theirs) in self.registers.iter_mut().zip(other.registers) {
            if *own != theirs && *own != Byte::Unknown {
                (*own, has_changed) = (Byte::Unknown, true);
            }
        }
        let places: Vec<i32> = self
            .stack
            .keys()
            .chain(other.stack.keys())
            .copied()
            .collect();
        for place in places {
            let own = self.read(place);
            if own != other.read(place) && own != Byte::Unknown {
                self.stack.insert(place, Byte::Unknown);
                has_changed = true;
            }
        }
        has_changed
    }

    /// The state when a routine that was entered with the stack pointer at `entry` has got to the
    /// state `inner`.
    pub(super) fn after(&self, entry: i32, inner: &Self) -> Self {
        let translate = |byte: Byte| match byte {
            Byte::Entered(register) => self.byte(register),
            Byte::Stacked(..2) => Byte::Unknown,
            Byte::Stacked(place) => self.read(entry + place),
            Byte::Pointer { place, is_low } => Byte::Pointer {
                place: entry + place,
                is_low,
            },
            Byte::Unknown | Byte::Constant(_) => byte,
        };
        let mut stack = self.stack.clone();
        let written = inner.stack.range(2..);
        stack.extend(written.map(|(place, byte)| (entry + place, translate(*byte))));
        Self {
            registers: inner.registers.map(translate),
            stack,
        }
    }

    /// Drops the return address from the stack, as `rts` does.
    pub(super) fn pop_return_address(&mut self) {
        self.step(Reg::R7, 2);
        self.forget_below_stack_pointer();
    }

    /// An interrupt may overwrite whatever lies below the stack pointer.
    fn forget_below_stack_pointer(&mut self) {
        if let Some(top) = self.stack_pointer() {
            while let Some(lowest) = self.stack.first_entry().filter(|e| *e.key() < top.min(0)) {
                lowest.remove();
            }
        }
    }

    fn byte(&self, register: ByteReg) -> Byte {
        self.registers[register as usize]
    }

    fn word(&self, register: Reg) -> Word {
        [register.high(), register.low()].map(|half| self.byte(half))
    }

    fn set_word(&mut self, register: Reg, [high, low]: Word) {
        self.registers[register.high() as usize] = high;
        self.registers[register.low() as usize] = low;
    }

    fn step(&mut self, register: Reg, amount: i16) {
        self.set_word(register, plus(self.word(register), Some(amount as u16)));
    }

    fn read(&self, place: i32) -> Byte {
        match self.stack.get(&place) {
            Some(byte) => *byte,
            None if place >= 0 => Byte::Stacked(place),
            None => Byte::Unknown,
        }
    }

    /// The place on the stack that an operand names, if it is known to name one.
    fn place(&self, at: Memory<Option<u16>>) -> Option<i32> {
        match at {
            Memory::Indirect(base) | Memory::Stepping(base) => place_of(self.word(base)),
            Memory::Displaced(by, base) => place_of(plus(self.word(base), by)),
            Memory::Absolute(_) => None,
        }
    }

    fn load<const N: usize>(&mut self, at: Memory<Option<u16>>) -> [Byte; N] {
        let place = self.place(at);
        let bytes =
            std::array::from_fn(|i| place.map_or(Byte::Unknown, |p| self.read(p + i as i32)));
        if let Memory::Stepping(base) = at {
            self.step(base, N as i16);
        }
        bytes
    }

    /// A store through any other pointer is taken to leave saved registers alone.
    fn store(&mut self, at: Memory<Option<u16>>, bytes: &[Byte]) {
        if let Memory::Stepping(base) = at {
            self.step(base, -(bytes.len() as i16));
        }
        if let Some(place) = self.place(at) {
            self.stack.extend((place..).zip(bytes.iter().copied()));
        }
    }

    /// Follows an instruction that does not jump. Its constant is `None` if it depends on an address.
    pub(super) fn execute(&mut self, instruction: Instruction<Option<u16>>) {
        use Instruction as I;
        match instruction {
            I::Byte(ByteOp::Mov, from, to) => self.registers[to as usize] = self.byte(from),
            I::Immediate(ImmediateOp::Mov, Some(value), to) => {
                self.registers[to as usize] = Byte::Constant(value as u8);
            }
            I::MovImmediate(Some(value), to) => self.set_word(to, constant(value)),
            I::Word(WordOp::Mov, from, to) => self.set_word(to, self.word(from)),
            I::Word(WordOp::Add, from, to) => {
                let (a, b) = (self.word(from), self.word(to));
                let (base, amount) = if place_of(a).is_some() {
                    (a, b)
                } else {
                    (b, a)
                };
                self.set_word(to, plus(base, number_of(amount)));
            }
            I::Word(WordOp::Sub, from, to) => {
                let amount = number_of(self.word(from)).map(u16::wrapping_neg);
                self.set_word(to, plus(self.word(to), amount));
            }
            I::Step(op, register) => self.step(register, op.amount()),
            I::LoadByte(at, to) => [self.registers[to as usize]] = self.load(at),
            I::LoadWord(at, to) => {
                let word = self.load(at);
                self.set_word(to, word);
            }
            I::StoreByte(from, at) => self.store(at, &[self.byte(from)]),
            I::StoreWord(from, at) => self.store(at, &self.word(from)),
            I::Bit(op, _, BitPlace::Indirect(base)) if op.writes() => {
                self.store(Memory::Indirect(base), &[Byte::Unknown]);
            }
            I::IndexedBit(op, _, BitPlace::Indirect(base)) if op.writes() => {
                self.store(Memory::Indirect(base), &[Byte::Unknown]);
            }
            other => self.forget(other.writes()),
        }
        self.forget_below_stack_pointer();
    }
}
