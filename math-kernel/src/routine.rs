//! The table of float routines.

use crate::{Math, model, placement};

/// The type of an argument or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// 0 or 1, in the slot's low byte.
    Bool,
    /// A signed 32-bit integer.
    I32,
    /// An IEEE 754 single.
    F32,
}

/// What a call gains when one of the sections that it runs through lies in on-chip RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SectionGain {
    /// The section's name, such as `.text.f32_add`.
    pub section: &'static str,
    /// Mean states saved per call.
    pub states: u32,
}

macro_rules! routines {
    ($($(#[$doc:meta])* $name:ident $symbol:literal ($($argument:ident),*) -> $result:ident,)*) => {
        /// A float routine of the kernel.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Routine {
            $($(#[$doc])* $name,)*
        }

        impl Routine {
            /// Every routine.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The label to call.
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$name => $symbol,)*
                }
            }

            /// The types of the arguments, in slot order.
            pub fn arguments(self) -> &'static [Type] {
                match self {
                    $(Self::$name => &[$(Type::$argument),*],)*
                }
            }

            /// The type of the result, which is in slot 0.
            pub fn result(self) -> Type {
                match self {
                    $(Self::$name => Type::$result,)*
                }
            }
        }
    };
}

routines! {
    /// a + b.
    Add "f32_add" (F32, F32) -> F32,
    /// a − b.
    Sub "f32_sub" (F32, F32) -> F32,
    /// a × b.
    Mul "f32_mul" (F32, F32) -> F32,
    /// a ÷ b.
    Div "f32_div" (F32, F32) -> F32,
    /// a − n b, with n = a ÷ b rounded toward zero: C's `fmodf`.
    Rem "f32_rem" (F32, F32) -> F32,
    /// a < b; false if either is NaN.
    Less "f32_less" (F32, F32) -> Bool,
    /// a ≤ b; false if either is NaN.
    LessEqual "f32_less_equal" (F32, F32) -> Bool,
    /// a = b; false if either is NaN.
    Equal "f32_equal" (F32, F32) -> Bool,
    /// The nearest float, ties to even.
    FromI32 "f32_from_i32" (I32) -> F32,
    /// The nearest integer, ties to even, clamped to 32 bits; NaN gives 0.
    ToI32 "f32_to_i32" (F32) -> I32,
    /// |x|.
    Abs "f32_abs" (F32) -> F32,
    /// −x.
    Neg "f32_neg" (F32) -> F32,
    /// The smaller of a and b; the other one if one is NaN.
    Min "f32_min" (F32, F32) -> F32,
    /// The larger of a and b; the other one if one is NaN.
    Max "f32_max" (F32, F32) -> F32,
    /// min(max(x, low), high).
    Clamp "f32_clamp" (F32, F32, F32) -> F32,
    /// The whole number at or below x.
    Floor "f32_floor" (F32) -> F32,
    /// The whole number at or above x.
    Ceil "f32_ceil" (F32) -> F32,
    /// The nearest whole number, halves away from zero: C's `roundf`.
    Round "f32_round" (F32) -> F32,
    /// √x.
    Sqrt "f32_sqrt" (F32) -> F32,
    /// e to the x.
    Exp "f32_exp" (F32) -> F32,
    /// 2 to the x.
    Exp2 "f32_exp2" (F32) -> F32,
    /// The natural logarithm.
    Ln "f32_ln" (F32) -> F32,
    /// The logarithm to base 2.
    Log2 "f32_log2" (F32) -> F32,
    /// The logarithm to base 10.
    Log10 "f32_log10" (F32) -> F32,
    /// a to the b.
    Pow "f32_pow" (F32, F32) -> F32,
    /// The sine of x radians.
    Sin "f32_sin" (F32) -> F32,
    /// The cosine of x radians.
    Cos "f32_cos" (F32) -> F32,
    /// The tangent of x radians.
    Tan "f32_tan" (F32) -> F32,
    /// The arc sine, in radians.
    Asin "f32_asin" (F32) -> F32,
    /// The arc cosine, in radians.
    Acos "f32_acos" (F32) -> F32,
    /// The arc tangent, in radians.
    Atan "f32_atan" (F32) -> F32,
    /// The angle of the point (x, y), in radians. The first argument is y.
    Atan2 "f32_atan2" (F32, F32) -> F32,
}

impl Routine {
    /// The routine whose label is `symbol`.
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|routine| routine.symbol() == symbol)
    }

    /// The bits that the assembly returns for these arguments' bits.
    ///
    /// # Panics
    /// If there are fewer `arguments` than [`Self::arguments`] lists.
    pub fn model(self, math: Math, arguments: &[u32]) -> u32 {
        model::evaluate(self, math, arguments)
    }

    /// The sections that a typical call runs through, with what each saves when it is on-chip.
    pub fn section_gains(self, math: Math) -> Vec<SectionGain> {
        placement::gains(math, self.symbol())
    }
}
