//! The compiler against the interpreter.

use oracle::{compare, generate};

fn agree(seeds: std::ops::Range<u64>) {
    for seed in seeds {
        if let Err(disagreement) = compare(&generate(seed)) {
            panic!("seed {seed}: {disagreement}");
        }
    }
}

#[test]
fn the_first_150_generated_programs_agree() {
    agree(0..150);
}

#[test]
fn the_next_150_generated_programs_agree() {
    agree(150..300);
}
