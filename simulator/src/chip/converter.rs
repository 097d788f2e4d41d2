//! The 10-bit A/D converter.

use super::{Device, Requests, StatusFlags, unmodelled, vector};
use crate::sensors::Inputs;
use crate::{Cause, States};

const FIRST_RESULT: u16 = 0xFFE0;
const STATUS: u16 = 0xFFE8;
const TRIGGER_CONTROL: u16 = 0xFFE9;

const FINISHED: u8 = 0x80;
const INTERRUPTS: u8 = 0x40;
const CONVERTS: u8 = 0x20;
const SCANS: u8 = 0x10;
const FAST: u8 = 0x08;
const UPPER_CHANNELS: u8 = 0x04;
const EXTERNAL_TRIGGER: u8 = 0x80;

/// In states: the delay before the first conversion, each conversion, and the sampling that opens it.
struct Timing {
    delay: u64,
    conversion: u64,
    sampling: u64,
}

const SLOW_TIMING: Timing = Timing {
    delay: 10,
    conversion: 256,
    sampling: 80,
};
const FAST_TIMING: Timing = Timing {
    delay: 6,
    conversion: 128,
    sampling: 40,
};

#[derive(Clone)]
pub(crate) struct Converter {
    /// Advance the converter before changing these.
    pub inputs: Inputs,
    results: [u16; 4],
    control: u8,
    flags: StatusFlags,
    /// The low byte of the result whose high byte was read last.
    temporary: u8,
    /// The channel being converted, when that began, and its sample once taken.
    channel: u8,
    began: States,
    sample: Option<u16>,
    now: States,
}

impl Converter {
    pub fn new(inputs: Inputs, now: States) -> Self {
        Self {
            inputs,
            results: [0; 4],
            control: 0,
            flags: StatusFlags::default(),
            temporary: 0,
            channel: 0,
            began: now,
            sample: None,
            now,
        }
    }

    /// The address and value of each byte of the result registers at `now`. Nothing changes by this.
    pub fn result_bytes(&self, now: States) -> impl Iterator<Item = (u16, u8)> + use<> {
        let mut later = self.clone();
        later.advance(now);
        (FIRST_RESULT..).zip(later.results.into_iter().flat_map(u16::to_be_bytes))
    }

    fn timing(&self) -> &'static Timing {
        match self.control & FAST {
            0 => &SLOW_TIMING,
            _ => &FAST_TIMING,
        }
    }

    /// The only channel, or the last of a scan.
    fn last_channel(&self) -> u8 {
        self.control & 3
    }

    fn first_channel(&self) -> u8 {
        match self.control & SCANS {
            0 => self.last_channel(),
            _ => 0,
        }
    }

    /// Passes over whole scans whose results nobody can have seen.
    fn skip_old_scans(&mut self) {
        let scan = self.timing().conversion * u64::from(self.last_channel() + 1);
        let behind = (self.now - self.began).0;
        if self.control & SCANS != 0 && behind >= 2 * scan {
            self.began.0 += (behind / scan - 1) * scan;
            self.sample = None;
        }
    }

    fn set_control(&mut self, value: u8) -> Result<(), Cause> {
        self.flags.write(value);
        let starts = value & !self.control & CONVERTS != 0;
        self.control = value & !FINISHED;
        if value & CONVERTS != 0 && value & UPPER_CHANNELS != 0 {
            return Err(Cause::UnmodelledMode("one of the A/D channels 4 to 7"));
        }
        if starts {
            self.channel = self.first_channel();
            self.began = self.now + States(self.timing().delay);
            self.sample = None;
        }
        Ok(())
    }
}

impl Device for Converter {
    fn advance(&mut self, now: States) {
        self.now = now;
        if self.control & CONVERTS != 0 {
            self.skip_old_scans();
        }
        let timing = self.timing();
        while self.control & CONVERTS != 0 {
            let sampled = self.began + States(timing.sampling);
            if sampled > now {
                break;
            }
            let sample = *self
                .sample
                .get_or_insert_with(|| self.inputs.sample(self.channel, sampled));
            let finished = self.began + States(timing.conversion);
            if finished > now {
                break;
            }
            self.results[usize::from(self.channel)] = sample << 6;
            (self.began, self.sample) = (finished, None);
            if self.control & SCANS == 0 {
                self.control &= !CONVERTS;
            } else if self.channel < self.last_channel() {
                self.channel += 1;
                continue;
            }
            self.channel = 0;
            self.flags.raise(FINISHED);
        }
    }

    fn read(&mut self, address: u16) -> Result<u8, Cause> {
        Ok(match address {
            STATUS => self.flags.read() | self.control,
            TRIGGER_CONTROL => !EXTERNAL_TRIGGER,
            _ if address % 2 == 1 => self.temporary,
            _ => {
                let high;
                let result = self.results[usize::from(address - FIRST_RESULT) / 2];
                [high, self.temporary] = result.to_be_bytes();
                high
            }
        })
    }

    fn write(&mut self, address: u16, value: u8) -> Result<(), Cause> {
        match address {
            STATUS => self.set_control(value),
            TRIGGER_CONTROL if value & EXTERNAL_TRIGGER == 0 => Ok(()),
            TRIGGER_CONTROL => Err(Cause::UnmodelledMode("the A/D converter's trigger pin")),
            _ => Err(unmodelled(address)),
        }
    }

    fn due(&self) -> States {
        const BOTH: u8 = INTERRUPTS | CONVERTS;
        if self.control & BOTH != BOTH || self.flags.any(FINISHED) {
            return States::NEVER;
        }
        let further = match self.control & SCANS {
            0 => 0,
            _ => self.last_channel().saturating_sub(self.channel),
        };
        self.began + States(self.timing().conversion * u64::from(further + 1))
    }

    fn requests(&self) -> Requests {
        let requests = self.flags.any(FINISHED) && self.control & INTERRUPTS != 0;
        Requests::from(requests) << vector::CONVERTER
    }
}
