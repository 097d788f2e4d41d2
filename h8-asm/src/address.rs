//! Addresses in the H8/300's 64 KB.

use std::fmt;

/// An address in the H8/300's memory. It prints as four hexadecimal digits.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub u16);

impl Address {
    /// Where the RCX's ROM puts a firmware, and starts it.
    pub const FIRMWARE: Self = Self(0x8000);

    /// The address `bytes` further on, wrapping as the CPU does.
    #[must_use]
    pub const fn offset(self, bytes: i32) -> Self {
        Self(self.0.wrapping_add(bytes as u16))
    }
}

impl From<u16> for Address {
    fn from(address: u16) -> Self {
        Self(address)
    }
}

impl From<Address> for u16 {
    fn from(address: Address) -> Self {
        address.0
    }
}

impl From<Address> for usize {
    fn from(address: Address) -> Self {
        address.0.into()
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04X}", self.0)
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Address({:#06x})", self.0)
    }
}
