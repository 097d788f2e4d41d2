//! `fast/exp.s` and `fast/log.s`.

use super::fixed::{long_mul32, mul16, mul24, mul32, mul40, shrink};
use super::scaled::{INFINITY, ONE, SIGN_BIT, Scaled, ZERO_SCALE};
use crate::Math::Fast;
use crate::tables::{FIRST_LOG_ENTRY, LOG_DIVIDEND, TABLES};

pub(super) fn ln_2() -> Scaled {
    Scaled {
        wide: TABLES.ln_2 << 8,
        scale: ONE - 1,
        negative: false,
    }
}

pub(super) fn antilog_product(a: Scaled, b: Scaled) -> u32 {
    exp(Scaled {
        wide: mul40(a.wide >> 8, b.mantissa()) << 8,
        scale: a.scale + b.scale + 1 - ONE,
        negative: a.negative != b.negative,
    })
}

pub(super) fn exp(x: Scaled) -> u32 {
    let tables = &*TABLES;
    if x.scale > ONE + 7 || x.aligned(ONE + 7).wide >> 47 != 0 {
        return if x.negative { 0 } else { INFINITY };
    }
    let magnitude = x.aligned(ONE + 7).wide;
    let top = magnitude >> 32;
    let k = if x.negative { top / 177 + 1 } else { top / 178 };
    let rest = (magnitude.wrapping_sub(k * tables.ln_2) >> 8) as u32;
    let (u, exponent) = match x.negative {
        true => (rest, -(k as i32)),
        false => (!rest, k as i32),
    };
    let v = u << 8;
    let amount = v - (mul16(Fast, v, v) >> 17 << 8);
    let fine = shrink(Fast, tables.exp_fine[(u >> 24 & 15) as usize], amount);
    let mantissa = mul32(Fast, fine, tables.exp_coarse[(u >> 28) as usize]);
    Scaled::new(mantissa, ONE + 1 + exponent).pack()
}

/// How many byte products the logarithm spends on its series.
#[derive(Clone, Copy)]
pub(super) enum Precision {
    Plain,
    Precise,
}

/// ln x, for an x that is positive and finite.
pub(super) fn log(x: Scaled, precision: Precision) -> Scaled {
    let tables = &*TABLES;
    let n = LOG_DIVIDEND / (x.mantissa() >> 24);
    let one_plus_r = (x.mantissa() >> 8) * n;
    let r = i64::from(one_plus_r) - (1 << 30);
    let size = (r.unsigned_abs() << 8) as u32;
    let multiply = |a| match precision {
        Precision::Plain => mul16(Fast, a, size),
        Precision::Precise => mul24(Fast, a, size),
    };
    let square_term = multiply(multiply(tables.log_cubic.wrapping_sub(2 * one_plus_r)));
    let factor = ((1 << 39) + i64::from(square_term >> 6) - (r << 8)) as u64;

    let k = x.scale - ONE;
    if let (0, 128) | (-1, 64) = (k, n) {
        if r == 0 {
            return Scaled::new(SIGN_BIT, ZERO_SCALE);
        }
        let size = Scaled::new(size, ONE - 7).normalised();
        let near_one = Scaled {
            wide: mul40(factor, size.mantissa()) << 8,
            scale: size.scale + 1,
            negative: r < 0,
        };
        return near_one.normalised();
    }
    let series = match precision {
        Precision::Plain => long_mul32((factor >> 8) as u32, size),
        Precision::Precise => mul40(factor, size),
    } >> 5;
    let sum = (if r > 0 { series } else { !series })
        .wrapping_add(tables.log_entries[n as usize - FIRST_LOG_ENTRY])
        .wrapping_add_signed(i64::from(k) * tables.ln_2 as i64);
    Scaled::from_signed(sum, ONE + 7)
}
