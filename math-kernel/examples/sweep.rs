//! Compares the model of each one-argument function with the host's `f64` on all 2^32 inputs.
//!
//! `cargo run --release -p rcxlab-math-kernel --example sweep [fast|compact] [ROUTINE…]`

#[path = "../tests/support/truth.rs"]
mod truth;

use std::process::ExitCode;
use std::thread;

use math_kernel::{Math, MathBits, Routine};
use truth::{truth, ulps};

#[derive(Clone, Copy, Default)]
struct Worst {
    error: f64,
    input: u32,
}

impl Worst {
    fn note(&mut self, other: Self) {
        if other.error > self.error {
            *self = other;
        }
    }
}

/// The table method cuts a logarithm off at a fixed binary place, so near 1 its error is better
/// given as a distance than in ulps.
fn counts_distance(math: Math, routine: Routine) -> bool {
    math != Math::Fast && matches!(routine, Routine::Ln | Routine::Log2 | Routine::Log10)
}

/// The worst error in ulps, and the worst distance among results below 1 where that counts instead.
fn sweep(math: Math, routine: Routine, inputs: impl Iterator<Item = u32>) -> [Worst; 2] {
    let [mut in_ulps, mut distance] = [Worst::default(); 2];
    let counts_distance = counts_distance(math, routine);
    for input in inputs {
        let result = routine.model(math, &[input]);
        let truth = truth(routine, &[input]).expect("the host has the function");
        if counts_distance && truth.abs() < 1.0 && f32::from_bits(result).is_finite() {
            let error = (f64::from(f32::from_bits(result)) - truth).abs();
            distance.note(Worst { error, input });
        } else {
            let error = ulps(result, truth);
            in_ulps.note(Worst { error, input });
        }
    }
    [in_ulps, distance]
}

fn sweep_on_all_cores(math: Math, routine: Routine) -> [Worst; 2] {
    const BLOCK_BITS: u32 = 16;
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let share = |core: usize| {
        let blocks = (core as u32..1 << (32 - BLOCK_BITS)).step_by(cores);
        blocks.flat_map(|block| (0..1 << BLOCK_BITS).map(move |low| block << BLOCK_BITS | low))
    };
    thread::scope(|scope| {
        let start = |core| scope.spawn(move || sweep(math, routine, share(core)));
        let workers: Vec<_> = (0..cores).map(start).collect();
        let mut worst = [Worst::default(); 2];
        for worker in workers {
            let found = worker.join().expect("no model panics");
            worst
                .iter_mut()
                .zip(found)
                .for_each(|(worst, found)| worst.note(found));
        }
        worst
    })
}

fn main() -> ExitCode {
    let kernels = [
        ("fast", Math::Fast),
        ("compact", Math::Compact(MathBits::MAX)),
    ];
    // The model of a correctly rounded routine is the host's own operation.
    let is_approximate = |routine: &Routine| {
        routine.arguments().len() == 1
            && *routine != Routine::Sqrt
            && truth(*routine, &[0]).is_some()
    };
    let functions = Routine::ALL.iter().copied().filter(is_approximate);
    let functions: Vec<_> = functions
        .map(|routine| (routine.symbol(), routine))
        .collect();

    let asked: Vec<String> = std::env::args().skip(1).collect();
    let known: Vec<&str> = (kernels.iter().map(|k| k.0))
        .chain(functions.iter().map(|f| f.0))
        .collect();
    if let Some(unknown) = asked.iter().find(|name| !known.contains(&name.as_str())) {
        eprintln!("{unknown:?} is none of {}", known.join(", "));
        return ExitCode::from(2);
    }
    for (kernel, math) in chosen(&kernels, &asked) {
        for (symbol, routine) in chosen(&functions, &asked) {
            let [in_ulps, distance] = sweep_on_all_cores(math, routine);
            let x = f32::from_bits(in_ulps.input);
            print!("{kernel} {symbol}: {:.4} ulp at {x:e}", in_ulps.error);
            if counts_distance(math, routine) {
                print!("; for results below 1, {:.3e}", distance.error);
            }
            println!();
        }
    }
    ExitCode::SUCCESS
}

/// The choices that are named, or all if none is.
fn chosen<T: Copy>(choices: &[(&'static str, T)], asked: &[String]) -> Vec<(&'static str, T)> {
    let is_named = |(name, _): &(&str, T)| asked.iter().any(|word| word == name);
    let named: Vec<_> = choices.iter().copied().filter(is_named).collect();
    if named.is_empty() {
        choices.into()
    } else {
        named
    }
}
