//! Breakpoints, steps, values and the time per block.

use compiler::{Constant, Options};
use lab::{Pause, Probe, Session, Setup};
use serde_json::json;
use simulator::States;

use crate::support::{block, build, graph};

/// Adds up e^index for `rounds` rounds, and then waits a second.
fn summing(rounds: u32, options: Options) -> Session {
    let source = graph(
        json!({"sum": {"type": "float"}}),
        json!({
            "go": {"kind": "begin"},
            "loop": {"kind": "repeat", "with": {"times": rounds}},
            "exp": {"kind": "exp"},
            "add": {"kind": "add_to", "with": {"container": "sum"}},
            "rest": {"kind": "wait", "with": {"seconds": 1}},
        }),
        "go.next loop.in, loop.body add.in, loop.index exp.x, exp.out add.value, loop.next rest.in",
    );
    let mut setup = Setup::default();
    setup.profile = true;
    Session::start(build(&source, options), &setup).unwrap()
}

#[test]
fn a_breakpoint_stops_before_its_block_in_each_round() {
    let mut session = summing(3, Options::Debug);
    assert!(session.set_breakpoint(&block("add"), true));
    for sum in ["0", "1", "3.718"] {
        assert_eq!(session.advance(States::SECOND), Pause::Block(block("add")));
        let shown = session.containers()[0].1.to_string();
        assert!(shown.starts_with(sum), "{shown}");
    }
    let Probe::Value(Constant::Float(last)) = session.probe(&block("exp"), "out") else {
        panic!("a debug build keeps every wire");
    };
    assert!((last - std::f32::consts::E).abs() < 1e-6);
    assert_eq!(session.advance(States::SECOND * 2), Pause::Finished);
}

#[test]
fn a_wire_has_no_value_before_its_block_has_run() {
    let mut session = summing(3, Options::Debug);
    session.set_breakpoint(&block("add"), true);
    session.advance(States::SECOND);
    assert!(matches!(session.probe(&block("exp"), "out"), Probe::NotYet));
    session.advance(States::SECOND);
    let first = session.probe(&block("exp"), "out");
    assert!(matches!(first, Probe::Value(Constant::Float(1.0))));
}

#[test]
fn a_breakpoint_can_be_removed() {
    let mut session = summing(3, Options::Debug);
    session.set_breakpoint(&block("add"), true);
    session.advance(States::SECOND);
    session.set_breakpoint(&block("add"), false);
    assert_eq!(session.advance(States::SECOND * 2), Pause::Finished);
}

#[test]
fn steps_follow_the_flow_wires() {
    let mut session = summing(2, Options::Debug);
    let mut visited = Vec::new();
    loop {
        session.pause_at_next_block();
        match session.advance(States::SECOND * 2) {
            Pause::Block(block) => visited.push(block.id),
            _ => break,
        }
    }
    visited.retain(|id| id != "go" && id != "loop");
    assert_eq!(visited, ["add", "add", "rest"]);
    assert!(session.has_finished());
}

#[test]
fn an_optimised_build_says_what_it_cannot_show() {
    let mut session = summing(3, Options::Optimised);
    assert!(!session.set_breakpoint(&block("add"), true));
    assert!(matches!(
        session.probe(&block("exp"), "out"),
        Probe::OptimisedAway
    ));
}

#[test]
fn stepping_by_instruction_knows_the_block_inside_routines_and_interrupts() {
    let mut session = summing(40, Options::Debug);
    session.set_breakpoint(&block("add"), true);
    session.advance(States::SECOND);
    session.set_breakpoint(&block("add"), false);
    let mut in_exp = 0;
    while session.now() < States::from_millis(3) {
        let before = session.now();
        assert_eq!(session.step_instruction(), Pause::Time);
        assert!((1..100).contains(&(session.now() - before).0));
        let lit = session.tasks()[0]
            .block
            .clone()
            .expect("a block is running");
        assert!(["loop", "exp", "add"].contains(&&*lit.id), "{lit}");
        in_exp += usize::from(lit.id == "exp");
    }
    assert!(in_exp > 500, "{in_exp}");
}

#[test]
fn each_task_shows_the_block_that_it_waits_in() {
    let source = graph(
        json!({}),
        json!({
            "go": {"kind": "begin"},
            "also": {"kind": "split"},
            "short": {"kind": "wait", "with": {"seconds": 1}},
            "long": {"kind": "wait", "with": {"seconds": 2}},
        }),
        "go.next also.in, also.next short.in, also.task long.in",
    );
    let mut session = Session::start(build(&source, Options::Debug), &Setup::default()).unwrap();
    let mut lit_after = |ms| {
        session.advance(States::from_millis(ms));
        let tasks = session.tasks().into_iter();
        Vec::from_iter(tasks.map(|task| (task.start.id, task.block.unwrap().id, task.is_waiting)))
    };
    let waiting = |start: &str, block: &str| (start.to_owned(), block.to_owned(), true);
    assert_eq!(
        lit_after(500),
        [waiting("go", "short"), waiting("also", "long")]
    );
    assert_eq!(lit_after(1000), [waiting("also", "long")]);
    assert_eq!(lit_after(1000), []);
}

#[test]
fn the_profile_charges_a_routine_to_the_block_that_calls_it() {
    let report = summing(60, Options::Optimised).run(States::SECOND * 2);
    let times = report.profile.unwrap();
    let exp = times
        .blocks
        .iter()
        .find(|row| row.block == block("exp"))
        .unwrap();
    assert!(
        exp.states > 10 * exp.own_states && exp.states > 60 * 500,
        "{times}"
    );
    let in_blocks: u64 = times.blocks.iter().map(|block| block.states).sum();
    assert_eq!(in_blocks + times.runtime + times.asleep, report.states);
    assert!(times.asleep > States::SECOND.0 * 9 / 10, "{times}");
}
