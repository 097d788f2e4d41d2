//! A C program, built by `h8300-hms-gcc` and linked with the exported kernel.

use std::fs;
use std::process::Command;

use h8_asm::Address;
use math_kernel::Routine::{self, *};
use math_kernel::{Abi, ExportOptions, Math, export};
use peers::gcc::{Gcc, ORIGIN, Program};
use simulator::Bare;

use crate::support::cases::cases;
use crate::support::machine::MODES;

fn kernel(math: Math) -> String {
    let (abi, routines) = (Abi::Gcc, Vec::new());
    export(&ExportOptions {
        math,
        abi,
        routines,
    })
    .unwrap()
    .assembly()
}

struct CProgram {
    program: Program,
    cpu: Bare,
}

impl CProgram {
    /// With the kernel behind the C code, and so not where it was exported; or else with the peers.
    fn new(math: Option<Math>, source: &str) -> Self {
        let mut gcc = Gcc::new("-O2 -fomit-frame-pointer").file("program.c", source);
        if let Some(math) = math {
            gcc = gcc.file("kernel.s", &kernel(math));
        }
        Self::load(gcc.link(), ORIGIN)
    }

    /// As brickOS's makefile links a user's program, which lets `ld` shorten jumps and calls.
    fn for_brickos(math: Math) -> Self {
        const BASE: u16 = 0xb000;
        let folder = tempfile::tempdir().unwrap();
        let run = |tool: &str, arguments: &str| {
            let mut command = Command::new(format!("h8300-hms-{tool}"));
            let output = command
                .args(arguments.split(' '))
                .current_dir(&folder)
                .output()
                .unwrap();
            assert!(
                output.status.success(),
                "{}",
                String::from_utf8_lossy(&output.stderr)
            );
            String::from_utf8(output.stdout).unwrap()
        };
        let source = format!("{SOURCE}\nint main(void) {{ return 0; }}\n");
        fs::write(folder.path().join("program.c"), source).unwrap();
        fs::write(folder.path().join("kernel.s"), kernel(math)).unwrap();
        run(
            "gcc",
            "-O2 -fno-builtin -fomit-frame-pointer -c program.c kernel.s",
        );
        let brickos = "-T /usr/lib/brickos/brickOS.lds -relax --oformat coff-h8300";
        run(
            "ld",
            &format!("{brickos} program.o kernel.o -o program -Ttext {BASE:#x}"),
        );
        run("objcopy", "-O binary program program.bin");
        let symbol = |line: &str| {
            let fields: Vec<&str> = line.split(' ').collect();
            (
                fields[2].to_owned(),
                u64::from_str_radix(fields[0], 16).unwrap() as u16,
            )
        };
        let program = Program {
            bytes: fs::read(folder.path().join("program.bin")).unwrap(),
            own_code_bytes: 0,
            symbols: run("nm", "-g program").lines().map(symbol).collect(),
        };
        Self::load(program, BASE)
    }

    fn load(program: Program, start: u16) -> Self {
        let mut cpu = Bare::new();
        cpu.load(Address(start), &program.bytes);
        Self { program, cpu }
    }

    /// The result and the states taken. Checks the registers that GCC expects to survive.
    fn call(&mut self, name: &str, arguments: &[u32]) -> (u32, u64) {
        let kept = [(4, 0x1234), (5, 0x5678), (6, 0x9abc)];
        for (number, value) in kept {
            self.cpu.set_register(number, value);
        }
        self.cpu.set_pair(0, arguments[0]);
        let stacked: Vec<u8> = arguments[1..]
            .iter()
            .flat_map(|x| x.to_be_bytes())
            .collect();
        let entry = Address(self.program.address(name));
        let states = self.cpu.call_with_stack(entry, &stacked).unwrap();
        for (number, value) in kept {
            assert_eq!(self.cpu.register(number), value, "{name} changes r{number}");
        }
        (self.cpu.pair(0), states.0)
    }
}

const SOURCE: &str = include_str!("gcc.c");

const NAMES: [(&str, Routine); 28] = [
    ("add", Add),
    ("sub", Sub),
    ("mul", Mul),
    ("divide", Div),
    ("rem", Rem),
    ("least", Min),
    ("greatest", Max),
    ("power", Pow),
    ("angle", Atan2),
    ("from_long", FromI32),
    ("__negsf2", Neg),
    ("lrintf", ToI32),
    ("fabsf", Abs),
    ("floorf", Floor),
    ("ceilf", Ceil),
    ("roundf", Round),
    ("sqrtf", Sqrt),
    ("expf", Exp),
    ("exp2f", Exp2),
    ("logf", Ln),
    ("log2f", Log2),
    ("log10f", Log10),
    ("sinf", Sin),
    ("cosf", Cos),
    ("tanf", Tan),
    ("asinf", Asin),
    ("acosf", Acos),
    ("atanf", Atan),
];

#[test]
fn c_gets_the_kernels_results() {
    let programs = |math| {
        [
            CProgram::new(Some(math), SOURCE),
            CProgram::for_brickos(math),
        ]
        .map(|c| (math, c))
    };
    for (math, mut c) in MODES.into_iter().flat_map(programs) {
        assert!(
            !c.program.symbols.contains_key("___startsf"),
            "brickOS's library is linked too"
        );
        for (name, routine) in NAMES {
            for arguments in cases(routine, 200) {
                let (result, _) = c.call(name, &arguments);
                assert_eq!(
                    result,
                    routine.model(math, &arguments),
                    "{name}{arguments:08x?}"
                );
            }
        }
    }
}

#[test]
fn c_compares_and_casts_as_the_host_does() {
    let mut c = CProgram::new(Some(Math::Fast), SOURCE);
    for arguments in cases(Less, 2_000) {
        let [a, b] = [0, 1].map(|index| f32::from_bits(arguments[index]));
        let relations = [
            ("less", a < b),
            ("at_most", a <= b),
            ("greater", a > b),
            ("at_least", a >= b),
            ("equal", a == b),
            ("unequal", a != b),
            ("unordered", a.partial_cmp(&b).is_none()),
        ];
        for (name, holds) in relations {
            assert_eq!(
                c.call(name, &arguments).0,
                u32::from(holds),
                "{name}({a}, {b})"
            );
        }
        if a.abs() < 2f32.powi(31) {
            assert_eq!(c.call("to_long", &arguments).0.cast_signed(), a as i32);
        }
        if (0.0..2f32.powi(32)).contains(&a) {
            assert_eq!(c.call("to_unsigned", &arguments).0, a as u32);
        }
    }
}

#[test]
fn linking_one_file_makes_a_c_program_ten_times_as_fast() {
    let series = &SOURCE[SOURCE.find("float series").unwrap()..];
    let source = format!("#include <math.h>\n{series}");
    let x = 0.3f32;
    let term = |k: f64| (-f64::from(x) * k).exp() * (f64::from(x) + k).sin() / k.sqrt();
    let expected: f64 = (1..=5).map(|k| term(k.into())).sum();
    let [ours, theirs] = [Some(Math::Fast), None].map(|math| {
        let (sum, states) = CProgram::new(math, &source).call("series", &[x.to_bits()]);
        assert!((f64::from(f32::from_bits(sum)) - expected).abs() < 3e-7);
        states
    });
    assert!(10 * ours <= theirs, "{ours} states against {theirs}");
}
