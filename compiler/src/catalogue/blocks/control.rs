//! Scaling, smoothing and feedback.

use super::*;

pub(super) fn kinds() -> Vec<Kind> {
    vec![
        Kind::data("map_range", "Map range", Drawing("map_range"))
            .help("Scales `x` along a straight line, so that `from_low` becomes `to_low` and `from_high` becomes `to_high`.")
            .input(port("x", Float))
            .input(port("from_low", Float).or(0))
            .input(port("from_high", Float).starting_at(1023))
            .input(port("to_low", Float).or(0))
            .input(port("to_high", Float).starting_at(100))
            .out(Float),
        Kind::step("low_pass", "Low-pass filter", Drawing("low_pass"))
            .help("Smooths a noisy value. Each time it runs, `out` moves toward `x` by the fraction `weight`, from 0 to 1: small is smooth and slow.")
            .input(port("x", Float))
            .input(port("weight", Float).starting_at(0.1))
            .out(Float),
        Kind::step("pid", "PID controller", Drawing("pid"))
            .help("Works out a correction, from `low` to `high`, that brings `measured` to `target`. Run it in an \"Every\" loop, with the loop's period as `seconds`. The integral stops growing while the correction is at a limit.")
            .input(port("measured", Float))
            .input(port("target", Float))
            .input(port("kp", Float).or(1))
            .input(port("ki", Float).or(0))
            .input(port("kd", Float).or(0))
            .input(port("seconds", Float).unit("s").or(0.01))
            .input(port("low", Float).or(-100))
            .input(port("high", Float).or(100))
            .out(Float),
    ]
}
