//! From an instruction to its bytes.

use super::{BitPlace, Instruction, Memory, Target};
use crate::Address;

/// The first word of an instruction, and the second if it has one.
type Words = (u16, Option<u16>);

/// The bit that turns a load into a store.
const STORE: u16 = 0x0080;

impl Instruction {
    /// Appends the bytes of the instruction as it would stand at `address`.
    ///
    /// Of a value that is too wide for its field, such as a branch target out of reach, only the
    /// low bits are kept. The linker checks ranges before it encodes.
    pub fn encode(&self, address: Address, bytes: &mut Vec<u8>) {
        let (first, second) = self.words(address);
        bytes.extend(first.to_be_bytes());
        bytes.extend(second.into_iter().flat_map(u16::to_be_bytes));
    }

    fn words(&self, address: Address) -> Words {
        use Instruction::*;
        let distance = |target: u16| target.wrapping_sub(address.offset(2).0) & 0xff;
        let first = match *self {
            Byte(op, from, to) => op.code() | nibbles(from.number(), to.number()),
            Immediate(op, value, to) => op.code() | byte_form(to.number(), value),
            Word(op, from, to) => op.code() | nibbles(from.number(), to.number()),
            MovImmediate(value, to) => return (0x7900 | to as u16, Some(value)),
            LoadByte(at, to) => return transfer(0x6800 | to as u16, at),
            StoreByte(from, at) => return transfer(0x6800 | STORE | from as u16, at),
            LoadWord(at, to) => return transfer(0x6900 | to as u16, at),
            StoreWord(from, at) => return transfer(0x6900 | STORE | from as u16, at),
            LoadShort(at, to) => 0x2000 | byte_form(to.number(), at),
            StoreShort(from, at) => 0x3000 | byte_form(from.number(), at),
            Unary(op, register) => op.code() | register as u16,
            Step(op, register) => op.code() | register as u16,
            Mulxu(by, register) => 0x5000 | nibbles(by.number(), register.number()),
            Divxu(by, register) => 0x5100 | nibbles(by.number(), register.number()),
            Bit(op, bit, place) => {
                return bit_form(op.code() | nibbles(bit & 7, 0), op.writes(), place);
            }
            IndexedBit(op, bit, place) => {
                return bit_form(op.code() | nibbles(bit.number(), 0), op.writes(), place);
            }
            Branch(condition, target) => condition.code() | distance(target),
            Bsr(target) => 0x5500 | distance(target),
            Jmp(target) => return jump(0x5800, target),
            Jsr(target) => return jump(0x5c00, target),
            Rts => 0x5470,
            Rte => 0x5670,
            Ccr(op, value) => op.code() | value & 0xff,
            Ldc(from) => 0x0300 | from as u16,
            Stc(to) => 0x0200 | to as u16,
            Nop => 0x0000,
            Sleep => 0x0180,
            Eepmov => return (0x7b5c, Some(0x598f)),
            Movfpe(at, to) => return (0x6a40 | to as u16, Some(at)),
            Movtpe(from, at) => return (0x6ac0 | from as u16, Some(at)),
        };
        (first, None)
    }
}

fn nibbles(high: u8, low: u8) -> u16 {
    u16::from(high << 4 | low)
}

fn byte_form(register: u8, value: u16) -> u16 {
    u16::from(register) << 8 | value & 0xff
}

fn transfer(code: u16, at: Memory) -> Words {
    match at {
        Memory::Indirect(base) => (code | nibbles(base.number(), 0), None),
        Memory::Absolute(address) => (code | 0x0200, Some(address)),
        Memory::Stepping(base) => (code | 0x0400 | nibbles(base.number(), 0), None),
        Memory::Displaced(by, base) => (code | 0x0600 | nibbles(base.number(), 0), Some(by)),
    }
}

/// A bit instruction on memory is a prefix that names the byte, then the register form.
fn bit_form(operation: u16, writes: bool, place: BitPlace) -> Words {
    let prefix = if writes { 0x7d00 } else { 0x7c00 };
    match place {
        BitPlace::Register(register) => (operation | register as u16, None),
        BitPlace::Indirect(base) => (prefix | nibbles(base.number(), 0), Some(operation)),
        BitPlace::Short(address) => (prefix | 0x0200 | address & 0xff, Some(operation)),
    }
}

fn jump(code: u16, target: Target) -> Words {
    match target {
        Target::Register(base) => (code | 0x0100 | nibbles(base.number(), 0), None),
        Target::Absolute(address) => (code | 0x0200, Some(address)),
        Target::Vector(address) => (code | 0x0300 | address & 0xff, None),
    }
}
