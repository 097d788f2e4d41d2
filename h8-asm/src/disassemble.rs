//! From bytes back to assembly.

use std::fmt;

use crate::Address;
use crate::isa::{Instruction, decode};

/// One instruction, or one word that is none. It prints as a line of a listing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Disassembled<'a> {
    /// Where it stands.
    pub address: Address,
    /// Its bytes.
    pub bytes: &'a [u8],
    /// What they mean to the CPU, if anything.
    pub instruction: Option<Instruction>,
}

/// Reads `bytes`, which stand at `start`, as one instruction after another.
pub fn disassemble(bytes: &[u8], start: Address) -> impl Iterator<Item = Disassembled<'_>> {
    let (mut rest, mut next) = (bytes, start);
    std::iter::from_fn(move || {
        let instruction = decode(rest, next);
        let size = instruction.map_or(rest.len().min(2), |known| known.size());
        let (bytes, address) = (rest.split_off(..size)?, next);
        next = next.offset(size as i32);
        (size > 0).then_some(Disassembled {
            address,
            bytes,
            instruction,
        })
    })
}

/// The first columns of a line of a listing: the address and up to four bytes.
pub(crate) fn address_and_bytes(address: Address, bytes: &[u8]) -> String {
    let digits: Vec<String> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    format!("{address}  {:<13}", digits.join(" "))
}

/// A `.byte` directive.
pub(crate) fn byte_directive(bytes: &[u8]) -> String {
    let values: Vec<String> = bytes.iter().map(|byte| format!("{byte:#04x}")).collect();
    format!(".byte   {}", values.join(","))
}

impl fmt::Display for Disassembled<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&address_and_bytes(self.address, self.bytes))?;
        match self.instruction {
            Some(instruction) => write!(f, "{instruction}"),
            None => f.write_str(&byte_directive(self.bytes)),
        }
    }
}
