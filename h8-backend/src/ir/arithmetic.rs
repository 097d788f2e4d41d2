//! What each operation gives for constants.

use super::{BinaryOp, Condition, Constant, Conversion, Type};

impl BinaryOp {
    /// The result for two constants.
    pub fn apply(self, a: Constant, b: Constant) -> Constant {
        let (signed_a, signed_b) = (i64::from(a.signed()), i64::from(b.signed()));
        let (bits_a, bits_b) = (i64::from(a.bits()), i64::from(b.bits()));
        let count = b.bits().min(32);
        let result = match self {
            BinaryOp::Add => signed_a + signed_b,
            BinaryOp::Sub => signed_a - signed_b,
            BinaryOp::Mul => signed_a * signed_b,
            BinaryOp::Div => signed_a.checked_div(signed_b).unwrap_or(0),
            BinaryOp::Rem => signed_a.checked_rem(signed_b).unwrap_or(signed_a),
            BinaryOp::DivUnsigned => bits_a.checked_div(bits_b).unwrap_or(0),
            BinaryOp::RemUnsigned => bits_a.checked_rem(bits_b).unwrap_or(bits_a),
            BinaryOp::And => bits_a & bits_b,
            BinaryOp::Or => bits_a | bits_b,
            BinaryOp::Xor => bits_a ^ bits_b,
            BinaryOp::ShiftLeft => bits_a << count,
            BinaryOp::ShiftRight => signed_a >> count,
            BinaryOp::ShiftRightUnsigned => bits_a >> count,
        };
        Constant::new(a.ty(), result)
    }
}

impl Conversion {
    /// The constant as one of type `to`.
    pub fn apply(self, x: Constant, to: Type) -> Constant {
        match self {
            Conversion::SignExtend => Constant::new(to, x.signed()),
            _ => Constant::new(to, x.bits()),
        }
    }
}

impl Condition {
    /// Whether it holds for two constants.
    pub fn holds(self, a: Constant, b: Constant) -> bool {
        let order = match self.is_signed() {
            true => a.signed().cmp(&b.signed()),
            false => a.bits().cmp(&b.bits()),
        };
        match self {
            Condition::Equal => order.is_eq(),
            Condition::NotEqual => order.is_ne(),
            Condition::Less | Condition::Below => order.is_lt(),
            Condition::LessEqual | Condition::BelowEqual => order.is_le(),
            Condition::Greater | Condition::Above => order.is_gt(),
            Condition::GreaterEqual | Condition::AboveEqual => order.is_ge(),
        }
    }
}
