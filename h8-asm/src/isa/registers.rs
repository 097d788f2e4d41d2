//! The general registers, as words, as bytes and in sets.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

/// A 16-bit register. `R7` is the stack pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
#[rustfmt::skip]
pub enum Reg { R0, R1, R2, R3, R4, R5, R6, R7 }

/// One half of a 16-bit register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
#[rustfmt::skip]
pub enum ByteReg {
    R0H, R1H, R2H, R3H, R4H, R5H, R6H, R7H,
    R0L, R1L, R2L, R3L, R4L, R5L, R6L, R7L,
}

impl Reg {
    /// Every register, by number.
    pub const ALL: [Self; 8] = {
        use Reg::*;
        [R0, R1, R2, R3, R4, R5, R6, R7]
    };

    /// The register whose number is in the low three bits.
    pub const fn from_number(number: u8) -> Self {
        Self::ALL[number as usize & 7]
    }

    /// Its number in an instruction, 0 to 7.
    pub const fn number(self) -> u8 {
        self as u8
    }

    /// Its upper half.
    pub const fn high(self) -> ByteReg {
        ByteReg::from_number(self.number())
    }

    /// Its lower half.
    pub const fn low(self) -> ByteReg {
        ByteReg::from_number(self.number() + 8)
    }

    /// Reads `r0` to `r7` or `sp`, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        match name.as_bytes() {
            [b'r' | b'R', digit @ b'0'..=b'7'] => Some(Self::from_number(digit - b'0')),
            [b's' | b'S', b'p' | b'P'] => Some(Self::R7),
            _ => None,
        }
    }
}

impl ByteReg {
    /// Every byte register, by number: the upper halves, then the lower.
    pub const ALL: [Self; 16] = {
        use ByteReg::*;
        [
            R0H, R1H, R2H, R3H, R4H, R5H, R6H, R7H, R0L, R1L, R2L, R3L, R4L, R5L, R6L, R7L,
        ]
    };

    /// The register whose number is in the low four bits.
    pub const fn from_number(number: u8) -> Self {
        Self::ALL[number as usize & 15]
    }

    /// Its number in an instruction, 0 to 15.
    pub const fn number(self) -> u8 {
        self as u8
    }

    /// The 16-bit register that it is half of.
    pub const fn word(self) -> Reg {
        Reg::from_number(self.number())
    }

    /// Whether it is the lower half.
    pub const fn is_low(self) -> bool {
        self.number() >= 8
    }

    /// Reads `r0h` to `r7l`, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        let [b'r' | b'R', digit @ b'0'..=b'7', half] = name.as_bytes() else {
            return None;
        };
        let word = Reg::from_number(digit - b'0');
        match half {
            b'h' | b'H' => Some(word.high()),
            b'l' | b'L' => Some(word.low()),
            _ => None,
        }
    }
}

impl fmt::Display for Reg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "r{}", self.number())
    }
}

impl fmt::Display for ByteReg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let half = if self.is_low() { 'l' } else { 'h' };
        write!(f, "{}{half}", self.word())
    }
}

/// A set of byte registers. Bit *n* stands for the register of [`ByteReg::number`] *n*.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct RegisterSet(pub u16);

impl RegisterSet {
    /// No register.
    pub const NONE: Self = Self(0);
    /// r0 to r6: all but the stack pointer.
    pub const GENERAL: Self = Self(0x7f7f);

    /// Whether it holds every byte of `registers`.
    pub fn contains(self, registers: impl Into<Self>) -> bool {
        (registers.into() - self).is_empty()
    }

    /// Whether it holds any byte of `registers`.
    pub fn overlaps(self, registers: impl Into<Self>) -> bool {
        !(self & registers).is_empty()
    }

    /// Whether it holds nothing.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Its byte registers, by number.
    pub fn iter(self) -> impl Iterator<Item = ByteReg> {
        ByteReg::ALL
            .into_iter()
            .filter(move |&byte| self.contains(byte))
    }
}

impl From<ByteReg> for RegisterSet {
    fn from(register: ByteReg) -> Self {
        Self(1 << register.number())
    }
}

impl From<Reg> for RegisterSet {
    fn from(register: Reg) -> Self {
        Self(0x0101 << register.number())
    }
}

impl<R: Into<Self>> FromIterator<R> for RegisterSet {
    fn from_iter<I: IntoIterator<Item = R>>(registers: I) -> Self {
        registers.into_iter().fold(Self::NONE, BitOr::bitor)
    }
}

impl<R: Into<Self>> BitOr<R> for RegisterSet {
    type Output = Self;
    fn bitor(self, other: R) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl<R: Into<Self>> BitOrAssign<R> for RegisterSet {
    fn bitor_assign(&mut self, other: R) {
        *self = *self | other;
    }
}

impl<R: Into<Self>> BitAnd<R> for RegisterSet {
    type Output = Self;
    fn bitand(self, other: R) -> Self {
        Self(self.0 & other.into().0)
    }
}

impl<R: Into<Self>> Sub<R> for RegisterSet {
    type Output = Self;
    fn sub(self, other: R) -> Self {
        Self(self.0 & !other.into().0)
    }
}

/// Prints as a `;! clobbers` comment spells it: `r0,r1l`, or `none`.
impl fmt::Display for RegisterSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("none");
        }
        let names: Vec<String> = Reg::ALL
            .into_iter()
            .filter_map(|word| match (*self & word).iter().next()? {
                _ if self.contains(word) => Some(word.to_string()),
                half => Some(half.to_string()),
            })
            .collect();
        f.write_str(&names.join(","))
    }
}

impl fmt::Debug for RegisterSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{self}}}")
    }
}
