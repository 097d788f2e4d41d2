//! From bytes to an instruction.

use super::{
    BitOp, BitPlace, ByteOp, ByteReg, CcrOp, Condition, ImmediateOp, IndexedBitOp, Instruction,
    Memory, Reg, StepOp, Target, UnaryOp, WordOp,
};
use crate::Address;

/// Decodes the instruction with which `bytes` begin, as it would stand at `address`.
///
/// Gives `None` if they are cut short, or are no instruction of the H8/300. Bits that the manual
/// shows as 0 must be 0.
pub fn decode(bytes: &[u8], address: Address) -> Option<Instruction> {
    use Instruction::*;
    let word_at = |at: usize| Some(u16::from_be_bytes([*bytes.get(at)?, *bytes.get(at + 1)?]));
    let (first, second) = (word_at(0)?, word_at(2));
    let [opcode, operands] = first.to_be_bytes();
    let (high, low) = (operands >> 4, operands & 15);
    let byte = ByteReg::from_number;
    let target = address.offset(2 + i32::from(operands as i8)).0;
    let short = 0xff00 | first;

    Some(match opcode {
        0x00 if operands == 0 => Nop,
        0x01 if operands == 0x80 => Sleep,
        0x02 if high == 0 => Stc(byte(low)),
        0x03 if high == 0 => Ldc(byte(low)),
        0x04..=0x07 => Ccr(CcrOp::from_code(first & 0xff00)?, operands.into()),
        0x09 | 0x0d | 0x19 | 0x1d => {
            Word(WordOp::from_code(first & 0xff00)?, word(high)?, word(low)?)
        }
        0x0b | 0x1b => Step(StepOp::from_code(first & 0xfff0)?, word(low)?),
        0x08..=0x1f => match ByteOp::from_code(first & 0xff00) {
            Some(op) => Byte(op, byte(high), byte(low)),
            None => Unary(UnaryOp::from_code(first & 0xfff0)?, byte(low)),
        },
        0x20..=0x2f => LoadShort(short, byte(opcode)),
        0x30..=0x3f => StoreShort(byte(opcode), short),
        0x40..=0x4f => Branch(Condition::from_code(first & 0xff00)?, target),
        0x50 => Mulxu(byte(high), word(low)?),
        0x51 => Divxu(byte(high), word(low)?),
        0x54 if operands == 0x70 => Rts,
        0x55 => Bsr(target),
        0x56 if operands == 0x70 => Rte,
        0x59..=0x5b => Jmp(jump_target(first, second)?),
        0x5d..=0x5f => Jsr(jump_target(first, second)?),
        0x6a if high == 0x4 => Movfpe(second?, byte(low)),
        0x6a if high == 0xc => Movtpe(byte(low), second?),
        0x68..=0x6f => transfer(first, second)?,
        0x60..=0x77 => bit(first, BitPlace::Register(byte(low)))?.0,
        0x79 if high == 0 => MovImmediate(second?, word(low)?),
        0x7b if operands == 0x5c && second? == 0x598f => Eepmov,
        0x7c..=0x7f if second? & 15 == 0 => {
            let place = match opcode {
                0x7c | 0x7d if low == 0 => BitPlace::Indirect(word(high)?),
                0x7e | 0x7f => BitPlace::Short(short),
                _ => return None,
            };
            let (instruction, writes) = bit(second?, place)?;
            (writes == (opcode & 1 == 1)).then_some(instruction)?
        }
        0x80..=0xff => {
            let op = ImmediateOp::from_code(first & 0xf000)?;
            Immediate(op, operands.into(), byte(opcode))
        }
        _ => return None,
    })
}

fn word(nibble: u8) -> Option<Reg> {
    (nibble < 8).then(|| Reg::from_number(nibble))
}

fn jump_target(first: u16, second: Option<u16>) -> Option<Target> {
    let [opcode, operands] = first.to_be_bytes();
    match opcode & 3 {
        1 if operands & 15 == 0 => Some(Target::Register(word(operands >> 4)?)),
        2 if operands == 0 => Some(Target::Absolute(second?)),
        3 => Some(Target::Vector(operands.into())),
        _ => None,
    }
}

fn transfer(first: u16, second: Option<u16>) -> Option<Instruction> {
    let [opcode, operands] = first.to_be_bytes();
    let base = Reg::from_number(operands >> 4);
    let at = match opcode & 6 {
        0 => Memory::Indirect(base),
        2 if base == Reg::R0 => Memory::Absolute(second?),
        4 => Memory::Stepping(base),
        6 => Memory::Displaced(second?, base),
        _ => return None,
    };
    let (is_word, is_store) = (opcode & 1 == 1, operands & 0x80 != 0);
    Some(match (is_word, is_store) {
        (false, false) => Instruction::LoadByte(at, ByteReg::from_number(operands)),
        (false, true) => Instruction::StoreByte(ByteReg::from_number(operands), at),
        (true, false) => Instruction::LoadWord(at, word(operands & 15)?),
        (true, true) => Instruction::StoreWord(word(operands & 15)?, at),
    })
}

/// The bit instruction of this operation word, and whether it writes its operand.
fn bit(operation: u16, place: BitPlace) -> Option<(Instruction, bool)> {
    let number = (operation as u8) >> 4;
    if let Some(op) = IndexedBitOp::from_code(operation & 0xff00) {
        let index = ByteReg::from_number(number);
        return Some((Instruction::IndexedBit(op, index, place), op.writes()));
    }
    let op = BitOp::from_code(operation & 0xff80)?;
    Some((Instruction::Bit(op, number & 7, place), op.writes()))
}
