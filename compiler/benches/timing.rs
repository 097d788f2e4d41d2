//! The timing of compiled programs on the simulator: reaction, waits and periods.

#![allow(
    dead_code,
    unused_imports,
    reason = "the tests use more of their modules"
)]

#[path = "../tests/it/notation.rs"]
mod notation;
#[path = "../tests/it/rig.rs"]
mod rig;

use rig::Rig;

/// Two tasks that never wait, and multiply and divide 32-bit numbers.
const BUSY: &str = "
    busy: forever body->a
    a: set container=n value=(add a=(multiply a=$n b=1664525) b=1013904223)
    > set container=m value=(remainder a=$n b=(bit_or a=$m b=70001))";

fn beside_busy_tasks(blocks: &str) -> String {
    format!(
        "var n int32\nvar m int32\nbegin\n> split task->busy\n> split task->busy\n> {blocks}{BUSY}"
    )
}

/// The least and the greatest.
fn spread(values: impl Iterator<Item = f64>) -> String {
    let (least, most) = values.fold((f64::MAX, f64::MIN), |(a, b), x| (a.min(x), b.max(x)));
    format!("{least:+.2} to {most:+.2} ms")
}

/// When the motor latch changed, in milliseconds from the first block.
fn switchings(rig: Rig, ms: u32) -> Vec<f64> {
    rig.at(0, |brick| brick.trace_latch(true)).run_for(ms).latch
}

fn main() {
    println!("| Compiled program | Result |\n|---|---|");
    let small = rig::run("begin\n> motor ports=A\n> wait seconds=2\n> stop_motors ports=A");
    println!(
        "| Motor on, wait, motor off | {} bytes |",
        small.firmware.image.bytes.len()
    );

    const PRESSES: u32 = 2000;
    let mut random = fastrand::Rng::with_seed(4);
    let presses: Vec<_> = (1..=PRESSES)
        .map(|n| f64::from(n) * 200.0 + random.f64() * 20.0)
        .collect();
    let follows = "forever body->wait_for_touch\nwait_for_touch port=1\n> motor ports=A\n> wait_for_release port=1\n> stop_motors ports=A";
    let press = |rig: Rig, at: &f64| rig.raw(*at, 1, 50).raw(at + 80.0, 1, 1023);
    let changes = switchings(
        presses
            .iter()
            .fold(Rig::new(&beside_busy_tasks(follows)), press),
        PRESSES * 200 + 200,
    );
    assert_eq!(changes.len(), 2 * presses.len());
    let delays = changes
        .iter()
        .step_by(2)
        .zip(&presses)
        .map(|(on, pressed)| on - pressed);
    println!(
        "| Press to motor latch, beside two busy tasks | {} |",
        spread(delays)
    );

    let waits = "motor ports=A\n> forever body->wait\nwait seconds=0.137\n> flip ports=A";
    for (what, text) in [
        ("alone", format!("begin\n> {waits}")),
        ("beside two busy tasks", beside_busy_tasks(waits)),
    ] {
        let changes = switchings(Rig::new(&text), 60_000);
        let errors = changes.windows(2).map(|pair| pair[1] - pair[0] - 137.0);
        println!("| Error of a wait of 137 ms, {what} | {} |", spread(errors));
    }

    let changes = switchings(
        Rig::new("begin\n> motor ports=A\n> every milliseconds=10 body->flip\nflip ports=A"),
        3_600_005,
    );
    let rounds = &changes[1..];
    assert_eq!(rounds.len(), 360_001);
    let offsets = rounds
        .iter()
        .zip(0..)
        .map(|(at, round)| at - 10.0 * f64::from(round));
    println!(
        "| Offset of each round of \"every 10 ms\", over an hour | {} |",
        spread(offsets)
    );
}
