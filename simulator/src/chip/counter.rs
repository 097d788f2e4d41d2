//! The counting that all of the chip's timers share.

use super::{Requests, StatusFlags};
use crate::States;

/// What a counter can signal, in the order of its interrupt vectors.
#[derive(Clone, Copy)]
enum Signal {
    MatchA,
    MatchB,
    Overflow,
}

const SIGNALS: [Signal; 3] = [Signal::MatchA, Signal::MatchB, Signal::Overflow];

/// An up-counter with two compare registers.
///
/// A match is signalled as the counter *leaves* the compare value, so a counter that is cleared by
/// a match has a period of that value plus one.
#[derive(Clone)]
pub(super) struct Counter {
    pub value: u16,
    pub compare: [u16; 2],
    /// The compare register whose match clears the counter.
    pub cleared_by: Option<usize>,
    /// It counts every 2^n states. `None` stops it.
    pub clock_shift: Option<u8>,
    pub flags: StatusFlags,
    /// The flags that request an interrupt.
    pub enabled: u8,
    /// The bit in `flags` of match A, match B and overflow.
    bits: [u8; 3],
    largest: u16,
    now: States,
}

impl Counter {
    pub fn new(largest: u16, bits: [u8; 3], now: States) -> Self {
        Self {
            value: 0,
            compare: [largest; 2],
            cleared_by: None,
            clock_shift: None,
            flags: StatusFlags::default(),
            enabled: 0,
            bits,
            largest,
            now,
        }
    }

    /// The last value before it returns to zero.
    fn top(&self) -> u16 {
        self.cleared_by.map_or(self.largest, |c| self.compare[c])
    }

    /// The counts until it next returns to zero. If it has missed its top, it runs on to overflow.
    fn counts_to_zero(&self) -> u64 {
        let top = self.top();
        let last = if self.value <= top { top } else { self.largest };
        u64::from(last - self.value) + 1
    }

    fn counts_until(&self, signal: Signal) -> Option<u64> {
        let left = match signal {
            Signal::MatchA => self.compare[0],
            Signal::MatchB => self.compare[1],
            Signal::Overflow => self.largest,
        };
        let to_zero = self.counts_to_zero();
        match left.checked_sub(self.value).map(u64::from) {
            Some(ahead) if ahead < to_zero => Some(ahead + 1),
            _ => (left <= self.top()).then(|| to_zero + u64::from(left) + 1),
        }
    }

    /// The states from one match A to the next, if they recur.
    pub fn period_of_match_a(&self) -> Option<States> {
        let shift = self.clock_shift.filter(|_| self.compare[0] <= self.top())?;
        Some(States((u64::from(self.top()) + 1) << shift))
    }

    pub fn advance(&mut self, now: States) {
        let before = std::mem::replace(&mut self.now, now);
        let Some(shift) = self.clock_shift else {
            return;
        };
        // The prescaler runs freely, so counts fall on multiples of its period.
        let counts = (now.0 >> shift) - (before.0 >> shift);
        for (signal, bit) in SIGNALS.into_iter().zip(self.bits) {
            if self.counts_until(signal).is_some_and(|n| n <= counts) {
                self.flags.raise(bit);
            }
        }
        self.value = match counts.checked_sub(self.counts_to_zero()) {
            Some(beyond) => (beyond % (u64::from(self.top()) + 1)) as u16,
            None => self.value + counts as u16,
        };
    }

    pub fn due(&self) -> States {
        let Some(shift) = self.clock_shift else {
            return States::NEVER;
        };
        let awaited = self.enabled & !self.flags.raised;
        let counts = (SIGNALS.into_iter().zip(self.bits))
            .filter(|(_, bit)| awaited & bit != 0)
            .filter_map(|(signal, _)| self.counts_until(signal))
            .min();
        counts.map_or(States::NEVER, |n| {
            States(((self.now.0 >> shift) + n) << shift)
        })
    }

    /// Its requests, with match A on `first_vector`.
    pub fn requests(&self, first_vector: u8) -> Requests {
        let [a, b, overflow] = self
            .bits
            .map(|bit| Requests::from(self.flags.any(bit & self.enabled)));
        (a | b << 1 | overflow << 2) << first_vector
    }
}
