//! The display's controller, a PCF8566, as seen from its two I²C wires.

use crate::{Cause, Display};

const WRITE_ADDRESS: u8 = 0x7C;
const MORE_COMMANDS: u8 = 0x80;
const ENABLED: u8 = 0x08;
const BIAS_AND_MULTIPLEX: u8 = 0x07;
/// Its memory has one nibble for each of 24 segment lines.
const NIBBLES: u8 = 24;
const ACKNOWLEDGE_CLOCK: u8 = 9;

/// What the next byte on the bus is.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Expecting {
    #[default]
    Start,
    Address,
    Command,
    Data,
}

#[derive(Clone, Default)]
pub(super) struct Lcd {
    clock: bool,
    data: bool,
    expecting: Expecting,
    /// The clock pulses of this byte so far.
    pulses: u8,
    shifted: u8,
    acknowledges: bool,
    memory: [u8; NIBBLES as usize],
    pointer: u8,
    /// Data is for this controller only while the subaddress is 0.
    subaddress: u8,
    enabled: bool,
    /// The picture as of the last stop condition.
    shown: Display,
}

impl Lcd {
    pub fn shown(&self) -> Display {
        self.shown
    }

    /// Whether it pulls the data wire low.
    pub fn acknowledges(&self) -> bool {
        self.acknowledges
    }

    /// Follows the levels that the CPU drives. Data that changes with a rising clock comes too late.
    pub fn drive(&mut self, clock: bool, data: bool) -> Result<(), Cause> {
        let clock_was = std::mem::replace(&mut self.clock, clock);
        let data_was = std::mem::replace(&mut self.data, data);
        match (clock_was, clock) {
            (true, true) if data != data_was && !self.acknowledges => self.start_or_stop(),
            (false, true) if self.expecting != Expecting::Start => {
                self.pulses += 1;
                self.shifted = self.shifted << 1 | u8::from(data_was);
            }
            (true, false) if self.pulses == ACKNOWLEDGE_CLOCK - 1 => {
                self.take(self.shifted)?;
                self.acknowledges = self.expecting != Expecting::Start;
                self.pulses *= u8::from(self.acknowledges);
            }
            (true, false) if self.pulses == ACKNOWLEDGE_CLOCK => {
                (self.pulses, self.acknowledges) = (0, false);
            }
            _ => {}
        }
        Ok(())
    }

    fn start_or_stop(&mut self) {
        self.pulses = 0;
        self.expecting = if self.data {
            Expecting::Start
        } else {
            Expecting::Address
        };
        let byte = |index: usize| self.memory[2 * index] << 4 | self.memory[2 * index + 1];
        self.shown = match self.enabled {
            true => Display(std::array::from_fn(byte)),
            false => Display::default(),
        };
    }

    fn take(&mut self, byte: u8) -> Result<(), Cause> {
        match self.expecting {
            Expecting::Address if byte == WRITE_ADDRESS => self.expecting = Expecting::Command,
            Expecting::Start | Expecting::Address => self.expecting = Expecting::Start,
            Expecting::Command => {
                if byte & MORE_COMMANDS == 0 {
                    self.expecting = Expecting::Data;
                }
                self.obey(byte & !MORE_COMMANDS)?;
            }
            Expecting::Data => {
                self.store(byte >> 4);
                self.store(byte & 15);
            }
        }
        Ok(())
    }

    fn obey(&mut self, command: u8) -> Result<(), Cause> {
        match command {
            0x00..=0x17 => self.pointer = command,
            0x40..=0x5F if command & BIAS_AND_MULTIPLEX == 0 => {
                self.enabled = command & ENABLED != 0;
            }
            0x60..=0x67 => self.subaddress = command & 7,
            // No blinking; and banks, which a display with four backplanes does not use.
            0x70 | 0x74 | 0x78..=0x7B => {}
            _ => {
                return Err(Cause::UnmodelledMode(
                    "a display command for blinking, or for another kind of display",
                ));
            }
        }
        Ok(())
    }

    fn store(&mut self, nibble: u8) {
        if self.subaddress == 0 {
            self.memory[usize::from(self.pointer)] = nibble;
        }
        self.pointer += 1;
        if self.pointer == NIBBLES {
            (self.pointer, self.subaddress) = (0, (self.subaddress + 1) & 7);
        }
    }
}
