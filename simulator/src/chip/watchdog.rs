//! The watchdog, which can also serve as an interval timer.

use super::counter::Counter;
use super::{Device, Requests, vector};
use crate::{Cause, States};

/// Reads the control register. A word written here is a password and a value.
const CONTROL: u16 = 0xFFA8;
const COUNT_PASSWORD: u8 = 0x5A;
const CONTROL_PASSWORD: u8 = 0xA5;

const OVERFLOW: u8 = 0x80;
const WATCHES: u8 = 0x40;
const RUNS: u8 = 0x20;
const RESETS: u8 = 0x08;
const CLOCK_SHIFTS: [u8; 8] = [1, 5, 6, 7, 8, 9, 11, 12];

#[derive(Clone)]
pub(crate) struct Watchdog {
    counter: Counter,
    control: u8,
    password: u8,
}

impl Watchdog {
    pub fn new(now: States) -> Self {
        let mut counter = Counter::new(u8::MAX.into(), [0, 0, OVERFLOW], now);
        counter.enabled = OVERFLOW;
        Self {
            counter,
            control: 0,
            password: 0,
        }
    }

    /// The CPU has taken the NMI, which is requested once for each overflow.
    pub fn acknowledge(&mut self) {
        self.counter.flags.lower(OVERFLOW);
    }
}

impl Device for Watchdog {
    fn advance(&mut self, now: States) {
        self.counter.advance(now);
    }

    fn read(&mut self, address: u16) -> Result<u8, Cause> {
        Ok(match address {
            CONTROL => self.counter.flags.read() | 0x10 | self.control,
            _ => self.counter.value as u8,
        })
    }

    fn write(&mut self, address: u16, value: u8) -> Result<(), Cause> {
        match (address, std::mem::take(&mut self.password)) {
            (CONTROL, _) => self.password = value,
            (_, COUNT_PASSWORD) => self.counter.value = value.into(),
            (_, CONTROL_PASSWORD) => {
                self.counter.flags.write(value);
                self.control = value & !OVERFLOW;
                let runs = value & RUNS != 0;
                self.counter.clock_shift = runs.then(|| CLOCK_SHIFTS[usize::from(value & 7)]);
                if !runs {
                    self.counter.value = 0;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn due(&self) -> States {
        self.counter.due()
    }

    fn requests(&self) -> Requests {
        let vector = match (self.control & WATCHES, self.control & RESETS) {
            (0, _) => vector::WATCHDOG,
            (_, 0) => vector::NMI,
            _ => vector::RESET,
        };
        Requests::from(self.counter.flags.any(OVERFLOW)) << vector
    }
}
