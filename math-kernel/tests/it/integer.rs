//! The integer routines against the host's arithmetic.

use fastrand::Rng;
use h8_asm::{LinkOptions, link};
use math_kernel::integer::{SYMBOLS, objects};
use simulator::Bare;

/// A number of any length, often next to a power of two or made of edge bytes.
fn operand(rng: &mut Rng) -> u32 {
    let magnitude = match rng.u8(0..4) {
        0 => (1_u32 << rng.u32(0..32)).wrapping_add_signed(rng.i32(-2..=2)),
        1 => {
            u32::from_be_bytes([(); 4].map(|()| [0, 0, 1, 0x7f, 0x80, 0xfe, 0xff][rng.usize(0..7)]))
        }
        _ => rng.u32(..) >> rng.u32(0..32),
    };
    if rng.u8(0..4) == 0 {
        magnitude.wrapping_neg()
    } else {
        magnitude
    }
}

/// Checks the bits under `mask` of the first slots after each call.
fn check<const RESULTS: usize>(symbol: &str, mask: u32, expected: fn(u32, u32) -> [i64; RESULTS]) {
    let linked = link(
        &objects(),
        &LinkOptions::with_roots(SYMBOLS.iter().copied()),
    )
    .unwrap();
    let mut cpu = Bare::new();
    cpu.load(linked.image().start, &linked.image().bytes);
    let (routine, mut rng) = (linked.symbol(symbol).unwrap(), Rng::with_seed(1));
    for _ in 0..100_000 {
        let (a, b) = (operand(&mut rng), operand(&mut rng));
        for (slot, value) in [a, b, rng.u32(..)].into_iter().enumerate() {
            cpu.set_pair(slot as u8, value);
        }
        cpu.call(routine)
            .unwrap_or_else(|fault| panic!("{symbol}({a:#x}, {b:#x}): {fault}"));
        let results: [u32; RESULTS] = std::array::from_fn(|slot| cpu.pair(slot as u8) & mask);
        assert_eq!(
            results,
            expected(a, b).map(|x| x as u32 & mask),
            "{symbol}({a:#x}, {b:#x})"
        );
    }
}

fn divmod(n: impl Into<i64>, d: impl Into<i64>) -> [i64; 2] {
    let (n, d) = (n.into(), d.into());
    [n.checked_div(d).unwrap_or(0), n.checked_rem(d).unwrap_or(n)]
}

#[test]
fn products_equal_the_hosts() {
    check("i16_mul", 0xffff, |a, b| [a.wrapping_mul(b).into()]);
    check("i32_mul", !0, |a, b| [a.wrapping_mul(b).into()]);
    check("u16_mul_wide", !0, |a, b| {
        [i64::from(a as u16) * i64::from(b as u16)]
    });
    check("i16_mul_wide", !0, |a, b| {
        [i64::from(a as i16) * i64::from(b as i16)]
    });
}

#[test]
fn quotients_and_remainders_equal_the_hosts() {
    check("u16_divmod", 0xffff, |n, d| divmod(n as u16, d as u16));
    check("i16_divmod", 0xffff, |n, d| divmod(n as i16, d as i16));
    check("u32_divmod", !0, divmod);
    check("i32_divmod", !0, |n, d| divmod(n as i32, d as i32));
}
