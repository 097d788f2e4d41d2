//! How long `rcxlab run` takes from start to answer, the simulated download included.

use std::process::Command;
use std::time::Instant;

const ROUNDS: usize = 11;

fn main() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
    let runs = [
        "examples/programs/first-steps.rcx.json",
        "cli/tests/programs/paper-examples.rcx.json",
        "cli/tests/programs/thermistor.rcx.json --inputs cli/tests/programs/thermistor.inputs.json",
    ];
    println!("| `rcxlab run` | median | slowest of {ROUNDS} |\n|---|---|---|");
    for arguments in runs {
        let mut milliseconds = [0; ROUNDS].map(|_| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_rcxlab"));
            command
                .current_dir(root)
                .arg("run")
                .args(arguments.split(' '));
            let start = Instant::now();
            let output = command.output().expect("the binary");
            assert!(
                output.status.success(),
                "{}",
                String::from_utf8_lossy(&output.stderr)
            );
            start.elapsed().as_millis()
        });
        milliseconds.sort_unstable();
        let name = arguments
            .split(' ')
            .next()
            .and_then(|path| path.rsplit('/').next());
        let (median, slowest) = (milliseconds[ROUNDS / 2], milliseconds[ROUNDS - 1]);
        println!(
            "| {} | {median} ms | {slowest} ms |",
            name.unwrap_or_default()
        );
    }
}
