use compiler::{Constant, Firmware};
use lab::remote::{self, Gauge};
use serde_json::{Value, json};
use simulator::{Input, Sensor};

use super::*;

fn built(graph: &Value, options: compiler::Options) -> (compiler::Program, Firmware) {
    let program = compiler::Program::read(graph.to_string().as_bytes()).unwrap();
    let firmware = compiler::build(&program, &options);
    (
        program,
        firmware.unwrap_or_else(|errors| panic!("{errors}")),
    )
}

fn running(graph: &Value) -> (Air, Firmware) {
    let (_, firmware) = built(graph, compiler::Options::default());
    let mut air = brick_with(&firmware.image);
    tower(&mut air).start().unwrap();
    pass(&mut air, 100);
    (air, firmware)
}

fn watch(air: &mut Air, firmware: &Firmware) -> Vec<(String, Constant)> {
    let gauges = Gauge::all(firmware);
    let values = remote::read(&mut tower(air), &gauges).unwrap();
    gauges
        .into_iter()
        .map(|gauge| gauge.name)
        .zip(values)
        .collect()
}

/// Counts ten times a second, and logs the count under two names.
fn counter() -> Value {
    json!({
        "rcxlab": 1,
        "containers": {"count": {"type": "int32"}},
        "blocks": {
            "begin": {"kind": "begin"},
            "each": {"kind": "every", "with": {"milliseconds": 100}},
            "more": {"kind": "add_to", "with": {"container": "count", "value": 1}},
            "count": {"kind": "get", "with": {"container": "count"}},
            "whole": {"kind": "log", "with": {"series": "=count"}},
            "half": {"kind": "log", "with": {"series": "a, b", "value": -0.5}},
        },
        "wires": [
            ["begin.next", "each.in"], ["each.body", "more.in"], ["more.next", "whole.in"],
            ["count.out", "whole.value"], ["whole.next", "half.in"],
        ],
    })
}

#[test]
fn containers_of_every_type_and_long_arrays_are_read_by_name() {
    let squares: Vec<i32> = (0..50).map(|index| index * index).collect();
    let (mut air, firmware) = running(&json!({
        "rcxlab": 1,
        "containers": {
            "flag": {"type": "bool", "value": true},
            "small": {"type": "int16", "value": -3},
            "squares": {"type": "int32", "length": 50, "value": squares},
            "tenth": {"type": "float", "value": 0.1},
        },
        "blocks": {"begin": {"kind": "begin"}},
        "wires": [],
    }));
    let mut expected = vec![("flag".into(), true.into()), ("small".into(), (-3).into())];
    expected.extend(
        (0..)
            .zip(squares)
            .map(|(at, it)| (format!("squares[{at}]"), it.into())),
    );
    expected.push(("tenth".into(), 0.1.into()));
    assert_eq!(watch(&mut air, &firmware), expected);
}

#[test]
fn sensors_read_as_the_program_sees_them() {
    let sensor = |port, ty| json!({"kind": "sensor", "with": {"port": port, "type": ty}});
    let keep = |name| json!({"kind": "set", "with": {"container": name}});
    let (mut air, firmware) = running(&json!({
        "rcxlab": 1,
        "containers": {"a": {"type": "bool"}, "b": {"type": "int32"}, "c": {"type": "int32"}},
        "blocks": {
            "begin": {"kind": "begin"}, "pause": {"kind": "wait", "with": {"seconds": 0.01}},
            "one": sensor(1, "touch"), "two": sensor(2, "light"), "three": sensor(3, "raw"),
            "a": keep("a"), "b": keep("b"), "c": keep("c"),
        },
        "wires": [
            ["begin.next", "a.in"], ["a.next", "b.in"], ["b.next", "c.in"], ["c.next", "pause.in"],
            ["pause.next", "a.in"], ["one.out", "a.value"], ["two.out", "b.value"],
            ["three.out", "c.value"],
        ],
    }));
    let brick = &mut air.bricks_mut()[0];
    brick.set_sensor(Input::One, Sensor::Touch { pressed: true });
    brick.set_sensor(Input::Two, Sensor::Light { percent: 43.0 });
    brick.set_sensor(Input::Three, Sensor::Raw(777));
    pass(&mut air, 100);
    let (names, values): (Vec<_>, Vec<_>) = watch(&mut air, &firmware).into_iter().unzip();
    assert_eq!(names, ["a", "b", "c", "touch 1", "light 2", "raw 3"]);
    assert_eq!(values, [[true.into(), 43.into(), 777.into()]; 2].concat());
}

#[test]
fn a_container_is_seen_to_change_while_the_program_runs_on() {
    let (mut air, firmware) = running(&counter());
    let began = air.now();
    for _ in 0..5 {
        let [(_, Constant::Int(count))] = watch(&mut air, &firmware)[..] else {
            panic!("there is one container");
        };
        let expected = (air.now() - began).as_millis() / 100.0 + 1.0;
        assert!(
            (f64::from(count) - expected).abs() < 1.5,
            "{count}, {expected}"
        );
        pass(&mut air, 700);
    }
}

#[test]
fn the_log_comes_up_over_a_bad_line_as_csv() {
    let (mut air, firmware) = running(&counter());
    pass(&mut air, 3000);
    let mut link = faulty_tower(&mut air, faults(|it| it.damaged_bytes = 0.002));
    let entries = remote::upload(&mut link, &firmware, &mut |_, _| true)
        .unwrap()
        .unwrap();
    let csv = remote::log_to_csv(&firmware, &entries);
    let lines: Vec<&str> = csv.lines().collect();
    assert_eq!(
        lines[..3],
        ["seconds,'=count,\"a, b\"", "0.000,1,-0.5", "0.100,2,-0.5"]
    );
    assert_eq!(lines[31], "3.000,31,-0.5");

    let cancelled = remote::upload(&mut link, &firmware, &mut |done, _| done == 0);
    assert!(matches!(cancelled, Err(Error::Cancelled)));
}

#[test]
fn the_build_on_the_brick_is_found_whichever_way_it_was_compiled() {
    let (program, usual) = built(&counter(), compiler::Options::default());
    let (_, debug) = built(&counter(), compiler::Options::Debug);
    let mut air = brick_with(&debug.image);
    let found = remote::firmware_on_brick(&mut tower(&mut air), &program, usual).unwrap();
    assert_eq!(found.image, debug.image);
}
