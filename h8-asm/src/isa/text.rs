//! Instructions in GNU syntax.

use std::fmt::{self, Display, Formatter, from_fn};

use super::{BitPlace, Instruction, Memory, Reg, Target};

/// A constant or address that can be printed inside an instruction.
pub trait Operand {
    /// Prints it in GNU syntax.
    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result;
}

impl Operand for u16 {
    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            0..=9 => write!(f, "{self}"),
            _ => write!(f, "{self:#x}"),
        }
    }
}

impl Operand for String {
    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self)
    }
}

fn value(value: &impl Operand) -> impl Display {
    from_fn(|f| value.write(f))
}

fn memory(at: &Memory<impl Operand>, is_store: bool) -> impl Display {
    from_fn(move |f| match at {
        Memory::Indirect(base) => write!(f, "@{base}"),
        Memory::Displaced(by, base) => write!(f, "@({},{base})", value(by)),
        Memory::Stepping(base) if is_store => write!(f, "@-{base}"),
        Memory::Stepping(base) => write!(f, "@{base}+"),
        Memory::Absolute(address) => write!(f, "@{}:16", value(address)),
    })
}

impl<V: Operand> Display for BitPlace<V> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Register(register) => write!(f, "{register}"),
            Self::Indirect(base) => write!(f, "@{base}"),
            Self::Short(address) => write!(f, "@{}:8", value(address)),
        }
    }
}

impl<V: Operand> Display for Target<V> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Register(base) => write!(f, "@{base}"),
            Self::Absolute(address) => write!(f, "@{}", value(address)),
            Self::Vector(address) => write!(f, "@@{}", value(address)),
        }
    }
}

/// Prints the mnemonic in a column of eight, then the operands.
impl<V: Operand> Display for Instruction<V> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        use Instruction::*;
        macro_rules! line {
            ($mnemonic:expr, $($operands:tt)*) => {
                write!(f, "{:<8}{}", $mnemonic, format_args!($($operands)*))
            };
        }
        match self {
            Byte(op, from, to) => line!(op.mnemonic(), "{from},{to}"),
            Immediate(op, constant, to) => line!(op.mnemonic(), "#{},{to}", value(constant)),
            Word(op, from, to) => line!(op.mnemonic(), "{from},{to}"),
            MovImmediate(constant, to) => line!("mov.w", "#{},{to}", value(constant)),
            LoadWord(Memory::Stepping(Reg::R7), to) => line!("pop", "{to}"),
            StoreWord(from, Memory::Stepping(Reg::R7)) => line!("push", "{from}"),
            LoadByte(at, to) => line!("mov.b", "{},{to}", memory(at, false)),
            StoreByte(from, at) => line!("mov.b", "{from},{}", memory(at, true)),
            LoadWord(at, to) => line!("mov.w", "{},{to}", memory(at, false)),
            StoreWord(from, at) => line!("mov.w", "{from},{}", memory(at, true)),
            LoadShort(at, to) => line!("mov.b", "@{}:8,{to}", value(at)),
            StoreShort(from, at) => line!("mov.b", "{from},@{}:8", value(at)),
            Unary(op, register) => line!(op.mnemonic(), "{register}"),
            Step(op, register) => line!(op.mnemonic(), "#{},{register}", op.amount().abs()),
            Mulxu(by, register) => line!("mulxu", "{by},{register}"),
            Divxu(by, register) => line!("divxu", "{by},{register}"),
            Bit(op, bit, place) => line!(op.mnemonic(), "#{bit},{place}"),
            IndexedBit(op, bit, place) => line!(op.mnemonic(), "{bit},{place}"),
            Branch(condition, target) => line!(condition.mnemonic(), "{}", value(target)),
            Bsr(target) => line!("bsr", "{}", value(target)),
            Jmp(target) => line!("jmp", "{target}"),
            Jsr(target) => line!("jsr", "{target}"),
            Ccr(op, constant) => line!(op.mnemonic(), "#{},ccr", value(constant)),
            Ldc(from) => line!("ldc", "{from},ccr"),
            Stc(to) => line!("stc", "ccr,{to}"),
            Movfpe(at, to) => line!("movfpe", "@{}:16,{to}", value(at)),
            Movtpe(from, at) => line!("movtpe", "{from},@{}:16", value(at)),
            Rts => f.write_str("rts"),
            Rte => f.write_str("rte"),
            Nop => f.write_str("nop"),
            Sleep => f.write_str("sleep"),
            Eepmov => f.write_str("eepmov"),
        }
    }
}
