use h8_backend::{ir::verify, optimise};

use crate::{interpreter::interpret, random_ir::random_module};

/// `RCXLAB_SEEDS=5000..9000` tries other modules.
#[test]
fn optimising_random_modules_changes_no_outcome() {
    let seeds = std::env::var("RCXLAB_SEEDS").unwrap_or("0..600".into());
    let (first, end) = seeds.split_once("..").unwrap();
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        eprintln!("seed {seed}");
        let module = random_module(seed);
        verify(&module).unwrap();
        let optimised = optimise(module.clone());
        let same = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            assert_eq!(interpret(&optimised), interpret(&module));
        }));
        assert!(same.is_ok(), "{module}\nbecame\n{optimised}\nseed {seed}");
    }
}
