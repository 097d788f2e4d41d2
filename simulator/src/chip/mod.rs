//! The H8/3292's on-chip devices.
//!
//! None of them is clocked. Each works out its state when it is accessed, and says when it will
//! next request an interrupt, so that time in between costs nothing.

mod converter;
mod counter;
mod serial;
mod timer16;
mod timer8;
mod watchdog;

pub(crate) use converter::Converter;
use h8_asm::Address;
pub(crate) use serial::Serial;
pub(crate) use timer8::Timer8;
pub(crate) use timer16::Timer16;
pub(crate) use watchdog::Watchdog;

use crate::{Cause, States};

/// A set of interrupt requests, with bit *n* for vector *n*. The lowest has priority.
pub(crate) type Requests = u64;

/// Vector numbers. A device's sources follow its first.
pub(crate) mod vector {
    /// Not an interrupt: a request to reset the chip.
    pub const RESET: u8 = 0;
    pub const NMI: u8 = 3;
    pub const IRQ0: u8 = 4;
    pub const TIMER16: u8 = 16;
    pub const TIMER8: [u8; 2] = [19, 22];
    pub const SERIAL: u8 = 27;
    pub const CONVERTER: u8 = 35;
    pub const WATCHDOG: u8 = 36;
}

/// An on-chip device with registers.
pub(crate) trait Device {
    /// Brings it up to `now`. Every access follows a call of this.
    fn advance(&mut self, now: States);

    fn read(&mut self, address: u16) -> Result<u8, Cause>;

    fn write(&mut self, address: u16, value: u8) -> Result<(), Cause>;

    /// When [`Device::requests`] may next change by itself.
    fn due(&self) -> States;

    fn requests(&self) -> Requests;
}

pub(crate) fn unmodelled(address: u16) -> Cause {
    Cause::UnmodelledRegister(Address(address))
}

/// Status bits that software clears by reading them as 1 and then writing 0.
#[derive(Clone, Copy, Default)]
struct StatusFlags {
    raised: u8,
    seen: u8,
}

impl StatusFlags {
    fn raise(&mut self, bits: u8) {
        self.raised |= bits;
    }

    fn lower(&mut self, bits: u8) {
        self.raised &= !bits;
        self.seen &= !bits;
    }

    fn any(self, bits: u8) -> bool {
        self.raised & bits != 0
    }

    fn read(&mut self) -> u8 {
        self.seen = self.raised;
        self.raised
    }

    fn write(&mut self, value: u8) {
        self.lower(self.seen & !value);
    }
}
