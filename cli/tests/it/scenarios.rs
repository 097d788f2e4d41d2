//! `test`, and `run` in a world.

use serde_json::{Value, json};

use crate::support::Desk;

/// Drives until the bumper is pressed, and stops `delay` seconds later.
fn stopping_after(delay: f64) -> String {
    let program = json!({
        "rcxlab": 1,
        "blocks": {
            "go": {"kind": "begin"},
            "drive": {"kind": "motor", "with": {"ports": "A", "direction": "forward"}},
            "bump": {"kind": "wait_for_touch", "with": {"port": 1}},
            "dawdle": {"kind": "wait", "with": {"seconds": delay}},
            "stop": {"kind": "stop_motors"},
        },
        "wires": [["go.next", "drive.in"], ["drive.next", "bump.in"], ["bump.next", "dawdle.in"],
                  ["dawdle.next", "stop.in"]],
    });
    program.to_string()
}

#[test]
fn the_manuals_scenario_grades_a_class() {
    let desk = Desk::new();
    let manual = include_str!("../../../docs/scenarios.md");
    let scenario = manual
        .split("```json")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    desk.write("stop.json", scenario);
    desk.write("class/a.rcx.json", stopping_after(0.0));
    desk.write("class/b.rcx.json", stopping_after(0.2));
    desk.write("class/group 2/c.rcx.json", "{ broken");
    desk.write("class/notes.txt", "not a program");

    let ran = desk
        .run("test stop.json class")
        .fails(1, &["1 of 3 passed"]);
    let [a, b, c] = Vec::from_iter(ran.stdout.lines())[..] else {
        panic!("{}", ran.stdout);
    };
    assert_eq!(a, "pass  class/a.rcx.json");
    let late = "FAIL  class/b.rcx.json: expected motor A stopped at some time from 500 ms to \
                550 ms, but that came only at 70";
    assert!(b.starts_with(late), "{b}");
    assert!(
        c.starts_with("FAIL  class/group 2/c.rcx.json: does not build: "),
        "{c}"
    );
    assert_eq!(desk.run("test stop.json class --jobs 1").stdout, ran.stdout);

    let result = desk.run("test stop.json class/a.rcx.json --json").json();
    assert_eq!(
        result["files"],
        json!([{"file": "class/a.rcx.json", "ok": true, "failures": []}])
    );
}

#[test]
fn a_bad_scenario_or_an_empty_folder_is_an_error() {
    let desk = Desk::new();
    desk.write("empty/notes.txt", "");
    desk.write("good.json", r#"{"expect": [{"finished": true}]}"#);
    desk.write("bad.json", r#"{"expect": [{"finshed": true}]}"#);
    desk.run("test good.json empty")
        .fails(1, &["no program in empty"]);
    desk.run("test bad.json empty")
        .fails(1, &["bad.json", "expectation 1", "\"finished\""]);
}

#[test]
fn a_run_in_a_world_gives_the_path_and_draws_it() {
    let desk = Desk::with_programs();
    let line = "run first-steps.rcx.json --world empty --trail trail.svg --json";
    let path: Vec<[f64; 2]> = serde_json::from_value(desk.run(line).json()["path"].take()).unwrap();
    let ([x0, y0], [x, y]) = (path[0], path[path.len() - 1]);
    let driven = (x - x0).hypot(y - y0);
    assert!(
        (450.0..500.0).contains(&driven),
        "two seconds at 250 mm/s gave {driven} mm"
    );
    let picture = desk.read("trail.svg");
    assert!(picture.starts_with("<svg") && picture.contains(&format!("{x0:.1},{y0:.1}")));

    assert_eq!(
        desk.run("run first-steps.rcx.json --json").json()["path"],
        Value::Null
    );
    desk.run("run first-steps.rcx.json --trail trail.svg")
        .fails(2, &["--world"]);
    desk.run("run first-steps.rcx.json --world ovall")
        .fails(1, &["oval"]);
    desk.write("world.json", "{\n\"size\": ");
    desk.run("run first-steps.rcx.json --world world.json")
        .fails(1, &["world.json", "line 2"]);
}

#[test]
fn a_second_robot_has_its_own_report() {
    let line =
        "run mail-ping.rcx.json --partner mail-pong.rcx.json --world empty --seconds 2 --json";
    let report = Desk::with_programs().run(line).json();
    let partner = &report["partners"][0];
    assert!(
        partner["events"]
            .as_array()
            .unwrap()
            .iter()
            .any(|event| event["display"] == "1")
    );
    assert_ne!(partner["path"][0], report["path"][0]);
}

#[test]
fn the_data_log_and_the_sound_are_written() {
    let desk = Desk::with_programs();
    desk.run("run cooling-logger.rcx.json --world cup --seconds 5 --log log.csv")
        .ok();
    let log = desk.read("log.csv");
    assert!(log.lines().count() == 4 && log.contains("celsius"), "{log}");
    desk.run("run tune.rcx.json --seconds 1 --wav tune.wav")
        .ok();
    let wav = std::fs::read(desk.path("tune.wav")).unwrap();
    assert!(wav.starts_with(b"RIFF") && wav.len() > 40_000);
}
