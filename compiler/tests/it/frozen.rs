//! Version-1 files that every later version must read and run with the same results.
//!
//! Never edit a file in `tests/frozen`. For a new block, add a new file and its results.

use std::collections::BTreeSet;
use std::path::PathBuf;

use compiler::Program;
use serde_json::{Value, json};

use crate::rig::{Button, Rig, packet};

fn frozen() -> Vec<(PathBuf, Program)> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen")).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path());
    let read = |path| {
        let program = Program::read(&std::fs::read(&path).unwrap()).unwrap();
        (path, program)
    };
    paths
        .filter(|path| path.to_str().unwrap().ends_with(".rcx.json"))
        .map(read)
        .collect()
}

/// Adds one of the `inputs` that a results file lists.
fn with_input(rig: Rig, input: &Value) -> Rig {
    let number = |key: &str| input[key].as_f64().unwrap();
    let (ms, port) = (
        number("ms") as u32,
        input["port"].as_u64().unwrap_or(0) as u8,
    );
    match input["do"].as_str().unwrap() {
        "touch" => rig.touch(port, ms..ms + 100),
        "light" => rig.light(ms, port, number("percent") as u8),
        "heat" => rig.heat(ms, port, number("celsius")),
        "turn" => rig.turn(ms, port, number("turns"), number("turns_per_second")),
        "view" => rig.hold(Button::View, ms..ms + 100),
        "packet" => {
            let payload: Vec<u8> = serde_json::from_value(input["payload"].clone()).unwrap();
            rig.receive(ms, packet(&payload))
        }
        other => panic!("unknown input {other}"),
    }
}

/// Equal, but for the last places of floats, which a better math kernel may change.
fn agree(found: &Value, wanted: &Value) -> bool {
    match (found, wanted) {
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| agree(a, b))
        }
        (Value::Number(a), Value::Number(b)) if b.is_f64() => {
            (a.as_f64().unwrap() / b.as_f64().unwrap() - 1.0).abs() < 1e-6
        }
        _ => found == wanted,
    }
}

#[test]
fn frozen_files_give_their_results() {
    for (path, program) in frozen() {
        let results =
            std::fs::read(path.with_extension("").with_extension("results.json")).unwrap();
        let wanted: Value = serde_json::from_slice(&results).unwrap();
        let inputs = wanted["inputs"].as_array().unwrap();
        let run = inputs.iter().fold(Rig::of(program), with_input).run();
        let containers = run.containers();
        for (name, value) in wanted["containers"].as_object().unwrap() {
            assert!(
                agree(&containers[name], value),
                "{path:?}: {name} is {}",
                containers[name]
            );
        }
        assert_eq!(json!(run.motor_commands()), wanted["motors"], "{path:?}");
        assert_eq!(json!(run.texts()), wanted["display"], "{path:?}");
        let hertz: Vec<f32> = serde_json::from_value(wanted["hertz"].clone()).unwrap();
        crate::rig::assert_pitches(&run.pitches(), &hertz);
    }
}

#[test]
fn frozen_files_use_every_block() {
    let files = frozen();
    let sheets = files.iter().flat_map(|(_, program)| program.sheets());
    let used = sheets
        .flat_map(|(_, sheet)| sheet.blocks.values())
        .map(|block| block.kind.as_str());
    let all = compiler::catalogue::kinds().iter().map(|kind| kind.name);
    assert_eq!(used.collect::<BTreeSet<_>>(), all.collect());
}

#[test]
fn a_slip_in_any_key_of_any_block_is_named() {
    for (path, program) in frozen() {
        for (sheet, blocks) in program.sheets().map(|(name, sheet)| (name, &sheet.blocks)) {
            let keys = blocks
                .iter()
                .flat_map(|(id, block)| block.with.keys().map(move |key| (id, key)));
            for (id, key) in keys {
                let (mut spoilt, slip) = (program.clone(), format!("{key}z"));
                let block = spoilt.sheet_mut(sheet).unwrap().blocks.get_mut(id).unwrap();
                let value = block.with.remove(key).unwrap();
                block.with.insert(slip.clone(), value);
                let faults = compiler::check(&spoilt);
                let is_named = faults.has_errors() && faults.to_string().contains(&slip);
                assert!(is_named, "{path:?}, {id}, {slip}: {faults}");
            }
        }
    }
}
