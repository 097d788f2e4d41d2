//! The files of `trigonometry/`.

use super::fixed::{div, mul24, product, quotient, shrink};
use super::scaled::{NAN, ONE, SIGN_BIT, Scaled, WIDE, ZERO_SCALE};
use crate::Math;
use crate::tables::TABLES;

/// The scale of Q0.32.
const FRACTION: i32 = ONE - 1;

/// An angle as whole quarter turns and the rest.
struct Reduced {
    quarters: u32,
    rest: Scaled,
}

fn reduce(math: Math, x: Scaled) -> Reduced {
    if x.scale < FRACTION {
        return Reduced {
            quarters: 0,
            rest: x,
        };
    }
    let is_modest = math == Math::Fast && x.scale < ONE + 7;
    let quick = is_modest.then(|| reduce_quickly(x)).flatten();
    quick.unwrap_or_else(|| reduce_exactly(math, x))
}

fn reduce_quickly(x: Scaled) -> Option<Reduced> {
    let fixed = x.aligned(ONE + 7).wide;
    let quarters = ((fixed >> 32) + 201) / 402;
    let difference = fixed.wrapping_sub(quarters * TABLES.long_half_pi);
    let negative = difference >> 47 & 1 != 0;
    let rest = Scaled {
        wide: (if negative { !difference } else { difference }) << 8 & WIDE,
        scale: FRACTION,
        negative,
    };
    let rest = match rest.mantissa() >> 24 {
        0 => return None,
        1..0x10 => rest.normalised(),
        _ => rest,
    };
    let quarters = quarters as u32;
    Some(Reduced { quarters, rest })
}

fn reduce_exactly(math: Math, x: Scaled) -> Reduced {
    let tables = &*TABLES;
    let x = x.aligned((x.scale + 7) & !7);
    let window = |start: usize| {
        let term = |i: usize| {
            let mut bits = [0; 8];
            bits[2..].copy_from_slice(&tables.two_over_pi[start + i..][..6]);
            u64::from(x.mantissa() >> (8 * i) & 0xff) * u64::from_be_bytes(bits)
        };
        (0..4).map(term).sum::<u64>()
    };
    let mut start = (x.scale - (ONE + 1)) as usize / 8;
    let rounded = window(start) + (1 << 45);
    let quarters = (rounded >> 46) as u32;
    let mut fraction = (rounded & (WIDE >> 2)).wrapping_sub(1 << 45);
    let mut scale = ONE + 1;
    while matches!(fraction >> 38 & 0x3ff, 0 | 0x3ff) {
        start += 1;
        scale -= 8;
        fraction = window(start);
    }
    let half_pi = Scaled::new(tables.half_pi, ONE);
    let rest = product(math, Scaled::from_signed(fraction, scale), half_pi);
    Reduced { quarters, rest }
}

/// A vector, and a set of steps in which bit 3 is step 1.
struct Turned {
    y: u32,
    x: u32,
    steps: usize,
}

fn cordic(mut y: u32, mut x: u32, mut steps: usize) -> Turned {
    for step in 1..=4 {
        let bit = 16 >> step;
        if steps & bit != 0 && y >= x >> step {
            (y, x) = (y - (x >> step), x + (y >> step));
        } else {
            steps &= !bit;
        }
    }
    Turned { y, x, steps }
}

fn square(math: Math, t: u32) -> u32 {
    mul24(math, t << 4, t << 4)
}

fn series(math: Math, coefficients: u32, square: u32) -> u32 {
    let last_term = ((square >> 16) * (coefficients & 0xff)) >> 8;
    mul24(math, coefficients - (last_term << 8), square)
}

struct Rotated {
    cosine: Scaled,
    sine: Scaled,
    steps: usize,
}

fn rotate(math: Math, angle: Scaled) -> Rotated {
    let tables = &*TABLES;
    let fixed = angle.aligned(FRACTION);
    let (steps, start, t) = if angle.scale < ONE - 4 {
        (0, angle, fixed.mantissa())
    } else {
        let mut steps = (fixed.mantissa() >> 28) as usize + 1;
        steps -= usize::from(tables.cordic_steps[steps].angle > fixed.mantissa());
        let t = fixed.mantissa() - tables.cordic_steps[steps].angle;
        (steps, fixed.with_mantissa(t), t)
    };
    let square = square(math, t);
    let cosine = !(series(math, tables.cosine_series, square) >> 8);
    let sine = shrink(
        math,
        start.mantissa(),
        series(math, tables.sine_series, square),
    );
    let turned = cordic(cosine, sine, steps);
    Rotated {
        cosine: Scaled::new(turned.y, FRACTION),
        sine: start.with_mantissa(turned.x),
        steps: turned.steps,
    }
}

fn sine(math: Math, x: u32, more_quarters: u32) -> u32 {
    let x = Scaled::unpack(x & !SIGN_BIT);
    if !x.is_finite() {
        return NAN;
    }
    let Reduced { quarters, rest } = reduce(math, x);
    let quarters = quarters + more_quarters;
    let rotated = rotate(math, rest);
    let coordinate = if quarters & 1 == 0 {
        rotated.sine
    } else {
        rotated.cosine
    };
    let coordinate = coordinate.negated_if(quarters & 2 != 0);
    if rotated.steps == 0 {
        return coordinate.pack();
    }
    let shortening = TABLES.cordic_steps[rotated.steps].shortening;
    product(math, coordinate, Scaled::new(shortening, FRACTION)).pack()
}

pub(super) fn sin(math: Math, x: u32) -> u32 {
    sine(math, x, x >> 31 << 1)
}

pub(super) fn cos(math: Math, x: u32) -> u32 {
    sine(math, x, 1)
}

pub(super) fn tan(math: Math, x: u32) -> u32 {
    let x = Scaled::unpack(x);
    if !x.is_finite() {
        return NAN;
    }
    let Reduced { quarters, rest } = reduce(math, x.magnitude());
    let Rotated { cosine, sine, .. } = rotate(math, rest.negated_if(x.negative));
    match quarters & 1 {
        0 => quotient(math, sine.normalised(), cosine).pack(),
        _ => quotient(math, cosine.negated_if(true), sine.normalised()).pack(),
    }
}

pub(super) fn atan2(math: Math, y: u32, x: u32) -> u32 {
    let (mut y, x) = (Scaled::unpack(y), Scaled::unpack(x));
    if y.is_nan() || x.is_nan() {
        return NAN;
    }
    if y.scale == ZERO_SCALE {
        y.scale -= 0x1000;
    }
    let is_exchanged = (y.scale, y.wide) >= (x.scale, x.wide);
    let (lesser, greater) = if is_exchanged { (x, y) } else { (y, x) };
    let mut angle = first_octant(math, lesser.magnitude(), greater.magnitude());
    let subtract_from =
        |whole: u32, angle: Scaled| Scaled::new(whole - angle.aligned(ONE + 1).mantissa(), ONE + 1);
    if is_exchanged {
        angle = subtract_from(TABLES.half_pi >> 1, angle);
    }
    if x.negative {
        angle = subtract_from(TABLES.half_pi, angle);
    }
    angle.negated_if(y.negative).pack()
}

fn first_octant(math: Math, y: Scaled, x: Scaled) -> Scaled {
    let tables = &*TABLES;
    let (steps, t) = if y.scale + 4 < x.scale {
        (0, quotient(math, y, x))
    } else {
        let turned = cordic(y.aligned(x.scale + 1).mantissa(), x.mantissa() >> 1, 0xf);
        let shift = turned.x.leading_zeros();
        let t = div(math, turned.y << shift, turned.x << shift);
        (turned.steps, Scaled::new(t, FRACTION))
    };
    let square = square(math, t.aligned(FRACTION).mantissa());
    let rest = shrink(
        math,
        t.mantissa(),
        series(math, tables.arc_tangent_series, square),
    );
    t.with_mantissa(rest + tables.cordic_steps[steps].angle)
}
