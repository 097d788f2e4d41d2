//! The 16-bit free-running timer. Its input capture and output pins are not modelled.

use super::counter::Counter;
use super::{Device, Requests, unmodelled, vector};
use crate::{Cause, States};

const INTERRUPT_ENABLE: u16 = 0xFF90;
const STATUS: u16 = 0xFF91;
const COUNT_HIGH: u16 = 0xFF92;
const COUNT_LOW: u16 = 0xFF93;
const COMPARE_HIGH: u16 = 0xFF94;
const COMPARE_LOW: u16 = 0xFF95;
const CONTROL: u16 = 0xFF96;
const OUTPUT_CONTROL: u16 = 0xFF97;

const FLAG_BITS: [u8; 3] = [0x08, 0x04, 0x02];
const CAPTURE_INTERRUPTS: u8 = 0xF0;
const CLEAR_ON_A: u8 = 0x01;
const SELECT_B: u8 = 0x10;
const OUTPUT_PINS: u8 = 0x0C;
const CLOCK_SHIFTS: [u8; 3] = [1, 3, 5];

#[derive(Clone)]
pub(crate) struct Timer16 {
    counter: Counter,
    control: u8,
    output_control: u8,
    /// Holds one half of a word while the other crosses the 8-bit bus.
    temporary: u8,
}

impl Timer16 {
    pub fn new(now: States) -> Self {
        let mut counter = Counter::new(u16::MAX, FLAG_BITS, now);
        counter.clock_shift = Some(CLOCK_SHIFTS[0]);
        Self {
            counter,
            control: 0,
            output_control: 0,
            temporary: 0,
        }
    }

    fn selected_compare(&mut self) -> &mut u16 {
        &mut self.counter.compare[usize::from(self.output_control & SELECT_B != 0)]
    }
}

impl Device for Timer16 {
    fn advance(&mut self, now: States) {
        self.counter.advance(now);
    }

    fn read(&mut self, address: u16) -> Result<u8, Cause> {
        Ok(match address {
            INTERRUPT_ENABLE => self.counter.enabled | 0x01,
            STATUS => self.counter.flags.read() | u8::from(self.counter.cleared_by.is_some()),
            COUNT_HIGH => {
                let high;
                [high, self.temporary] = self.counter.value.to_be_bytes();
                high
            }
            COUNT_LOW => self.temporary,
            COMPARE_HIGH => self.selected_compare().to_be_bytes()[0],
            COMPARE_LOW => self.selected_compare().to_be_bytes()[1],
            CONTROL => self.control,
            OUTPUT_CONTROL => self.output_control | 0xE0,
            _ => return Err(unmodelled(address)),
        })
    }

    fn write(&mut self, address: u16, value: u8) -> Result<(), Cause> {
        let word = u16::from_be_bytes([self.temporary, value]);
        match address {
            INTERRUPT_ENABLE if value & CAPTURE_INTERRUPTS != 0 => {
                return Err(Cause::UnmodelledMode("the 16-bit timer's input capture"));
            }
            INTERRUPT_ENABLE => self.counter.enabled = value,
            STATUS => {
                self.counter.flags.write(value);
                self.counter.cleared_by = (value & CLEAR_ON_A != 0).then_some(0);
            }
            COUNT_HIGH | COMPARE_HIGH => self.temporary = value,
            COUNT_LOW => self.counter.value = word,
            COMPARE_LOW => *self.selected_compare() = word,
            CONTROL => {
                // The fourth choice is a pin, on which nothing counts. Changing one bit at a time passes it.
                self.counter.clock_shift = CLOCK_SHIFTS.get(usize::from(value & 3)).copied();
                self.control = value;
            }
            OUTPUT_CONTROL if value & OUTPUT_PINS != 0 => {
                return Err(Cause::UnmodelledMode("the 16-bit timer's output pins"));
            }
            OUTPUT_CONTROL => self.output_control = value,
            _ => return Err(unmodelled(address)),
        }
        Ok(())
    }

    fn due(&self) -> States {
        self.counter.due()
    }

    fn requests(&self) -> Requests {
        self.counter.requests(vector::TIMER16)
    }
}
