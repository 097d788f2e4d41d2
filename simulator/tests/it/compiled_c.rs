//! Code from GCC, brickOS and newlib on the bare CPU.

use peers::gcc::{self, FLOAT_FUNCTIONS, Gcc, Program};
use simulator::{Address, Bare};

fn loaded(program: &Program) -> Bare {
    let mut bare = Bare::new();
    bare.load(Address(gcc::ORIGIN), &program.bytes);
    bare
}

#[test]
fn c_computes_what_it_computes_on_the_host() {
    let source = include_str!("c/workout.c");
    let printed = gcc::run_on_host(source);
    let expected: Vec<u32> = printed.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(expected.len(), 10);

    for flags in ["-O0", "-O1", "-Os", "-O2 -fomit-frame-pointer", "-O3"] {
        let program = Gcc::new(flags).file("workout.c", source).link();
        let mut bare = loaded(&program);
        bare.call(Address(program.address("workout"))).unwrap();
        let memory = bare.read(Address(program.address("results")), 4 * expected.len());
        let results = memory.as_chunks().0.iter().copied().map(u32::from_be_bytes);
        assert_eq!(results.collect::<Vec<_>>(), expected, "with {flags}");
    }
}

/// Mean states and linked bytes, as measured apart from this simulator, and the host's function.
type Expected = (f64, usize, fn(f64, f64) -> f64);

fn expected(name: &str) -> Expected {
    match name {
        "add" => (2329.0, 484, |x, y| x + y),
        "mul" => (1946.0, 414, |x, y| x * y),
        "div" => (3830.0, 398, |x, y| x / y),
        "sqrt" => (13172.0, 1462, |x, _| x.sqrt()),
        "exp" => (58722.0, 2366, |x, _| x.exp()),
        "ln" => (64267.0, 2942, |x, _| x.ln()),
        "sin" => (60573.0, 11536, |x, _| x.sin()),
        "cos" => (61386.0, 11536, |x, _| x.cos()),
        "atan" => (67379.0, 2226, |x, _| x.atan()),
        "pow" => (216119.0, 7176, f64::powf),
        _ => panic!("no figures for {name}"),
    }
}

#[test]
fn the_peers_float_routines_give_the_right_values_in_the_known_time() {
    for function in FLOAT_FUNCTIONS {
        let name = function.name;
        let (known_mean, known_bytes, host) = expected(name);
        let program = function.link();
        let mut bare = loaded(&program);
        let inputs = function.inputs(3000);
        let mut total = 0;
        for arguments in &inputs {
            let (x, y) = (arguments[0], arguments.get(1).copied().unwrap_or(0.0));
            bare.set_pair(0, x.to_bits());
            let routine = Address(program.address(function.c_name));
            total += bare.call_with_stack(routine, &y.to_be_bytes()).unwrap().0;
            let nearest = host(x.into(), y.into()) as f32;
            let ulps = bare.pair(0).abs_diff(nearest.to_bits());
            assert!(ulps <= 2, "{name}({x}, {y}) is {ulps} ulp off");
        }
        let mean = total as f64 / inputs.len() as f64;
        println!("{name}: {mean:.0} states, {} bytes", program.bytes.len());
        assert!((mean / known_mean - 1.0).abs() < 0.03, "{name}: {mean}");
        assert_eq!(program.bytes.len(), known_bytes, "{name}");
    }
}
