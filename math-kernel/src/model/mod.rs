//! What each routine computes, bit for bit.
//!
//! A correctly rounded routine has the host's operation as its model. The others follow their
//! assembly, where the mathematics is explained, and use its names.

mod compact;
mod fast;
mod fixed;
mod power;
mod scaled;
mod trigonometry;

use crate::{Math, Routine};
use power::Base;
use scaled::{NAN, SIGN_BIT};

pub(crate) fn evaluate(routine: Routine, math: Math, arguments: &[u32]) -> u32 {
    let bits = |index: usize| arguments[index];
    let x = |index: usize| f32::from_bits(bits(index));
    match routine {
        Routine::Add => result(x(0) + x(1)),
        Routine::Sub => result(x(0) - x(1)),
        Routine::Mul => result(x(0) * x(1)),
        Routine::Div => result(x(0) / x(1)),
        Routine::Rem => result(x(0) % x(1)),
        Routine::Less => (x(0) < x(1)).into(),
        Routine::LessEqual => (x(0) <= x(1)).into(),
        Routine::Equal => (x(0) == x(1)).into(),
        Routine::FromI32 => result(bits(0).cast_signed() as f32),
        Routine::ToI32 => (x(0).round_ties_even() as i32).cast_unsigned(),
        Routine::Abs => bits(0) & !SIGN_BIT,
        Routine::Neg => bits(0) ^ SIGN_BIT,
        Routine::Min => min(bits(0), bits(1)),
        Routine::Max => max(bits(0), bits(1)),
        Routine::Clamp => min(max(bits(0), bits(1)), bits(2)),
        Routine::Floor => result(x(0).floor()),
        Routine::Ceil => result(x(0).ceil()),
        Routine::Round => result(x(0).round()),
        Routine::Sqrt => result(x(0).sqrt()),
        Routine::Exp => power::exponential(math, Base::E, bits(0)),
        Routine::Exp2 => power::exponential(math, Base::Two, bits(0)),
        Routine::Ln => power::logarithm(math, Base::E, bits(0)),
        Routine::Log2 => power::logarithm(math, Base::Two, bits(0)),
        Routine::Log10 => power::log10(math, bits(0)),
        Routine::Pow => power::pow(math, bits(0), bits(1)),
        Routine::Sin => trigonometry::sin(math, bits(0)),
        Routine::Cos => trigonometry::cos(math, bits(0)),
        Routine::Tan => trigonometry::tan(math, bits(0)),
        Routine::Asin => trigonometry::atan2(math, bits(0), other_side(x(0))),
        Routine::Acos => trigonometry::atan2(math, other_side(x(0)), bits(0)),
        Routine::Atan => trigonometry::atan2(math, bits(0), 1f32.to_bits()),
        Routine::Atan2 => trigonometry::atan2(math, bits(0), bits(1)),
    }
}

/// The kernel makes only one NaN.
fn result(value: f32) -> u32 {
    if value.is_nan() { NAN } else { value.to_bits() }
}

fn min(a: u32, b: u32) -> u32 {
    choose(a, b, SIGN_BIT)
}

fn max(a: u32, b: u32) -> u32 {
    choose(a, b, 0)
}

fn choose(a: u32, b: u32, winning_sign: u32) -> u32 {
    let (greater, lesser) = if a << 1 < b << 1 { (b, a) } else { (a, b) };
    let wins = greater & SIGN_BIT == winning_sign && !f32::from_bits(greater).is_nan();
    if wins { greater } else { lesser }
}

fn other_side(x: f32) -> u32 {
    let distance = 1.0 - x.abs();
    let square = if distance > 0.5 {
        1.0 - x * x
    } else {
        2.0 * distance - distance * distance
    };
    result(square.sqrt())
}
