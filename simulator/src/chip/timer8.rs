//! An 8-bit timer. Timer 0's pin drives the speaker, and timer 1's the infrared carrier.

use super::counter::Counter;
use super::{Device, Requests, unmodelled, vector};
use crate::{Cause, States};

const CONTROL: u16 = 0;
const STATUS: u16 = 1;
const COMPARE_A: u16 = 2;
const COMPARE_B: u16 = 3;
const COUNT: u16 = 4;

const FLAG_BITS: [u8; 3] = [0x40, 0x80, 0x20];
const INTERRUPT_BITS: u8 = 0xE0;
const OUTPUT_BITS: u8 = 0x0F;
const TOGGLE: u8 = 3;

/// By timer, clock select 1 to 3, and the timer's bit in the serial/timer control register.
const CLOCK_SHIFTS: [[[u8; 2]; 3]; 2] = [[[3, 1], [6, 5], [10, 8]], [[3, 1], [6, 7], [10, 11]]];

#[derive(Clone)]
pub(crate) struct Timer8 {
    number: usize,
    counter: Counter,
    control: u8,
    /// What a match does to the pin: A in bits 1–0, B in bits 3–2.
    output: u8,
    alternate_clock: bool,
}

impl Timer8 {
    pub fn new(number: usize, now: States) -> Self {
        Self {
            number,
            counter: Counter::new(u8::MAX.into(), FLAG_BITS, now),
            control: 0,
            output: 0,
            alternate_clock: false,
        }
    }

    pub fn set_count(&mut self, count: u8) {
        self.counter.value = count.into();
    }

    pub fn set_alternate_clock(&mut self, alternate: bool) {
        self.alternate_clock = alternate;
        self.select_clock();
    }

    /// Selections 5 to 7 count a pin that the RCX does not pulse.
    fn select_clock(&mut self) {
        let row = usize::from(self.control & 7).checked_sub(1);
        let shifts = row.and_then(|row| CLOCK_SHIFTS[self.number].get(row));
        self.counter.clock_shift = shifts.map(|pair| pair[usize::from(self.alternate_clock)]);
    }

    /// The frequency on its pin, if that oscillates.
    pub fn hertz(&self) -> Option<f32> {
        let periods_a_cycle = match (self.output & 3, self.output >> 2) {
            (TOGGLE, 0) => 2.0,
            (0, _) | (_, 0) | (1, 1) | (2, 2) => return None,
            _ => 1.0,
        };
        let period = self.counter.period_of_match_a()?;
        Some(States::SECOND.0 as f32 / (periods_a_cycle * period.0 as f32))
    }
}

impl Device for Timer8 {
    fn advance(&mut self, now: States) {
        self.counter.advance(now);
    }

    fn read(&mut self, address: u16) -> Result<u8, Cause> {
        Ok(match address & 7 {
            CONTROL => self.control,
            STATUS => self.counter.flags.read() | 0x10 | self.output,
            COMPARE_A => self.counter.compare[0] as u8,
            COMPARE_B => self.counter.compare[1] as u8,
            COUNT => self.counter.value as u8,
            _ => return Err(unmodelled(address)),
        })
    }

    fn write(&mut self, address: u16, value: u8) -> Result<(), Cause> {
        match address & 7 {
            CONTROL => {
                self.control = value;
                self.counter.enabled = value & INTERRUPT_BITS;
                self.counter.cleared_by =
                    [None, Some(0), Some(1), None][usize::from(value >> 3 & 3)];
                self.select_clock();
            }
            STATUS => {
                self.counter.flags.write(value);
                self.output = value & OUTPUT_BITS;
                if self.output == TOGGLE << 2 {
                    return Err(Cause::UnmodelledMode("a timer pin that toggles on match B"));
                }
            }
            COMPARE_A => self.counter.compare[0] = value.into(),
            COMPARE_B => self.counter.compare[1] = value.into(),
            COUNT => self.set_count(value),
            _ => return Err(unmodelled(address)),
        }
        Ok(())
    }

    fn due(&self) -> States {
        self.counter.due()
    }

    fn requests(&self) -> Requests {
        self.counter.requests(vector::TIMER8[self.number])
    }
}
