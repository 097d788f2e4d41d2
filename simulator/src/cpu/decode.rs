//! Turns instruction words into the form that the interpreter runs.
//!
//! This decoder shares nothing with the assembler's, so that each checks the other.

use super::registers::{Byte, Word};

/// A decoded instruction. The destination register comes first; branch targets are absolute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Op {
    /// Not decoded yet, or overwritten since.
    Unknown,
    Breakpoint,
    Nop,
    Sleep,

    StoreCcr(Byte),
    LoadCcr(Byte),
    /// `ldc`, `andc`, `orc` and `xorc` with a constant: `ccr & keep ^ flip`.
    ChangeCcr {
        keep: u8,
        flip: u8,
    },

    Move(Byte, Byte),
    Add(Byte, Byte),
    AddExtended(Byte, Byte),
    Subtract(Byte, Byte),
    SubtractExtended(Byte, Byte),
    Compare(Byte, Byte),
    And(Byte, Byte),
    Or(Byte, Byte),
    Xor(Byte, Byte),

    MoveConstant(Byte, u8),
    AddConstant(Byte, u8),
    AddExtendedConstant(Byte, u8),
    SubtractExtendedConstant(Byte, u8),
    CompareConstant(Byte, u8),
    AndConstant(Byte, u8),
    OrConstant(Byte, u8),
    XorConstant(Byte, u8),

    MoveWord(Word, Word),
    MoveWordConstant(Word, u16),
    AddWord(Word, Word),
    SubtractWord(Word, Word),
    CompareWord(Word, Word),
    /// `adds` and `subs`.
    StepWord(Word, i8),
    Multiply(Word, Byte),
    Divide(Word, Byte),

    Increment(Byte),
    Decrement(Byte),
    Negate(Byte),
    AdjustSum(Byte),
    AdjustDifference(Byte),
    ShiftLeft(Byte),
    ShiftLeftArithmetic(Byte),
    ShiftRight(Byte),
    ShiftRightArithmetic(Byte),
    RotateLeft(Byte),
    RotateLeftThroughCarry(Byte),
    RotateRight(Byte),
    RotateRightThroughCarry(Byte),

    Load(Byte, Word),
    LoadIndexed(Byte, Word, u16),
    LoadShort(Byte, u16),
    LoadAbsolute(Byte, u16),
    LoadAndAdvance(Byte, Word),
    Store(Byte, Word),
    StoreIndexed(Byte, Word, u16),
    StoreShort(Byte, u16),
    StoreAbsolute(Byte, u16),
    RetreatAndStore(Byte, Word),
    LoadWord(Word, Word),
    LoadWordIndexed(Word, Word, u16),
    LoadWordAbsolute(Word, u16),
    Pop(Word, Word),
    StoreWord(Word, Word),
    StoreWordIndexed(Word, Word, u16),
    StoreWordAbsolute(Word, u16),
    Push(Word, Word),
    BlockMove,

    /// `bset`, `bclr` and `bnot` of a fixed bit: `register & keep ^ flip`.
    ChangeBit {
        register: Byte,
        keep: u8,
        flip: u8,
    },
    TestBit(Byte, u8),
    LoadBit(Byte, u8),
    BitInRegister(BitOp, Bit, Byte),
    BitAtPointer(BitOp, Bit, Word),
    BitAtShort(BitOp, Bit, u8),

    Always(u16),
    Higher(u16),
    LowerOrSame(u16),
    CarryClear(u16),
    CarrySet(u16),
    NotEqual(u16),
    Equal(u16),
    OverflowClear(u16),
    OverflowSet(u16),
    Plus(u16),
    Minus(u16),
    GreaterOrEqual(u16),
    Less(u16),
    Greater(u16),
    LessOrEqual(u16),
    JumpToPointer(Word),
    JumpThrough(u16),
    CallNear(u16),
    Call(u16),
    CallPointer(Word),
    CallThrough(u16),
    Return,
    ReturnFromInterrupt,
}

/// What a bit instruction does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BitOp {
    Set,
    Flip,
    Clear,
    Test,
    Or,
    Xor,
    And,
    Load,
    Store,
}

impl BitOp {
    #[inline(always)]
    pub fn writes(self) -> bool {
        matches!(self, Self::Set | Self::Flip | Self::Clear | Self::Store)
    }
}

/// Which bit a bit instruction means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bit {
    Mask(u8),
    /// The complement of the bit, as in `bild`.
    InvertedMask(u8),
    NumberIn(Byte),
}

/// An instruction with the bus and internal cycles that do not depend on its data.
pub(super) struct Instruction {
    pub op: Op,
    /// The words that it occupies.
    pub words: u8,
    /// Its instruction fetches, counting the discarded one after a branch.
    pub fetches: u8,
    /// States without a bus cycle.
    pub internal: u8,
}

/// Decodes the instruction `first` at `address`. `second` is the word after it.
pub(super) fn decode(address: u16, first: u16, second: u16) -> Option<Instruction> {
    let [code, operands] = first.to_be_bytes();
    // GNU as extends the sign of a jump's constant address into this unused byte.
    let is_extension = operands == 0 || operands == 0xFF;
    let (op, (words, fetches, internal)) = match code {
        0x00..=0x1F => (register_op(code, operands)?, (1, 1, 0)),
        0x20..=0x2F => (Op::LoadShort(Byte(code & 15), short(operands)), (1, 1, 0)),
        0x30..=0x3F => (Op::StoreShort(Byte(code & 15), short(operands)), (1, 1, 0)),
        0x40..=0x4F => (branch(code & 15, relative(address, operands)), (1, 2, 0)),
        0x50 => (
            Op::Multiply(word(operands & 15)?, Byte(operands >> 4)),
            (1, 1, 12),
        ),
        0x51 => (
            Op::Divide(word(operands & 15)?, Byte(operands >> 4)),
            (1, 1, 12),
        ),
        0x54 if operands == 0x70 => (Op::Return, (1, 2, 2)),
        0x55 => (Op::CallNear(relative(address, operands)), (1, 2, 0)),
        0x56 if operands == 0x70 => (Op::ReturnFromInterrupt, (1, 2, 2)),
        0x59 => (Op::JumpToPointer(sole_pointer(operands)?), (1, 2, 0)),
        0x5A if is_extension => (Op::Always(second), (2, 2, 2)),
        0x5B => (Op::JumpThrough(operands.into()), (1, 2, 2)),
        0x5D => (Op::CallPointer(sole_pointer(operands)?), (1, 2, 0)),
        0x5E if is_extension => (Op::Call(second), (2, 2, 2)),
        0x5F => (Op::CallThrough(operands.into()), (1, 2, 0)),
        0x60..=0x63 | 0x67 | 0x70..=0x77 => (bit_in_register(code, operands)?, (1, 1, 0)),
        0x68 | 0x69 => (memory_move(code, operands, second)?, (1, 1, 0)),
        0x6C | 0x6D => (memory_move(code, operands, second)?, (1, 1, 2)),
        0x6A | 0x6B | 0x6E | 0x6F => (memory_move(code, operands, second)?, (2, 2, 0)),
        0x79 => (Op::MoveWordConstant(word(operands)?, second), (2, 2, 0)),
        0x7B if (operands, second) == (0x5C, 0x598F) => (Op::BlockMove, (2, 2, 1)),
        0x7C..=0x7F => (bit_in_memory(code, operands, second)?, (2, 2, 0)),
        0x80..=0xFF => (constant_op(code, operands), (1, 1, 0)),
        _ => return None,
    };
    Some(Instruction {
        op,
        words,
        fetches,
        internal,
    })
}

/// The address that `@aa:8` means.
#[inline(always)]
pub(super) fn short(low: u8) -> u16 {
    0xFF00 | u16::from(low)
}

fn relative(address: u16, displacement: u8) -> u16 {
    let next = address.wrapping_add(2);
    next.wrapping_add_signed(displacement.cast_signed().into())
}

fn word(number: u8) -> Option<Word> {
    (number < 8).then_some(Word(number))
}

/// The register in an operand byte of the form `0rrr0000`.
fn sole_pointer(operands: u8) -> Option<Word> {
    word(operands >> 4).filter(|_| operands & 15 == 0)
}

fn register_op(code: u8, operands: u8) -> Option<Op> {
    let (high, low) = (operands >> 4, operands & 15);
    let (source, target) = (Byte(high), Byte(low));
    let change_ccr = |keep, flip| Op::ChangeCcr { keep, flip };
    Some(match (code, high) {
        (0x00, 0) if low == 0 => Op::Nop,
        (0x01, 8) if low == 0 => Op::Sleep,
        (0x02, 0) => Op::StoreCcr(target),
        (0x03, 0) => Op::LoadCcr(target),
        (0x04, _) => change_ccr(!operands, operands),
        (0x05, _) => change_ccr(0xFF, operands),
        (0x06, _) => change_ccr(operands, 0),
        (0x07, _) => change_ccr(0, operands),
        (0x08, _) => Op::Add(target, source),
        (0x09, _) => Op::AddWord(word(low)?, word(high)?),
        (0x0A, 0) => Op::Increment(target),
        (0x0B, 0) => Op::StepWord(word(low)?, 1),
        (0x0B, 8) => Op::StepWord(word(low)?, 2),
        (0x0C, _) => Op::Move(target, source),
        (0x0D, _) => Op::MoveWord(word(low)?, word(high)?),
        (0x0E, _) => Op::AddExtended(target, source),
        (0x0F, 0) => Op::AdjustSum(target),
        (0x10, 0) => Op::ShiftLeft(target),
        (0x10, 8) => Op::ShiftLeftArithmetic(target),
        (0x11, 0) => Op::ShiftRight(target),
        (0x11, 8) => Op::ShiftRightArithmetic(target),
        (0x12, 0) => Op::RotateLeftThroughCarry(target),
        (0x12, 8) => Op::RotateLeft(target),
        (0x13, 0) => Op::RotateRightThroughCarry(target),
        (0x13, 8) => Op::RotateRight(target),
        (0x14, _) => Op::Or(target, source),
        (0x15, _) => Op::Xor(target, source),
        (0x16, _) => Op::And(target, source),
        (0x17, 0) => Op::XorConstant(target, 0xFF),
        (0x17, 8) => Op::Negate(target),
        (0x18, _) => Op::Subtract(target, source),
        (0x19, _) => Op::SubtractWord(word(low)?, word(high)?),
        (0x1A, 0) => Op::Decrement(target),
        (0x1B, 0) => Op::StepWord(word(low)?, -1),
        (0x1B, 8) => Op::StepWord(word(low)?, -2),
        (0x1C, _) => Op::Compare(target, source),
        (0x1D, _) => Op::CompareWord(word(low)?, word(high)?),
        (0x1E, _) => Op::SubtractExtended(target, source),
        (0x1F, 0) => Op::AdjustDifference(target),
        _ => return None,
    })
}

fn constant_op(code: u8, constant: u8) -> Op {
    let op = match code >> 4 {
        0x8 => Op::AddConstant,
        0x9 => Op::AddExtendedConstant,
        0xA => Op::CompareConstant,
        0xB => Op::SubtractExtendedConstant,
        0xC => Op::OrConstant,
        0xD => Op::XorConstant,
        0xE => Op::AndConstant,
        _ => Op::MoveConstant,
    };
    op(Byte(code & 15), constant)
}

fn branch(condition: u8, target: u16) -> Op {
    match condition {
        0x0 => Op::Always(target),
        0x1 => Op::Nop,
        0x2 => Op::Higher(target),
        0x3 => Op::LowerOrSame(target),
        0x4 => Op::CarryClear(target),
        0x5 => Op::CarrySet(target),
        0x6 => Op::NotEqual(target),
        0x7 => Op::Equal(target),
        0x8 => Op::OverflowClear(target),
        0x9 => Op::OverflowSet(target),
        0xA => Op::Plus(target),
        0xB => Op::Minus(target),
        0xC => Op::GreaterOrEqual(target),
        0xD => Op::Less(target),
        0xE => Op::Greater(target),
        _ => Op::LessOrEqual(target),
    }
}

fn memory_move(code: u8, operands: u8, extension: u16) -> Option<Op> {
    let stores = operands & 0x80 != 0;
    let pointer = Word(operands >> 4 & 7);
    let data = operands & 15;
    // With 4 in the pointer's place these are movfpe and movtpe, which the H8/3292 lacks.
    let absolute = pointer == Word(0);
    Some(match (code, stores) {
        (0x68, false) => Op::Load(Byte(data), pointer),
        (0x68, true) => Op::Store(Byte(data), pointer),
        (0x69, false) => Op::LoadWord(word(data)?, pointer),
        (0x69, true) => Op::StoreWord(word(data)?, pointer),
        (0x6A, false) if absolute => Op::LoadAbsolute(Byte(data), extension),
        (0x6A, true) if absolute => Op::StoreAbsolute(Byte(data), extension),
        (0x6B, false) if absolute => Op::LoadWordAbsolute(word(data)?, extension),
        (0x6B, true) if absolute => Op::StoreWordAbsolute(word(data)?, extension),
        (0x6C, false) => Op::LoadAndAdvance(Byte(data), pointer),
        (0x6C, true) => Op::RetreatAndStore(Byte(data), pointer),
        (0x6D, false) => Op::Pop(word(data)?, pointer),
        (0x6D, true) => Op::Push(word(data)?, pointer),
        (0x6E, false) => Op::LoadIndexed(Byte(data), pointer, extension),
        (0x6E, true) => Op::StoreIndexed(Byte(data), pointer, extension),
        (0x6F, false) => Op::LoadWordIndexed(word(data)?, pointer, extension),
        (0x6F, true) => Op::StoreWordIndexed(word(data)?, pointer, extension),
        _ => return None,
    })
}

/// The operation and the bit of a bit instruction, from its code and the nibble after it.
fn bit_op(code: u8, number: u8) -> Option<(BitOp, Bit)> {
    const PLAIN: [BitOp; 4] = [BitOp::Set, BitOp::Flip, BitOp::Clear, BitOp::Test];
    const WITH_CARRY: [BitOp; 4] = [BitOp::Or, BitOp::Xor, BitOp::And, BitOp::Load];
    let row = usize::from(code & 3);
    let fixed = match number {
        0..8 => Bit::Mask(1 << number),
        _ => Bit::InvertedMask(1 << (number & 7)),
    };
    match code {
        0x60..=0x63 => Some((PLAIN[row], Bit::NumberIn(Byte(number)))),
        0x67 => Some((BitOp::Store, fixed)),
        0x70..=0x73 if number < 8 => Some((PLAIN[row], fixed)),
        0x74..=0x77 => Some((WITH_CARRY[row], fixed)),
        _ => None,
    }
}

fn bit_in_register(code: u8, operands: u8) -> Option<Op> {
    let register = Byte(operands & 15);
    let change = |keep, flip| Op::ChangeBit {
        register,
        keep,
        flip,
    };
    Some(match bit_op(code, operands >> 4)? {
        (BitOp::Set, Bit::Mask(mask)) => change(!mask, mask),
        (BitOp::Clear, Bit::Mask(mask)) => change(!mask, 0),
        (BitOp::Flip, Bit::Mask(mask)) => change(0xFF, mask),
        (BitOp::Test, Bit::Mask(mask)) => Op::TestBit(register, mask),
        (BitOp::Load, Bit::Mask(mask)) => Op::LoadBit(register, mask),
        (op, bit) => Op::BitInRegister(op, bit, register),
    })
}

fn bit_in_memory(prefix: u8, place: u8, second: u16) -> Option<Op> {
    let [code, operands] = second.to_be_bytes();
    let (op, bit) = bit_op(code, operands >> 4)?;
    if operands & 15 != 0 || op.writes() != (prefix & 1 != 0) {
        return None;
    }
    Some(match prefix {
        0x7C | 0x7D => Op::BitAtPointer(op, bit, sole_pointer(place)?),
        _ => Op::BitAtShort(op, bit, place),
    })
}
