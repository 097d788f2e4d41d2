//! Programs written twice, as a graph and as C, and run side by side on the simulator.
//!
//! `cargo bench -p rcxlab-lab --bench programs [-- [--listing] [FOLDER] [NAME…]]`
//!
//! A pair is `NAME.rcx.json` and `NAME.c`. The C file defines `run`, and its head lists the
//! parameters. Every container that C also has as a global must end with the same value.

mod sides;

use std::fs;
use std::path::{Path, PathBuf};

use sides::{Run, compile_c, run_c, run_graph};

struct Row {
    name: String,
    is_float: bool,
    graph: Run,
    c: Run,
    smallest_c_bytes: usize,
}

impl Row {
    fn speed(&self) -> f64 {
        self.c.states as f64 / self.graph.states as f64
    }

    fn size(&self) -> f64 {
        self.graph.code_bytes as f64 / self.smallest_c_bytes as f64
    }
}

/// Eight words of parameters, then 512 of seeded samples.
fn inputs(c_source: &str) -> Vec<u8> {
    let listed = c_source
        .split_once("Parameters:")
        .expect("the C file lists its parameters")
        .1;
    let mut words: Vec<u16> = listed
        .split_whitespace()
        .map_while(|word| word.parse().ok())
        .collect();
    words.resize(8, 0);
    let mut rng = fastrand::Rng::with_seed(1);
    words.extend((0..512).map(|_| rng.u16(..)));
    words.into_iter().flat_map(u16::to_be_bytes).collect()
}

fn measure(folder: &Path, name: &str, listing: bool) -> Row {
    let graph = fs::read(folder.join(format!("{name}.rcx.json"))).expect("the graph can be read");
    let source = fs::read_to_string(folder.join(format!("{name}.c"))).expect("the C can be read");
    let program =
        compiler::Program::read(&graph).unwrap_or_else(|faults| panic!("{name}: {faults}"));
    let firmware = compiler::build(&program, &Default::default())
        .unwrap_or_else(|faults| panic!("{name}: {faults}"));
    if listing {
        println!("{}\n{}", firmware.ir(), firmware.listing());
    }
    let inputs = inputs(&source);
    let c = run_c(&compile_c(&source, "-O2"), &inputs, &firmware.containers);
    let graph = run_graph(&firmware, &inputs);
    assert!(
        !c.results.is_empty(),
        "{name}: the two sides share no result"
    );
    for (container, expected) in &c.results {
        let found = &graph.results[container];
        assert!(
            sides::agree(found, expected),
            "{name}: {container} is {found:?}, but {expected:?} in C"
        );
    }
    Row {
        name: name.into(),
        is_float: source.contains("float "),
        graph,
        c,
        smallest_c_bytes: compile_c(&source, "-Os").own_code_bytes,
    }
}

fn geometric_mean(ratios: impl Iterator<Item = f64>) -> f64 {
    let logarithms: Vec<f64> = ratios.map(f64::ln).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}

fn print_table(rows: &[Row]) {
    println!("| Program | States | GCC -O2 | Speed | Bytes | GCC -Os | Size |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for row in rows {
        let Row {
            name,
            graph,
            c,
            smallest_c_bytes,
            ..
        } = row;
        let speed = format!("{} | {} | {:.2}×", graph.states, c.states, row.speed());
        let size = format!(
            "{} | {smallest_c_bytes} | {:.2}×",
            graph.code_bytes,
            row.size()
        );
        println!("| {name} | {speed} | {size} |");
    }
    println!();
    for (kind, is_float) in [("Integer", false), ("Float", true)] {
        let speeds = || {
            rows.iter()
                .filter(|row| row.is_float == is_float)
                .map(Row::speed)
        };
        if let Some(least) = speeds().reduce(f64::min) {
            let mean = geometric_mean(speeds());
            println!(
                "{kind} programs: {mean:.2}× GCC's speed in the geometric mean, {least:.2}× at least."
            );
        }
    }
    let ours: usize = rows.iter().map(|row| row.graph.code_bytes).sum();
    let theirs: usize = rows.iter().map(|row| row.smallest_c_bytes).sum();
    let mean = geometric_mean(rows.iter().map(Row::size));
    println!("Size: {mean:.2}× GCC's in the geometric mean; {ours} bytes against {theirs} in all.");
}

fn main() {
    let mut folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs/pairs");
    let (mut names, mut listing) = (Vec::new(), false);
    for argument in std::env::args().skip(1) {
        match argument.as_str() {
            "--bench" => {}
            "--listing" => listing = true,
            path if Path::new(path).is_dir() => folder = PathBuf::from(path),
            _ => names.push(argument),
        }
    }
    if names.is_empty() {
        let files = fs::read_dir(&folder)
            .expect("the folder can be read")
            .flatten();
        names
            .extend(files.filter_map(|file| {
                Some(file.file_name().to_str()?.strip_suffix(".c")?.to_owned())
            }));
        names.sort();
    }
    let mut rows: Vec<Row> = names
        .iter()
        .map(|name| measure(&folder, name, listing))
        .collect();
    rows.sort_by_key(|row| row.is_float);
    print_table(&rows);
}
