//! One byte on the air.

use crate::States;

/// The parity bit of a serial format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// No parity bit.
    None,
    /// An odd number of ones, with the parity bit.
    Odd,
    /// An even number of ones.
    Even,
}

/// A serial format with 8 data bits and a stop bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    /// Bits a second. A brick's clock cannot make round rates: its "2400" is 2404.
    pub baud: u32,
    /// The parity bit.
    pub parity: Parity,
}

impl Format {
    /// What the ROM speaks: 2400 baud, odd parity.
    pub const ROM: Self = Self {
        baud: 2400,
        parity: Parity::Odd,
    };
    /// What fast loaders speak: 4800 baud, no parity.
    pub const FAST: Self = Self {
        baud: 4800,
        parity: Parity::None,
    };

    pub(crate) fn with_bit_time(states: u32, parity: Parity) -> Self {
        let baud = (States::SECOND.0 as u32 + states / 2) / states;
        Self { baud, parity }
    }

    pub(crate) fn bit_time(self) -> States {
        let baud = self.baud.clamp(1, 1_000_000);
        States(((States::SECOND.0 as u32 + baud / 2) / baud).into())
    }

    /// The number of the stop bit, counting the start bit as 0.
    pub(super) fn stop_bit(self) -> u64 {
        if self.parity == Parity::None { 9 } else { 10 }
    }

    /// The time from the start bit's beginning to the stop bit's end.
    pub fn byte_time(self) -> States {
        self.bit_time() * (self.stop_bit() + 1)
    }

    /// The line's levels for `byte`, from the start bit on, and idle after the stop bit.
    pub(super) fn levels(self, byte: u8) -> u16 {
        let odd_ones = byte.count_ones() % 2 == 1;
        let parity_is_low = self.parity == if odd_ones { Parity::Odd } else { Parity::Even };
        (0xFE00 ^ u16::from(parity_is_low) << 9) | u16::from(byte) << 1
    }
}

/// One byte as light: a zero bit is a burst of carrier, and a one is darkness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    start: States,
    format: Format,
    bit_time: States,
    levels: u16,
    /// Which brick in an [`Air`](crate::Air) sent it. `None` is the tower, or the hearer itself.
    pub(super) sender: Option<usize>,
}

impl Frame {
    /// `byte`, with its start bit beginning at `start`.
    pub fn new(start: States, byte: u8, format: Format) -> Self {
        Self {
            start,
            format,
            bit_time: format.bit_time(),
            levels: format.levels(byte),
            sender: None,
        }
    }

    /// The same with the bit after the data flipped: a parity error, or else a framing error.
    #[must_use]
    pub fn damaged(mut self) -> Self {
        self.levels ^= 1 << 9;
        self
    }

    /// When its start bit begins.
    pub fn start(&self) -> States {
        self.start
    }

    /// When its stop bit ends.
    pub fn end(&self) -> States {
        self.start + self.bit_time * (self.format.stop_bit() + 1)
    }

    /// Its data bits.
    pub fn byte(&self) -> u8 {
        (self.levels >> 1) as u8
    }

    /// The format in which it was sent.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether a receiver in its format would see an error.
    pub fn is_damaged(&self) -> bool {
        self.levels != self.format.levels(self.byte())
    }

    pub(super) fn sent_by(mut self, brick: usize) -> Self {
        self.sender = Some(brick);
        self
    }

    /// Darkens every bit whose middle comes after `moment`.
    pub(crate) fn cut_at(&mut self, moment: States) {
        let lit = (moment + States(self.bit_time.0 / 2) - self.start).0 / self.bit_time.0;
        if lit < 16 {
            self.levels |= u16::MAX << lit;
        }
    }

    pub(super) fn is_lit_at(&self, moment: States) -> bool {
        (self.start..self.end()).contains(&moment)
            && self.levels >> ((moment - self.start).0 / self.bit_time.0) & 1 == 0
    }

    /// The moments at which its light comes on.
    pub(super) fn flashes(&self) -> impl Iterator<Item = States> {
        let edges = !self.levels & (self.levels << 1 | 1);
        let bits = (0..=self.format.stop_bit()).filter(move |bit| edges >> bit & 1 == 1);
        bits.map(|bit| self.start + self.bit_time * bit)
    }
}
