//! The CPU's accesses to memory and devices.

use h8_asm::Address;

use super::memory::{Access, EXTERNAL_RAM, LATCHED_RAM, REGISTERS, ROM, word_index};
use super::registers::STACK_POINTER;
use super::{Cpu, Exit};
use crate::{Cause, Fault, States};

/// What is wired to the CPU besides memory.
pub(crate) trait Bus {
    /// Reads an on-chip register.
    fn read(&mut self, address: u16, now: States) -> Result<u8, Cause>;

    /// Writes an on-chip register or the motor latch.
    fn write(&mut self, address: u16, value: u8, now: States) -> Result<(), Cause>;

    /// When the CPU must next leave its loop, given whether its interrupts are masked.
    fn next_attention(&self, masked: bool) -> States;
}

/// Why an address that is neither plain memory nor a register does not answer.
pub(super) fn unreachable_memory(address: u16) -> Cause {
    if EXTERNAL_RAM.contains(&address) || is_latched(address) {
        Cause::RamAsleep(Address(address))
    } else {
        Cause::NoMemory(Address(address))
    }
}

fn is_latched(address: u16) -> bool {
    LATCHED_RAM.iter().any(|range| range.contains(&address))
}

/// The interpreter's place and time. It is passed by value, so that it can live in host registers.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// The address of the instruction under way.
    pub at: u16,
    /// States until the deadline.
    pub left: i64,
}

impl Progress {
    #[inline(always)]
    pub fn spend(&mut self, states: u8) {
        self.left = self.left.wrapping_sub(states.into());
    }
}

/// A CPU at work, with its bus.
pub(super) struct Running<'a> {
    pub cpu: &'a mut Cpu,
    pub bus: &'a mut dyn Bus,
    pub progress: Progress,
}

impl Running<'_> {
    #[inline(always)]
    pub fn read(&mut self, address: u16) -> u8 {
        let states = self.cpu.memory.reading[word_index(address)].byte;
        if states == 0 {
            let value;
            (value, self.progress.left) = self.cpu.read_special(self.bus, self.progress, address);
            return value;
        }
        self.progress.spend(states);
        self.cpu.memory.bytes[usize::from(address)]
    }

    #[inline(always)]
    pub fn read_word(&mut self, address: u16) -> u16 {
        let states = self.cpu.memory.reading[word_index(address)].word;
        if states == 0 {
            return u16::from_be_bytes([self.read(address & !1), self.read(address | 1)]);
        }
        self.progress.spend(states);
        self.cpu.memory.word(address)
    }

    #[inline(always)]
    pub fn write(&mut self, address: u16, value: u8) {
        let states = self.cpu.memory.writing[word_index(address)].byte;
        if states == 0 {
            let cpu = &mut *self.cpu;
            self.progress.left = cpu.write_special(self.bus, self.progress, address, value);
            return;
        }
        self.progress.spend(states);
        self.cpu.memory.bytes[usize::from(address)] = value;
    }

    #[inline(always)]
    pub fn write_word(&mut self, address: u16, value: u16) {
        let states = self.cpu.memory.writing[word_index(address)].word;
        if states == 0 {
            let cpu = &mut *self.cpu;
            self.progress.left = cpu.write_word_special(self.bus, self.progress, address, value);
            return;
        }
        self.progress.spend(states);
        let (even, bytes) = (usize::from(address & !1), &mut self.cpu.memory.bytes);
        [bytes[even], bytes[even | 1]] = value.to_be_bytes();
    }

    #[inline(always)]
    pub fn push(&mut self, value: u16) {
        let top = self.cpu.registers.step(STACK_POINTER, -2);
        self.write_word(top, value);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> u16 {
        let above = self.cpu.registers.step(STACK_POINTER, 2);
        self.read_word(above.wrapping_sub(2))
    }
}

/// The slow paths. Each returns the states left until the deadline, which it may have moved.
impl Cpu {
    #[inline(always)]
    pub(super) fn time_of(&self, progress: Progress) -> States {
        States(self.deadline.0.wrapping_sub(progress.left.cast_unsigned()))
    }

    /// Brings the deadline forward to `moment`, unless it is sooner already.
    #[inline(always)]
    pub(super) fn return_by(&mut self, progress: Progress, moment: States) -> i64 {
        let now = self.time_of(progress);
        self.deadline = self.deadline.min(moment);
        self.deadline.0.wrapping_sub(now.0).cast_signed()
    }

    /// Ends the run after the instruction under way.
    #[cold]
    pub(super) fn fail(&mut self, progress: Progress, cause: Cause) -> i64 {
        if self.exit == Exit::Deadline {
            let at = Address(progress.at);
            self.exit = Exit::Fault(Fault { at, cause });
        }
        self.return_by(progress, States::ZERO)
    }

    /// Like [`Cpu::fail`], for something that a real RCX would let pass.
    #[cold]
    pub(super) fn object(&mut self, progress: Progress, cause: Cause) -> i64 {
        if self.strict {
            self.fail(progress, cause)
        } else {
            progress.left
        }
    }

    #[inline(never)]
    fn read_special(
        &mut self,
        bus: &mut dyn Bus,
        mut progress: Progress,
        address: u16,
    ) -> (u8, i64) {
        progress.spend(Access::NARROW.byte);
        let outcome = if REGISTERS.contains(&address) {
            bus.read(address, self.time_of(progress))
        } else {
            Err(unreachable_memory(address))
        };
        match outcome {
            Ok(value) => {
                let attention = bus.next_attention(self.flags.masked());
                (value, self.return_by(progress, attention))
            }
            Err(cause) => (0xFF, self.fail(progress, cause)),
        }
    }

    #[inline(never)]
    fn write_special(
        &mut self,
        bus: &mut dyn Bus,
        mut progress: Progress,
        address: u16,
        value: u8,
    ) -> i64 {
        progress.spend(Access::of_bus(address).byte);
        if self.memory.is_plain_for_writing(address) {
            self.memory.store(address, value);
            return progress.left;
        }
        if ROM.contains(&address) {
            return self.object(progress, Cause::WriteToRom(Address(address)));
        }
        if is_latched(address) {
            // The latch takes the byte whether the RAM is awake or not.
            if self.memory.reading[word_index(address)] != Access::SPECIAL {
                self.memory.store(address, value);
            }
        } else if !REGISTERS.contains(&address) {
            return self.fail(progress, unreachable_memory(address));
        }
        match bus.write(address, value, self.time_of(progress)) {
            Ok(()) => self.return_by(progress, bus.next_attention(self.flags.masked())),
            Err(cause) => self.fail(progress, cause),
        }
    }

    #[inline(never)]
    fn write_word_special(
        &mut self,
        bus: &mut dyn Bus,
        mut progress: Progress,
        address: u16,
        value: u16,
    ) -> i64 {
        let [high, low] = value.to_be_bytes();
        progress.left = self.write_special(bus, progress, address & !1, high);
        // On the 16-bit bus both bytes travel in one cycle.
        let access = Access::of_bus(address);
        progress.left += i64::from(2 * access.byte - access.word);
        self.write_special(bus, progress, address | 1, low)
    }
}
