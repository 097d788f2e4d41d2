//! The true values, from the host's `f64`, and the distance from them.

use math_kernel::Routine;

/// None for a routine whose result is never rounded, and for the conversions.
pub fn truth(routine: Routine, arguments: &[u32]) -> Option<f64> {
    // C99 knows only quiet NaNs.
    let quiet = |x: f32| if x.is_nan() { f64::NAN } else { x.into() };
    let x = |index: usize| quiet(f32::from_bits(arguments[index]));
    Some(match routine {
        Routine::Add => x(0) + x(1),
        Routine::Sub => x(0) - x(1),
        Routine::Mul => x(0) * x(1),
        Routine::Div => x(0) / x(1),
        Routine::Sqrt => x(0).sqrt(),
        Routine::Exp => x(0).exp(),
        Routine::Exp2 => x(0).exp2(),
        Routine::Ln => x(0).ln(),
        Routine::Log2 => x(0).log2(),
        Routine::Log10 => x(0).log10(),
        Routine::Pow => x(0).powf(x(1)),
        Routine::Sin => x(0).sin(),
        Routine::Cos => x(0).cos(),
        Routine::Tan => x(0).tan(),
        Routine::Asin => x(0).asin(),
        Routine::Acos => x(0).acos(),
        Routine::Atan => x(0).atan(),
        Routine::Atan2 => x(0).atan2(x(1)),
        _ => return None,
    })
}

/// The error in units of the last place of a float near `truth`. A wrong sign or a wrong NaN is
/// infinitely far off. For the rest, infinity counts as 2^128.
pub fn ulps(result: u32, truth: f64) -> f64 {
    const BEYOND: f64 = (1u128 << 127) as f64 * 2.0;
    let result = f64::from(f32::from_bits(result));
    if truth.is_nan() && result.is_nan() {
        return 0.0;
    }
    if truth.is_nan() || result.is_nan() || truth.is_sign_negative() != result.is_sign_negative() {
        return f64::INFINITY;
    }
    let (result, truth) = (result.abs().min(BEYOND), truth.abs().min(BEYOND));
    let exponent = (truth.to_bits() >> 52).clamp(1023 - 126, 1023 + 127);
    (result - truth).abs() * f64::from_bits((2 * 1023 + 23 - exponent) << 52)
}
