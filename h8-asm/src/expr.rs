//! Expressions over numbers and symbols, whose values the linker works out.

use std::fmt;

use crate::isa::Operand;

/// A constant or address that may depend on where the linker puts things.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    /// A number.
    Number(i64),
    /// The value of a symbol, plus an offset.
    Symbol(String, i64),
    /// An operator with its left and right operand.
    Binary(Operator, Box<(Expr, Expr)>),
}

/// A binary operator of GNU `as`. A comparison gives −1 for true; `&&` and `||` give 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
#[rustfmt::skip]
pub enum Operator {
    Multiply, Divide, Remainder, ShiftLeft, ShiftRight,
    Or, And, Xor,
    Add, Subtract,
    Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual,
    BothTrue, EitherTrue,
}

impl Operator {
    /// Each spelling and its precedence. A spelling comes before those that it begins with.
    pub(crate) const SPELLINGS: [(&str, Self, u8); 19] = [
        ("+", Self::Add, 4),
        ("-", Self::Subtract, 4),
        ("*", Self::Multiply, 6),
        ("/", Self::Divide, 6),
        ("%", Self::Remainder, 6),
        ("<<", Self::ShiftLeft, 6),
        (">>", Self::ShiftRight, 6),
        ("&&", Self::BothTrue, 2),
        ("||", Self::EitherTrue, 1),
        ("|", Self::Or, 5),
        ("&", Self::And, 5),
        ("^", Self::Xor, 5),
        ("==", Self::Equal, 3),
        ("!=", Self::NotEqual, 3),
        ("<>", Self::NotEqual, 3),
        ("<=", Self::LessOrEqual, 3),
        (">=", Self::GreaterOrEqual, 3),
        ("<", Self::Less, 3),
        (">", Self::Greater, 3),
    ];

    /// The result in 64 bits, or `None` for a division by zero.
    pub(crate) fn apply(self, left: i64, right: i64) -> Option<i64> {
        let shift = u32::try_from(right).unwrap_or(u32::MAX);
        Some(match self {
            Self::Divide | Self::Remainder if right == 0 => return None,
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide => left.wrapping_div(right),
            Self::Remainder => left.wrapping_rem(right),
            Self::ShiftLeft => left.unbounded_shl(shift),
            Self::ShiftRight => (left as u64).unbounded_shr(shift) as i64,
            Self::Or => left | right,
            Self::And => left & right,
            Self::Xor => left ^ right,
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Equal => -i64::from(left == right),
            Self::NotEqual => -i64::from(left != right),
            Self::Less => -i64::from(left < right),
            Self::LessOrEqual => -i64::from(left <= right),
            Self::Greater => -i64::from(left > right),
            Self::GreaterOrEqual => -i64::from(left >= right),
            Self::BothTrue => i64::from(left != 0 && right != 0),
            Self::EitherTrue => i64::from(left != 0 || right != 0),
        })
    }
}

impl Expr {
    /// The value of a symbol.
    pub fn symbol(name: impl Into<String>) -> Self {
        Self::Symbol(name.into(), 0)
    }

    /// This value plus `offset`.
    #[must_use]
    pub fn plus(self, offset: i64) -> Self {
        self.combine(Operator::Add, Self::Number(offset))
    }

    /// Bits 15 to 8 of this value.
    #[must_use]
    pub fn high_byte(self) -> Self {
        self.combine(Operator::ShiftRight, Self::Number(8))
            .low_byte()
    }

    /// Bits 7 to 0 of this value.
    #[must_use]
    pub fn low_byte(self) -> Self {
        self.combine(Operator::And, Self::Number(0xff))
    }

    /// `self operator right`, worked out as far as it can be.
    #[must_use]
    pub fn combine(self, operator: Operator, right: Self) -> Self {
        use Expr::{Binary, Number, Symbol};
        match (self, operator, right) {
            (Number(a), _, Number(b)) => match operator.apply(a, b) {
                Some(result) => Number(result),
                None => Binary(operator, Box::new((Number(a), Number(b)))),
            },
            (Symbol(name, a), Operator::Add, Number(b))
            | (Number(b), Operator::Add, Symbol(name, a)) => Symbol(name, a.wrapping_add(b)),
            (Symbol(name, a), Operator::Subtract, Number(b)) => Symbol(name, a.wrapping_sub(b)),
            (left, _, right) => Binary(operator, Box::new((left, right))),
        }
    }

    /// Its value, if it is a plain number.
    pub fn number(&self) -> Option<i64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// Roughly what a copy of it allocates.
    pub(crate) fn bytes_in_memory(&self) -> usize {
        match self {
            Self::Number(_) => 0,
            Self::Symbol(name, _) => name.len(),
            Self::Binary(_, operands) => {
                size_of_val(&**operands)
                    + operands.0.bytes_in_memory()
                    + operands.1.bytes_in_memory()
            }
        }
    }

    /// Calls `visit` with each symbol that it names.
    pub fn for_each_symbol<'a>(&'a self, visit: &mut impl FnMut(&'a str)) {
        match self {
            Self::Number(_) => {}
            Self::Symbol(name, _) => visit(name),
            Self::Binary(_, operands) => {
                operands.0.for_each_symbol(visit);
                operands.1.for_each_symbol(visit);
            }
        }
    }
}

macro_rules! expr_from_number {
    ($($number:ty)*) => {$(
        impl From<$number> for Expr {
            fn from(number: $number) -> Self {
                Self::Number(number.into())
            }
        }
    )*};
}
expr_from_number!(u8 i8 u16 i16 u32 i32 i64);

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Symbol(name, 0) => f.write_str(name),
            Self::Symbol(name, offset) => write!(f, "{name}{offset:+}"),
            Self::Binary(operator, operands) => {
                let spelling = Operator::SPELLINGS
                    .iter()
                    .find_map(|(spelling, known, _)| (known == operator).then_some(*spelling));
                let (left, right) = &**operands;
                write!(f, "({left}){}({right})", spelling.unwrap_or_default())
            }
        }
    }
}

impl Operand for Expr {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
