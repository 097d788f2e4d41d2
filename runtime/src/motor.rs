//! The arguments of the motor routines.

use std::ops::BitOr;

/// A set of the outputs A, B and C. Join them with `|`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Outputs(u8);

impl Outputs {
    /// Output A.
    pub const A: Self = Self(0b1100_0000);
    /// Output B.
    pub const B: Self = Self(0b0000_1100);
    /// Output C.
    pub const C: Self = Self(0b0000_0011);
    /// All three.
    pub const ALL: Self = Self(Self::A.0 | Self::B.0 | Self::C.0);

    /// The argument that names these outputs: their bits in the motor latch.
    pub fn mask(self) -> u8 {
        self.0
    }

    /// The argument that names these outputs and what they are to do.
    pub fn command(self, direction: Direction) -> i16 {
        let on_every_output = direction as u8 * 0b0101_0101;
        i16::from_be_bytes([self.0, self.0 & on_every_output])
    }
}

impl BitOr for Outputs {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// What an output does. The values are those of its two bits in the motor latch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Off, free to coast.
    Float = 0,
    /// On, backward.
    Reverse = 1,
    /// On.
    Forward = 2,
    /// Off, with the terminals shorted.
    Brake = 3,
}
