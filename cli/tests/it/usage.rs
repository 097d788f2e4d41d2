//! Wrong usage, the manual and completions.

use std::process::Command;

use crate::support::Desk;

#[test]
fn wrong_usage_ends_in_status_2_and_prints_no_result() {
    let desk = Desk::new();
    desk.write("a.rcx.json", "{}");
    let cases = [
        ("frobnicate", "unrecognized"),
        ("check", "FILE"),
        ("build a.rcx.json -o a.exe", "--emit"),
        ("build a.rcx.json -o a.rcx.json --emit ir", "would replace"),
        ("build a.rcx.json b.rcx.json -o a.srec", "must be a folder"),
        ("build a.rcx.json x/a.rcx.json -o out", "both become"),
        ("fault a.rcx.json X", "looks like"),
    ];
    for (line, word) in cases {
        assert_eq!(desk.run(line).fails(2, &[word]).stdout, "");
    }
    assert_eq!(desk.read("a.rcx.json"), "{}");
}

#[test]
fn every_command_has_a_manual_page() {
    let desk = Desk::new();
    assert!(desk.run("man").ok().contains(".TH rcxlab 1"));
    desk.run("man -o pages").ok();
    assert!(desk.read("pages/rcxlab.1").contains("rcxlab\\-build(1)"));
    assert!(desk.read("pages/rcxlab-build.1").contains("\\-\\-emit"));
}

#[test]
fn bash_completes_a_command() {
    let script = Desk::new().run("completions bash").ok()
        + "COMP_WORDS=(rcxlab bui); COMP_CWORD=1; _rcxlab rcxlab bui rcxlab; echo $COMPREPLY";
    let output = Command::new("bash").args(["-c", &script]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "build\n");
}
