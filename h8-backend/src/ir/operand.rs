//! Types, and what an instruction can take: values, constants and addresses.

use super::{GlobalId, SymbolId, id};

/// The type of a value. Integers have no sign of their own: operations give them one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Type {
    /// A byte that is 0 or 1.
    Bool,
    /// 8 bits.
    I8,
    /// 16 bits; also the type of an address.
    I16,
    /// 32 bits.
    I32,
    /// An IEEE 754 single. Only routines compute with it.
    F32,
}

impl Type {
    /// Its size in memory.
    pub fn bytes(self) -> u16 {
        match self {
            Type::Bool | Type::I8 => 1,
            Type::I16 => 2,
            Type::I32 | Type::F32 => 4,
        }
    }

    /// The number of bits that can be set.
    pub fn bits(self) -> u32 {
        match self {
            Type::Bool => 1,
            _ => u32::from(self.bytes()) * 8,
        }
    }

    /// Those bits, all set.
    pub fn mask(self) -> u32 {
        u32::MAX >> (32 - self.bits())
    }

    /// Whether this is `I8`, `I16` or `I32`.
    pub fn is_integer(self) -> bool {
        matches!(self, Type::I8 | Type::I16 | Type::I32)
    }
}

id!(
    /// The result of an instruction, or a parameter of a block. It is defined once.
    pub Value,
    "v"
);

/// A number known at compile time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Constant {
    ty: Type,
    bits: u32,
}

impl Constant {
    /// The low bits of `value`, as many as the type has.
    pub fn new(ty: Type, value: impl Into<i64>) -> Self {
        let bits = value.into() as u32 & ty.mask();
        Self { ty, bits }
    }

    /// Its type.
    pub fn ty(self) -> Type {
        self.ty
    }

    /// Its bits, extended with zeros.
    pub fn bits(self) -> u32 {
        self.bits
    }

    /// Its bits, extended with the sign. A `Bool` stays 0 or 1.
    pub fn signed(self) -> i32 {
        let unused = 32 - u32::from(self.ty.bytes()) * 8;
        (self.bits << unused) as i32 >> unused
    }
}

/// Something that the linker gives an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    /// One of the module's globals.
    Global(GlobalId),
    /// A symbol from outside, such as a variable of the runtime.
    Symbol(SymbolId),
}

/// An input of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operand {
    /// Computed at run time.
    Value(Value),
    /// Known now.
    Constant(Constant),
    /// Known to the linker: a target's address plus so many bytes. Its type is `I16`.
    Address(Target, i16),
}

impl Operand {
    /// The constant with the low bits of `value`.
    pub fn int(ty: Type, value: impl Into<i64>) -> Self {
        Operand::Constant(Constant::new(ty, value))
    }

    /// The value, if this is one.
    pub fn value(self) -> Option<Value> {
        match self {
            Operand::Value(value) => Some(value),
            _ => None,
        }
    }

    /// The constant, if this is one.
    pub fn constant(self) -> Option<Constant> {
        match self {
            Operand::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    /// Whether this is a constant with no bit set.
    pub fn is_zero(self) -> bool {
        self.constant().is_some_and(|constant| constant.bits == 0)
    }
}

impl From<Value> for Operand {
    fn from(value: Value) -> Self {
        Operand::Value(value)
    }
}

impl From<Constant> for Operand {
    fn from(constant: Constant) -> Self {
        Operand::Constant(constant)
    }
}

impl From<bool> for Operand {
    fn from(value: bool) -> Self {
        Operand::int(Type::Bool, value)
    }
}

impl From<i32> for Operand {
    fn from(value: i32) -> Self {
        Operand::int(Type::I32, value)
    }
}

impl From<f32> for Operand {
    fn from(value: f32) -> Self {
        Operand::int(Type::F32, value.to_bits())
    }
}
