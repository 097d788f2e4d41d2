//! The motor latch, and what can be read from it.

mod power;

use std::fmt;

use self::power::PowerMeter;
use crate::event::EventLog;
use crate::{EventKind, States};

/// One of the three motor ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Output {
    /// Port A.
    A,
    /// Port B.
    B,
    /// Port C.
    C,
}

impl Output {
    /// Ports A, B and C.
    pub const ALL: [Self; 3] = [Self::A, Self::B, Self::C];

    /// What a value of the motor latch does to this port.
    pub fn direction_in(self, latch: u8) -> Direction {
        use Direction::{Brake, Float, Forward, Reverse};
        let shift = [6, 2, 0][self as usize];
        [Float, Reverse, Forward, Brake][usize::from(latch >> shift & 3)]
    }
}

impl fmt::Display for Output {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

/// What a motor port does with its two wires.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    /// Leaves them open.
    #[default]
    Float,
    /// Drives them.
    Forward,
    /// Drives them the other way.
    Reverse,
    /// Shorts them.
    Brake,
}

impl fmt::Display for Direction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(["float", "forward", "reverse", "brake"][*self as usize])
    }
}

/// A motor port's setting, as read from its pulses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Motor {
    /// The direction of its pulses.
    pub direction: Direction,
    /// The per cent of the time that it is driven. 0 for brake and float.
    pub power: u8,
}

#[derive(Clone, Default)]
pub(crate) struct Latch {
    value: u8,
    changed: States,
    pub traced: bool,
    meters: [PowerMeter; 3],
    /// The time that each port has spent in each direction, up to `changed`.
    times: [[States; 4]; 3],
}

impl Latch {
    pub fn value(&self) -> u8 {
        self.value
    }

    pub fn write(&mut self, value: u8, now: States, log: &mut EventLog) {
        if value == self.value {
            return;
        }
        if self.traced {
            log.push(now, EventKind::Latch(value));
        }
        for output in Output::ALL {
            let (old, new) = (output.direction_in(self.value), output.direction_in(value));
            self.times[output as usize][old as usize] += now - self.changed;
            if new != old {
                self.meters[output as usize].switch(new, now, &mut reporter(output, log));
            }
        }
        (self.value, self.changed) = (value, now);
    }

    /// Reports every change that is certain by `now`.
    pub fn settle(&mut self, now: States, log: &mut EventLog) {
        for output in Output::ALL {
            self.meters[output as usize].settle(now, &mut reporter(output, log));
        }
    }

    pub fn motor(&self, output: Output, now: States) -> Motor {
        self.meters[output as usize].best_guess(now)
    }

    pub fn time_in(&self, output: Output, direction: Direction, now: States) -> States {
        let still = output.direction_in(self.value) == direction;
        self.times[output as usize][direction as usize] + (now - self.changed) * still.into()
    }
}

fn reporter(output: Output, log: &mut EventLog) -> impl FnMut(States, Motor) {
    move |at, motor| log.push(at, EventKind::Motor(output, motor))
}
