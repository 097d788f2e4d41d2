//! The tables and constants that the assembly and the models share, computed on the host.

use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, LN_2, LOG2_E, LOG10_2, LOG10_E};
use std::sync::LazyLock;

use h8_asm::Options;

use crate::{Math, MathBits};

/// Divided by the top byte of a mantissa m, this gives the byte nearest to 128 / m.
pub(crate) const LOG_DIVIDEND: u32 = 16_450;
/// The least such byte.
pub(crate) const FIRST_LOG_ENTRY: usize = 64;

/// A set of CORDIC steps.
#[derive(Clone, Copy)]
pub(crate) struct Steps {
    /// The angle that they turn through, in Q0.32.
    pub(crate) angle: u32,
    /// The factor that undoes their lengthening, in Q0.32.
    pub(crate) shortening: u32,
}

/// "Qi.f" is a fixed-point number with i bits before the point and f after it.
pub(crate) struct Tables {
    /// ln 2 in Q0.40.
    pub(crate) ln_2: u64,
    /// π/2 in Q1.40.
    pub(crate) long_half_pi: u64,
    /// Mantissas with their top bit set.
    pub(crate) half_pi: u32,
    pub(crate) log2_e: u32,
    pub(crate) log10_e: u32,
    pub(crate) log10_2: u32,
    /// Less twice 1 + r in Q2.30, this is 2 (1/3 − r/4) in Q0.32.
    pub(crate) log_cubic: u32,
    pub(crate) sine_series: u32,
    pub(crate) cosine_series: u32,
    pub(crate) arc_tangent_series: u32,
    /// 2^(2^−i) in Q1.31, from i = 1.
    pub(crate) roots_of_two: [u32; MathBits::MAX.get() as usize],
    pub(crate) exp_coarse: [u32; 16],
    pub(crate) exp_fine: [u32; 16],
    pub(crate) log_entries: [u64; 65],
    pub(crate) cordic_steps: [Steps; 15],
    /// Four zeros, then the bits of 2/π.
    pub(crate) two_over_pi: [u8; 30],
    sqrt_seeds: [u8; 24],
}

pub(crate) static TABLES: LazyLock<Tables> = LazyLock::new(Tables::new);

fn fixed(value: f64, places: i32) -> u64 {
    (value * 2f64.powi(places)).round() as u64
}

fn fixed32(value: f64, places: i32) -> u32 {
    u32::try_from(fixed(value, places)).unwrap_or(u32::MAX)
}

impl Tables {
    fn new() -> Self {
        // The series of exp stops before −v³/6, which is below 2^−26.5: take off about half of that.
        let exp_bias = 1.0 - 2f64.powi(-28);
        // The series of ln stops before r⁴/5, which the term in r² stands in for.
        let third = 1.0 / 3.0 + 0.008f64.powi(2) / 5.0;
        Self {
            ln_2: fixed(LN_2, 40),
            long_half_pi: fixed(FRAC_PI_2, 40),
            half_pi: fixed32(FRAC_PI_2, 31),
            log2_e: fixed32(LOG2_E, 31),
            log10_e: fixed32(LOG10_E, 33),
            log10_2: fixed32(LOG10_2, 33),
            log_cubic: fixed(2.0 * third + 0.5, 32) as u32,
            sine_series: series(1.0 / 120.0, |t| t.sin() / t),
            cosine_series: series(1.0 / 24.0, f64::cos),
            arc_tangent_series: series(1.0 / 5.0, |t| t.atan() / t),
            roots_of_two: from_fn(|i| fixed32(0.5f64.powi(i as i32 + 1).exp2(), 31)),
            exp_coarse: from_fn(|i| fixed32((1.0 - i as f64 / 16.0).exp(), 30)),
            exp_fine: from_fn(|j| fixed32((-(j as f64) / 256.0).exp() * exp_bias, 32)),
            log_entries: from_fn(|i| fixed((128.0 / (FIRST_LOG_ENTRY + i) as f64).ln(), 40)),
            cordic_steps: from_fn(steps),
            two_over_pi: two_over_pi(),
            sqrt_seeds: from_fn(|i| (((i + 9) << 11) as f64).sqrt().ceil() as u8),
        }
    }

    /// What the assembly needs to know: constants as defines, and each table as `NAME.table`.
    pub(crate) fn options(&self, math: Math) -> Options {
        let bits = match math {
            Math::Fast => MathBits::MAX,
            Math::Compact(bits) => bits,
        };
        let words = |values: &[u32]| values.iter().flat_map(|v| v.to_be_bytes()).collect();
        let q8_40 = |value: u64| value.to_be_bytes()[2..].to_vec();
        let steps = self.cordic_steps.map(|s| [s.angle, s.shortening]);
        let log_entries = self.log_entries.map(|e| e.to_le_bytes()[..5].to_vec());
        let tables: [(&str, Vec<u8>); _] = [
            (
                "roots_of_two",
                words(&self.roots_of_two[..bits.get().into()]),
            ),
            ("exp_coarse", words(&self.exp_coarse)),
            ("exp_fine", words(&self.exp_fine)),
            ("log_entries", log_entries.concat()),
            ("cordic_steps", words(steps.as_flattened())),
            ("two_over_pi", self.two_over_pi.into()),
            ("sqrt_seeds", self.sqrt_seeds.into()),
            ("ln_2", q8_40(self.ln_2)),
            ("minus_ln_2", q8_40(self.ln_2.wrapping_neg())),
            ("half_pi", q8_40(self.long_half_pi)),
            ("minus_half_pi", q8_40(self.long_half_pi.wrapping_neg())),
        ];
        let options = Options::default()
            .define("COMPACT", math != Math::Fast)
            .define("BITS", bits.get())
            .define("LN_2", self.ln_2 as i64)
            .define("HALF_PI", self.half_pi)
            .define("LOG2_E", self.log2_e)
            .define("LOG10_E", self.log10_e)
            .define("LOG10_2", self.log10_2)
            .define("LOG_DIVIDEND", LOG_DIVIDEND)
            .define("LOG_CUBIC", self.log_cubic)
            .define("SINE_SERIES", self.sine_series)
            .define("COSINE_SERIES", self.cosine_series)
            .define("ARC_TANGENT_SERIES", self.arc_tangent_series);
        tables.iter().fold(options, |options, (name, bytes)| {
            let numbers: Vec<String> = bytes.iter().map(u8::to_string).collect();
            options.include(
                format!("{name}.table"),
                format!(".byte {}", numbers.join(",")),
            )
        })
    }
}

/// Fits 1 − t² (a − b t²) to `function` for t < 1/16. Gives a in Q0.24, followed by b in Q0.8.
fn series(b: f64, function: impl Fn(f64) -> f64) -> u32 {
    let b = fixed32(b, 8);
    // With no error at this t², the error at the end equals the greatest one before it.
    let square = 2.0 * (2f64.sqrt() - 1.0) / 256.0;
    let a = (1.0 - function(square.sqrt())) / square + f64::from(b) / 256.0 * square;
    fixed32(a, 24) << 8 | b
}

/// Bit 3 of `mask` is step 1, and bit 0 is step 4.
fn steps(mask: usize) -> Steps {
    let taken = (1..=4).filter(|step| mask & (16 >> step) != 0);
    let slopes = taken.map(|step| 0.5f64.powi(step));
    Steps {
        angle: fixed32(slopes.clone().map(f64::atan).sum(), 32),
        shortening: fixed32(slopes.map(|slope| 1.0 / slope.hypot(1.0)).product(), 32),
    }
}

/// A number with one whole byte and then a long fraction, high byte first.
type Long = [u8; 36];

/// Puts `value × factor + addend` in place of `value`.
fn multiply_add(value: &mut Long, factor: i32, addend: impl Fn(usize) -> i32) {
    let mut carry = 0;
    for (place, byte) in value.iter_mut().enumerate().rev() {
        let sum = i32::from(*byte) * factor + addend(place) + carry;
        (*byte, carry) = (sum as u8, sum >> 8);
    }
}

/// π/2 = 1 + 1/3 (1 + 2/5 (1 + 3/7 (…))), whose terms give a bit each.
fn half_pi() -> Long {
    let mut sum: Long = [0; _];
    for term in (1..=8 * sum.len() as i32).rev() {
        let mut remainder = 0;
        for byte in &mut sum {
            let dividend = remainder << 8 | i32::from(*byte);
            (*byte, remainder) = ((dividend / (2 * term + 1)) as u8, dividend % (2 * term + 1));
        }
        multiply_add(&mut sum, term, |place| (place == 0).into());
    }
    sum
}

fn two_over_pi() -> [u8; 30] {
    let divisor = half_pi();
    let mut remainder: Long = from_fn(|place| (place == 0).into());
    let mut bytes = [0; _];
    for bit in 32..8 * bytes.len() {
        multiply_add(&mut remainder, 2, |_| 0);
        if remainder >= divisor {
            multiply_add(&mut remainder, 1, |place| -i32::from(divisor[place]));
            bytes[bit / 8] |= 0x80 >> (bit % 8);
        }
    }
    bytes
}
