//! What scenarios accept and refuse.

use std::path::Path;

use lab::Scenario;
use serde_json::{Value, json};

use crate::support::example;

/// Checks that each expectation passes, or fails with these words.
fn assert_verdicts(name: &str, mut scenario: Value, cases: &[(Value, Option<&str>)]) {
    let named = cases.iter().enumerate().map(|(index, (expectation, _))| {
        let mut named = expectation.clone();
        named["name"] = json!(format!("#{index}"));
        named
    });
    scenario["expect"] = named.collect();
    let failures = Scenario::from_json(&scenario, Path::new(""))
        .unwrap()
        .check(example(name));
    assert!(
        failures.iter().all(|failure| failure.starts_with('#')),
        "{failures:?}"
    );
    for (index, (expectation, words)) in cases.iter().enumerate() {
        let failure = failures
            .iter()
            .find(|f| f.starts_with(&format!("#{index}: ")));
        let agrees = match (failure, words) {
            (Some(failure), Some(words)) => failure.contains(words),
            (failure, words) => failure.is_none() && words.is_none(),
        };
        assert!(agrees, "{expectation}: {failure:?}");
    }
}

#[test]
fn motors_sound_and_times_are_judged() {
    let scenario = json!({"seconds": 2, "inputs": [{"ms": 500, "sensor": 1, "pressed": true}]});
    let cases = [
        (
            json!({"motor": "B", "is": "running", "after_ms": 500, "within_ms": 50}),
            None,
        ),
        (
            json!({"motor": "b", "is": "Forward", "power": 100, "at_ms": 700}),
            None,
        ),
        (
            json!({"motor": "B", "is": "forward", "power": 50, "at_ms": 700}),
            Some("forward 100 %"),
        ),
        (
            json!({"motor": "B", "is": "running", "within_ms": 400}),
            Some("only at 50"),
        ),
        (
            json!({"motor": "B", "is": "stopped", "until_ms": 499}),
            None,
        ),
        (
            json!({"motor": "B", "is": "stopped", "from_ms": 0}),
            Some("at 50"),
        ),
        (json!({"motor": "B", "is": "running"}), None),
        (
            json!({"motor": "A", "is": "running", "after_ms": 0}),
            Some("motor A float"),
        ),
        (
            json!({"motor": "A", "is": "running", "not": true, "from_ms": 0}),
            None,
        ),
        (json!({"sound": true, "at_ms": 700}), None),
        (json!({"sound": true}), Some("silence")),
        (json!({"finished": true}), Some("was running")),
    ];
    assert_verdicts("doorbell", scenario, &cases);
}

#[test]
fn mail_display_and_containers_are_judged() {
    let scenario = json!({"seconds": 2, "inputs": [{"ms": 800, "mail": 2}]});
    let cases = [
        (json!({"mail": 1}), None),
        (json!({"mail": 3, "within_ms": 800}), Some("only at")),
        (json!({"mail": 9}), Some("no such mail")),
        (json!({"mail": 9, "not": true}), None),
        (json!({"mail": 1, "not": true}), Some("it was sent")),
        (json!({"display": 2, "after_ms": 800}), None),
        (json!({"display": "7"}), Some("showed \"2\"")),
        (json!({"container": "count", "equals": 2}), None),
        (
            json!({"container": "count", "equals": 2.4, "tolerance": 0.5}),
            None,
        ),
        (
            json!({"container": "count", "at_least": 1, "at_ms": 700}),
            Some("was 0"),
        ),
        (
            json!({"container": "count", "at_most": 1, "from_ms": 0}),
            Some("was 2"),
        ),
        (
            json!({"container": "other", "equals": 0}),
            Some("no container"),
        ),
        (
            json!({"container": "other", "equals": 0, "not": true}),
            Some("no container"),
        ),
    ];
    assert_verdicts("mail-ping", scenario, &cases);
}

#[test]
fn places_in_a_world_are_judged_also_after_the_finish() {
    let start = simulator::World::built_in("empty").unwrap().robots[0].start;
    let around = |ahead| {
        let middle = start.place(simulator::Point::new(ahead, 0.0));
        json!([
            middle.x + 40.0,
            middle.y - 40.0,
            middle.x - 40.0,
            middle.y + 40.0
        ])
    };
    let cases = [
        (json!({"robot_in": around(480.0)}), None),
        (json!({"robot_in": around(250.0), "after_ms": 0}), None),
        (
            json!({"robot_in": around(250.0)}),
            Some("the robot was at ["),
        ),
        (json!({"on_line": true, "at_ms": 0}), Some("off the line")),
        (json!({"finished": true, "within_ms": 2010}), None),
    ];
    assert_verdicts(
        "first-steps",
        json!({"seconds": 3, "world": "empty"}),
        &cases,
    );
    let on_line = [(json!({"on_line": true, "from_ms": 0}), None)];
    assert_verdicts(
        "pid-line-follower",
        json!({"seconds": 3, "world": "oval"}),
        &on_line,
    );
}

#[test]
fn a_bad_scenario_names_its_mistake() {
    let expecting = |expectation: Value| json!({"seconds": 1, "expect": [expectation]});
    let cases = [
        (json!({}), "\"expect\" is missing"),
        (json!({"expect": []}), "1 to 1000 expectations"),
        (json!({"secnds": 1}), "\"seconds\""),
        (json!({"world": "ovl"}), "oval"),
        (json!({"partner": "absent.rcx.json"}), "absent.rcx.json"),
        (json!({"inputs": [{"ms": 1}]}), "\"inputs\": input 1"),
        (
            expecting(json!({"at_ms": 1})),
            "expectation 1: it needs one of",
        ),
        (
            expecting(json!({"motor": "D", "is": "stopped"})),
            "\"motor\" must be",
        ),
        (expecting(json!({"motor": "A"})), "\"is\" is missing"),
        (
            expecting(json!({"sound": true, "power": 1})),
            "does not go with",
        ),
        (
            expecting(json!({"sound": true, "at_ms": 1, "within_ms": 2})),
            "give either",
        ),
        (
            expecting(json!({"sound": true, "at_ms": 1001})),
            "raise \"seconds\"",
        ),
        (
            expecting(json!({"sound": true, "from_ms": 9, "until_ms": 2})),
            "ends before",
        ),
        (expecting(json!({"container": "x"})), "needs either"),
        (expecting(json!({"on_line": true})), "needs a \"world\""),
    ];
    for (scenario, words) in cases {
        let message = Scenario::from_json(&scenario, Path::new(""))
            .unwrap_err()
            .to_string();
        assert!(message.contains(words), "{scenario}: {message}");
    }
}
