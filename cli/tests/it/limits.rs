//! Files beyond the limits, a full disk and a read-only folder.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::Command;

use serde_json::json;

use crate::support::{Desk, Ran};

/// 1 GB of address space and 20 s of CPU, in a build that is not optimised.
const CAPS: &str = "ulimit -v 1000000; ulimit -t 20";

/// Runs `rcxlab` in a shell that has first run `prelude`.
fn run_after(prelude: &str, desk: &Desk, line: &str) -> Ran {
    let mut shell = Command::new("sh");
    let script = format!("{prelude}; exec \"$0\" {line}");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_rcxlab")]);
    Ran::of(shell.current_dir(desk.path("")))
}

fn program(containers: &str, blocks: &str, wires: &str) -> String {
    format!(
        r#"{{"rcxlab": 1, "containers": {{{containers}}},
            "blocks": {{"go": {{"kind": "begin"}}{blocks}}}, "wires": [{wires}]}}"#
    )
}

#[test]
fn programs_beyond_the_limits_are_refused_under_caps_on_memory_and_time() {
    let many: String = (0..100_000)
        .map(|n| format!(r#","b{n}":{{"kind":"end"}}"#))
        .collect();
    let assembly = |code: &str| {
        let block = json!({"kind": "assembly", "with": {"code": code}});
        program("", &format!(r#","a": {block}"#), r#"["go.next", "a.in"]"#)
    };
    let cases = [
        (" ".repeat(17 << 20), "too large"),
        ("[".repeat(1 << 20), "64"),
        (program("", &many, ""), "100000"),
        (
            program(r#""a": {"type": "float", "length": 4e9}"#, "", ""),
            "28672",
        ),
        (
            assembly(".rept 99999\n.rept 99999\n nop\n.endr\n.endr"),
            "4 MB",
        ),
        (assembly(".macro m\n m\n m\n.endm\n m"), "64 deep"),
        (
            assembly(" bra 1f\n.rept 9999\n.space 60000\n.endr\n1: nop"),
            "bytes",
        ),
    ];
    let desk = Desk::new();
    for (source, words) in cases {
        desk.write("big.rcx.json", source);
        let ran = run_after(CAPS, &desk, "check big.rcx.json").fails(1, &[]);
        assert!(
            ran.stderr.replace(',', "").contains(words),
            "{}",
            ran.stderr
        );
    }
}

/// The start of a PNG file that claims to be 60,000 pixels each way.
const HUGE_PNG: &[u8] = b"\x89PNG\x0d\x0a\x1a\x0a\0\0\0\x0dIHDR\0\0\xea\x60\0\0\xea\x60\x08\x02\0\0\0\x0f\xb0\xe2\x15\0\0\0\0IDAT\x35\xaf\x06\x1e";

#[test]
fn other_files_beyond_the_limits_are_refused_under_the_same_caps() {
    let desk = Desk::with_programs();
    desk.write("deep.json", "{\"a\":".repeat(1 << 20));
    desk.write("huge.png", HUGE_PNG);
    desk.write(
        "mat.json",
        r#"{"rcxlab_world": 1, "size": [1000, 1000], "picture": "huge.png"}"#,
    );
    desk.write("far.srec", "S306FFFF000001FA\nS705000080007A");
    let cases = [
        ("run /dev/zero", "too large"),
        ("run far.srec", "64 KB"),
        ("run dice.rcx.json --inputs /dev/zero", "too large"),
        ("run dice.rcx.json --inputs deep.json", "64"),
        ("run dice.rcx.json --rom /dev/zero", "too large"),
        ("run dice.rcx.json --world deep.json", "64"),
        ("run dice.rcx.json --world mat.json", "4096"),
        ("test deep.json dice.rcx.json", "64"),
    ];
    for (line, words) in cases {
        run_after(CAPS, &desk, line).fails(1, &[words]);
    }
}

fn names_in(desk: &Desk, folder: &str) -> Vec<std::ffi::OsString> {
    let entries = fs::read_dir(desk.path(folder)).unwrap();
    entries.map(|entry| entry.unwrap().file_name()).collect()
}

/// A limit on the size of files makes a write fail halfway, as a full disk does.
#[test]
fn a_write_that_fails_halfway_leaves_the_old_file_and_nothing_else() {
    let desk = Desk::with_programs();
    desk.write("out/old.srec", "precious");
    for line in [
        "build dice.rcx.json -o out/old.srec",
        "kernel -o out/old.srec",
    ] {
        run_after("trap '' XFSZ; ulimit -f 1", &desk, line)
            .fails(1, &["cannot write out/old.srec"]);
        assert_eq!(desk.read("out/old.srec"), "precious");
        assert_eq!(names_in(&desk, "out"), ["old.srec"]);
    }
}

#[test]
fn a_read_only_folder_is_named_and_loses_nothing() {
    const NOBODY: u32 = 65_534;
    let desk = Desk::with_programs();
    desk.write("out/old.srec", "precious");
    let allow =
        |name, mode| fs::set_permissions(desk.path(name), Permissions::from_mode(mode)).unwrap();
    let mut command = desk.command();
    // Root may write anywhere, so it runs a copy of the binary as somebody else.
    if fs::metadata(desk.path("")).unwrap().uid() == 0 {
        let copy = Command::new("cp")
            .arg(command.get_program())
            .arg(desk.path("rcxlab"))
            .status();
        assert!(copy.unwrap().success());
        command = Command::new(desk.path("rcxlab"));
        command.current_dir(desk.path("")).uid(NOBODY).gid(NOBODY);
        for name in ["", "rcxlab", "dice.rcx.json"] {
            allow(name, 0o755);
        }
    }
    allow("out", 0o555);
    let ran = Ran::of(command.args(["build", "dice.rcx.json", "-o", "out/old.srec"]));
    allow("out", 0o755);
    ran.fails(1, &["out/old.srec", "permission denied"]);
    assert_eq!(desk.read("out/old.srec"), "precious");
}
