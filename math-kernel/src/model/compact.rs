//! `compact/exp.s` and `compact/log.s`.

use super::fixed::{div, product, quotient};
use super::scaled::{ONE, SIGN_BIT, Scaled, ZERO_SCALE};
use crate::tables::TABLES;
use crate::{Math, MathBits};

fn roots_of_two(bits: MathBits) -> &'static [u32] {
    &TABLES.roots_of_two[..bits.get().into()]
}

pub(super) fn antilog_product(bits: MathBits, a: Scaled, b: Scaled) -> u32 {
    exp2(bits, product(Math::Compact(bits), a, b).normalised())
}

pub(super) fn exp2(bits: MathBits, x: Scaled) -> u32 {
    let math = Math::Compact(bits);
    let q = x.scale - ONE;
    let (mut selection, offset, scale) = match q {
        ..0 => (x.mantissa(), (-q - 1) as usize, ONE),
        _ => (x.mantissa() << 1, 0, ONE + 1),
    };
    let mut mantissa = SIGN_BIT;
    for &root in roots_of_two(bits).iter().skip(offset) {
        if selection & SIGN_BIT != 0 {
            mantissa = ((u64::from(mantissa) * u64::from(root)) >> 31) as u32;
        }
        selection <<= 1;
    }
    let square = |power, _| product(math, power, power).normalised();
    let power = (0..q.min(8)).fold(Scaled::new(mantissa, scale), square);
    match x.negative {
        true => quotient(math, Scaled::new(SIGN_BIT, ONE), power).pack(),
        false => power.pack(),
    }
}

/// log2 x, for an x that is positive and finite.
pub(super) fn log(bits: MathBits, x: Scaled) -> Scaled {
    let (mut rest, mut sum) = (x.mantissa(), x.scale - ONE);
    for &root in roots_of_two(bits) {
        sum <<= 1;
        if rest >= root {
            sum += 1;
            rest = SIGN_BIT | div(Math::Compact(bits), rest - root, root) >> 1;
        }
    }
    let excess = rest << (bits.get() + 1) >> 16;
    let sum = (i64::from(sum) << 16) + i64::from(excess + (excess >> 8) * 110);
    if sum == 0 {
        return Scaled::new(SIGN_BIT, ZERO_SCALE);
    }
    let log = Scaled {
        wide: sum.unsigned_abs(),
        scale: ONE + 31 - i32::from(bits.get()),
        negative: sum < 0,
    };
    log.normalised()
}
