//! The comparison of Baumann's paper, by measurement: exp as three example graphs, and as the
//! `exp` block in both math modes.

use compiler::{Block, Firmware, MathMode, Options, Program, build};
use runtime::inspect::{FINISHED, FIRST_BLOCK};
use simulator::{Brick, Button, States, Stop};

const INPUTS: usize = 1000;

/// An example whose main graph takes `x` from memory at run time, and leaves the result in `y`.
/// The blocks that show the result are left out.
fn harness(example: &str, direct: Option<&str>, math: MathMode) -> Program {
    let mut program = Program::read(examples::find(example).unwrap().source.as_bytes()).unwrap();
    program.math = math;
    let main = &mut program.main;
    let mut wires = vec![
        ("begin.next", "input.in"),
        ("input.next", "set_x.in"),
        ("input.out", "set_x.value"),
        ("x.out", "exp.x"),
    ];
    let exp = match direct {
        Some(kind) => {
            program.subroutines.clear();
            main.containers.retain(|name, _| name == "x" || name == "y");
            wires.extend([("set_x.next", "set_y.in"), ("exp.out", "set_y.value")]);
            Block::new(kind)
        }
        None => {
            wires.extend([
                ("set_x.next", "exp.in"),
                ("exp.next", "set_y.in"),
                ("exp.y", "set_y.value"),
            ]);
            Block::new("call").with("subroutine", "exp")
        }
    };
    let read_input = Block::new("assembly").with("outputs", ["float"]);
    let blocks = [
        ("begin", Block::new("begin")),
        (
            "input",
            read_input.with("code", ["mov.w @0xc000, r0", "mov.w @0xc002, r1"]),
        ),
        ("set_x", Block::new("set").with("container", "x")),
        ("x", Block::new("get").with("container", "x")),
        ("exp", exp),
        ("set_y", Block::new("set").with("container", "y")),
    ];
    main.blocks = blocks.map(|(id, block)| (id.into(), block)).into();
    main.wires = wires
        .into_iter()
        .map(|(from, to)| compiler::Wire::new(from, to))
        .collect();
    program
}

/// For each input, the result and the states from the first block to the finish.
fn measure(firmware: &Firmware, inputs: &[f32]) -> Vec<(f32, u64)> {
    let [first, finish] = [FIRST_BLOCK, FINISHED].map(|name| firmware.symbol(name).unwrap());
    let y = firmware
        .containers
        .iter()
        .find(|c| c.name == "y")
        .unwrap()
        .address;
    let mut ready = Brick::with_firmware(&firmware.image).unwrap();
    ready.run_for(States::from_millis(100)).unwrap();
    ready.set_breakpoint(first, true);
    ready.set_breakpoint(finish, true);
    assert_eq!(ready.click(Button::Run), Ok(Stop::Breakpoint(first)));
    let once = |x: &f32| {
        let mut brick = ready.clone();
        brick.write(simulator::Address(0xc000), &x.to_be_bytes());
        assert_eq!(brick.run_for(States::SECOND), Ok(Stop::Breakpoint(finish)));
        (
            f32::from_be_bytes(brick.read(y, 4).try_into().unwrap()),
            (brick.now() - ready.now()).0,
        )
    };
    inputs.iter().map(once).collect()
}

fn main() {
    let mut random = fastrand::Rng::with_seed(2004);
    let inputs: Vec<f32> = (0..INPUTS).map(|_| random.f32() * 40.0 - 20.0).collect();
    let built = |program| build(&program, &Options::default()).unwrap_or_else(|e| panic!("{e}"));
    let mean = |runs: &[(f32, u64)]| runs.iter().map(|run| run.1).sum::<u64>() / runs.len() as u64;
    let empty = built(harness("exp-taylor", Some("to_float"), MathMode::Fast));
    let overhead = mean(&measure(&empty, &inputs[..1]));

    println!("| Method | Mean states | Bytes | Worst relative error |\n|---|---|---|---|");
    for (title, example, direct, math) in [
        (
            "Chebyshev, ninth order, as a graph",
            "exp-chebyshev",
            None,
            MathMode::Fast,
        ),
        (
            "Taylor's series, as a graph",
            "exp-taylor",
            None,
            MathMode::Fast,
        ),
        (
            "Hyperbolic CORDIC, as a graph",
            "exp-cordic",
            None,
            MathMode::Fast,
        ),
        (
            "`exp` block, compact",
            "exp-taylor",
            Some("exp"),
            MathMode::Compact,
        ),
        (
            "`exp` block, fast",
            "exp-taylor",
            Some("exp"),
            MathMode::Fast,
        ),
    ] {
        let firmware = built(harness(example, direct, math));
        let runs = measure(&firmware, &inputs);
        let error =
            |(x, (y, _)): (&f32, &(f32, u64))| (f64::from(*y) / f64::from(*x).exp() - 1.0).abs();
        let worst = inputs.iter().zip(&runs).map(error).fold(0.0, f64::max);
        let bytes = firmware.image.bytes.len() - empty.image.bytes.len();
        println!(
            "| {title} | {} | {bytes} | {worst:.1e} |",
            mean(&runs) - overhead
        );
    }
}
