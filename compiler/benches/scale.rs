//! How long checking and building take, and how that grows with the number of blocks.

use std::hint::black_box;
use std::time::Instant;

use compiler::{Block, Container, ContainerType, Options, Program, Wire, build, check};

const BLOCKS_PER_PIECE: usize = 10;
const CONTAINERS: usize = 8;

/// How the pieces of a graph are joined.
#[derive(Clone, Copy, Debug)]
enum Shape {
    /// Each loop follows the one before.
    Chain,
    /// Each loop is inside the one before.
    Nested,
    /// A chain from which every piece can leave to one `end`.
    SharedExit,
}

/// Loops with a fork, a sensor, arithmetic and a motor each; every fourth computes in floats.
fn graph(shape: Shape, blocks: usize) -> Program {
    let mut program = Program::default();
    let main = &mut program.main;
    for n in 0..CONTAINERS {
        let ty = [
            ContainerType::Int16,
            ContainerType::Int32,
            ContainerType::Int16,
            ContainerType::Float,
        ][n % 4];
        main.containers.insert(format!("c{n}"), Container::new(ty));
    }
    main.blocks
        .extend(["begin", "end"].map(|kind| (kind.into(), Block::new(kind))));
    let mut last = String::from("begin.next");
    for n in 0..blocks / BLOCKS_PER_PIECE {
        let container = format!("c{}", n % CONTAINERS);
        let piece: [_; BLOCKS_PER_PIECE] = [
            ("loop", Block::new("repeat").with("times", 2 + n % 7)),
            (
                "raw",
                Block::new("sensor").with("port", 1).with("type", "raw"),
            ),
            ("get", Block::new("get").with("container", &*container)),
            ("scale", Block::new("multiply").with("b", 3 + n % 11)),
            ("sum", Block::new("add")),
            ("set", Block::new("set").with("container", &*container)),
            ("test", Block::new("less").with("b", n)),
            ("fork", Block::new("fork")),
            (
                "motor",
                Block::new("motor")
                    .with("ports", "A")
                    .with("power", n % 100),
            ),
            ("stop", Block::new("stop_motors")),
        ];
        main.blocks
            .extend(piece.map(|(id, block)| (format!("{n}{id}"), block)));
        let wires = [
            ("raw.out", "scale.a"),
            ("scale.out", "sum.a"),
            ("get.out", "sum.b"),
            ("sum.out", "set.value"),
            ("get.out", "test.a"),
            ("test.out", "fork.condition"),
            ("loop.body", "set.in"),
            ("set.next", "fork.in"),
            ("fork.yes", "motor.in"),
            ("fork.no", "stop.in"),
        ];
        main.wires
            .extend(wires.map(|(from, to)| Wire::new(&format!("{n}{from}"), &format!("{n}{to}"))));
        main.wires.push(Wire::new(&last, &format!("{n}loop.in")));
        last = match shape {
            Shape::Nested => format!("{n}motor.next"),
            Shape::Chain | Shape::SharedExit => format!("{n}loop.next"),
        };
        if let Shape::SharedExit = shape {
            main.wires
                .push(Wire::new(&format!("{n}stop.next"), "end.in"));
        }
    }
    main.wires.push(Wire::new(&last, "end.in"));
    // As the reader leaves them.
    main.wires.sort();
    program
}

/// The quickest of several runs, in milliseconds.
fn time<T>(runs: usize, work: impl Fn() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64() * 1000.0
    };
    (0..runs).map(once).fold(f64::INFINITY, f64::min)
}

/// The most memory that this process has had, as Linux reports it.
fn peak_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(
        line.trim_end_matches("kB")
            .trim()
            .parse::<u64>()
            .ok()?
            .div_ceil(1024),
    )
}

fn main() {
    let shapes = [Shape::Chain, Shape::Nested, Shape::SharedExit];
    println!(
        "| Graph of 1,000 blocks | Read and build, ms | Peak memory, MB | Image, bytes |\n|---|---|---|---|"
    );
    for shape in shapes {
        let file = graph(shape, 1000).to_json();
        let compile = || {
            build(
                &Program::read(file.as_bytes()).unwrap(),
                &Options::default(),
            )
            .unwrap()
        };
        let (ms, bytes) = (time(10, compile), compile().image.bytes.len());
        let memory = peak_megabytes().map_or("not known".into(), |mb| mb.to_string());
        println!("| {shape:?} | {ms:.1} | {memory} | {bytes} |");
    }

    println!("\n| Check, ms | 1,000 blocks | 10,000 | ratio |\n|---|---|---|---|");
    for shape in shapes {
        let [small, large] = [1000, 10_000].map(|blocks| {
            let program = graph(shape, blocks);
            assert!(!check(&program).has_errors());
            time(300, || check(&program))
        });
        println!(
            "| {shape:?} | {small:.2} | {large:.2} | {:.1} |",
            large / small
        );
    }
}
