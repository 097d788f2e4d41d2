//! Compares the model of each one-argument function with the host's `f64` on all 2^32 inputs.
//!
//! `cargo run --release -p rcxlab-math-kernel --example sweep [fast|compact] [ROUTINE…]`

#[path = "../tests/support/truth.rs"]
mod truth;

use std::process::ExitCode;
use std::thread;

use math_kernel::{Math, MathBits, Routine};
use truth::{truth, ulps};

const SIGN: u32 = 1 << 31;
const BLOCK: u32 = 1 << 11;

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

/// The table method finds a logarithm to a fixed binary place, so near 1 its error is better
/// given as a distance than in ulps.
fn counts_distance(math: Math, routine: Routine) -> bool {
    math != Math::Fast && matches!(routine, Routine::Ln | Routine::Log2 | Routine::Log10)
}

/// The result at −x that goes with `result` at x, for a function that is odd or even.
fn mirrored(routine: Routine, result: u32) -> Option<u32> {
    match routine {
        Routine::Cos => Some(result),
        Routine::Sin | Routine::Tan | Routine::Asin | Routine::Atan => Some(result ^ SIGN),
        _ => None,
    }
}

struct Sweep {
    math: Math,
    routine: Routine,
    in_ulps: Worst,
    /// Among results below 1, where the distance counts instead.
    distance: Worst,
}

impl Sweep {
    fn new(math: Math, routine: Routine) -> Self {
        Self {
            math,
            routine,
            in_ulps: Worst::default(),
            distance: Worst::default(),
        }
    }

    fn judge(&mut self, input: u32, result: u32) {
        let truth = truth(self.routine, &[input]).expect("the host has the function");
        let value = f64::from(f32::from_bits(result));
        if counts_distance(self.math, self.routine) && truth.abs() < 1.0 && value.is_finite() {
            let error = (value - truth).abs();
            self.distance.note(Worst { error, input });
        } else {
            let error = ulps(result, truth);
            self.in_ulps.note(Worst { error, input });
        }
    }

    /// The host's functions are the slow part. Where neighbouring inputs have one result, the
    /// first or the last of them has the worst error.
    fn judge_all(&mut self, first: u32, results: &[u32]) {
        let mut input = first;
        for run in results.chunk_by(u32::eq) {
            self.judge(input, run[0]);
            if run.len() > 1 {
                self.judge(input + (run.len() as u32 - 1), run[0]);
            }
            input = input.wrapping_add(run.len() as u32);
        }
    }

    /// A block of positive inputs from `first` on, and their negatives.
    fn block(&mut self, first: u32) {
        let (math, routine) = (self.math, self.routine);
        let results = |first: u32| -> Vec<u32> {
            let model = |offset| routine.model(math, &[first + offset]);
            (0..BLOCK).map(model).collect()
        };
        let (positive, negative) = (results(first), results(first | SIGN));
        self.judge_all(first, &positive);
        let is_mirrored = |(&at_x, &at_minus_x)| mirrored(routine, at_x) == Some(at_minus_x);
        if !positive.iter().zip(&negative).all(is_mirrored) {
            self.judge_all(first | SIGN, &negative);
        }
    }

    fn on_all_cores(math: Math, routine: Routine) -> Self {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let share = |core: usize| {
            let mut sweep = Self::new(math, routine);
            let blocks = (core as u32..SIGN / BLOCK).step_by(cores);
            blocks.for_each(|block| sweep.block(block * BLOCK));
            sweep
        };
        thread::scope(|scope| {
            let start = |core| scope.spawn(move || share(core));
            let workers: Vec<_> = (0..cores).map(start).collect();
            let mut whole = Self::new(math, routine);
            for worker in workers {
                let part = worker.join().expect("no model panics");
                whole.in_ulps.note(part.in_ulps);
                whole.distance.note(part.distance);
            }
            whole
        })
    }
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
            let Sweep {
                in_ulps, distance, ..
            } = Sweep::on_all_cores(math, routine);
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
