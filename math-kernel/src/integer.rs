//! 16-bit and 32-bit integer multiplication and division, which generated code calls.
//!
//! A `divmod` routine gives the quotient in slot 0 and the remainder in slot 1. It rounds toward
//! zero, and by 0 it gives 0 and the dividend. A `wide` product takes two words and gives 32 bits.

use h8_asm::{Object, Options, assemble};

/// The label of each routine. Each is alone in a section named `.text.` and its label.
pub const SYMBOLS: &[&str] = &[
    "i16_mul",
    "u16_mul_wide",
    "i16_mul_wide",
    "i32_mul",
    "u16_divmod",
    "i16_divmod",
    "u32_divmod",
    "i32_divmod",
];

const SOURCES: [(&str, &str); 3] = [
    (
        "integer/multiply.s",
        include_str!("../asm/integer/multiply.s"),
    ),
    (
        "integer/divide16.s",
        include_str!("../asm/integer/divide16.s"),
    ),
    (
        "integer/divide32.s",
        include_str!("../asm/integer/divide32.s"),
    ),
];

/// The integer routines alone. The kernel's library includes them.
pub fn objects() -> Vec<Object> {
    let assembled = SOURCES.map(|(name, source)| assemble(name, source, &Options::default()));
    (assembled.map(|object| object.expect("the integer routines assemble"))).into()
}
