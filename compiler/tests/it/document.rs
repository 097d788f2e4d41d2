//! Reading and writing files.

use compiler::{Constant, Initial, Options, Program, build, check};
use serde_json::json;

use crate::notation::{file, program};

const SAMPLE: &str = r#"{
  "rcxlab": 1,
  "title": "Ventilateur à café",
  "math": "compact",
  "containers": {
    "déjà": { "type": "float", "length": 3, "value": [0.1, "NaN", 2] }
  },
  "blocks": {
    "fan": { "kind": "motor", "at": [200, -40.5], "with": { "direction": "reverse", "ports": "AC", "power": 75 } },
    "go": { "kind": "begin" },
    "stop": { "kind": "stop_motors" }
  },
  "wires": [
    ["fan.next", "stop.in"],
    ["go.next", "fan.in"]
  ],
  "comments": [
    { "text": "two\nlines", "near": "fan" }
  ]
}
"#;

fn read(text: &str) -> Program {
    Program::read(text.as_bytes()).unwrap_or_else(|faults| panic!("{faults}"))
}

fn refusal(text: &str) -> String {
    Program::read(text.as_bytes()).unwrap_err().to_string()
}

#[test]
fn saving_gives_back_a_sorted_file_with_one_block_a_line() {
    assert_eq!(read(SAMPLE).to_json(), SAMPLE);
    assert!(check(&read(SAMPLE)).is_empty());
}

#[test]
fn moving_a_block_changes_one_line() {
    let mut program = read(SAMPLE);
    program.main.blocks.get_mut("go").unwrap().at = Some([10.0, 20.0]);
    program.main.wires.reverse();
    let saved = program.to_json();
    let changed = saved.lines().zip(SAMPLE.lines()).filter(|(a, b)| a != b);
    assert_eq!(changed.count(), 1);
}

#[test]
fn every_encoding_reads_the_same() {
    let windows = SAMPLE.replace('\n', "\r\n");
    let utf16 =
        |unit: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    for bytes in [
        [b"\xef\xbb\xbf", windows.as_bytes()].concat(),
        [&[0xff, 0xfe][..], &utf16(u16::to_le_bytes)].concat(),
        utf16(u16::to_be_bytes),
        windows.chars().map(|c| c as u8).collect(),
    ] {
        assert_eq!(Program::read(&bytes).unwrap(), read(SAMPLE));
    }
}

#[test]
fn letter_case_and_the_spelling_of_numbers_do_not_matter() {
    let mut text = SAMPLE.to_owned();
    for (usual, other) in [
        ("\"rcxlab\": 1", "\"RCXLAB\": \"1.0\""),
        ("\"compact\"", "\"Compact\""),
        ("\"float\"", "\"FLOAT\""),
        ("\"kind\": \"motor\"", "\"Kind\": \"Motor\""),
        ("\"direction\": \"reverse\"", "\"Direction\": \"REVERSE\""),
        ("\"AC\"", "\"ca\""),
        ("\"power\": 75", "\"POWER\": \"7.5e1\""),
        ("0.1", "\"0,1\""),
        ("200", "2e2"),
        ("fan.next", "fan.Next"),
        ("stop.in", "stop.IN"),
    ] {
        assert!(text.contains(usual));
        text = text.replace(usual, other);
    }
    assert_eq!(read(&text), read(SAMPLE));
}

#[test]
fn the_order_of_keys_and_wires_does_not_change_the_image() {
    let forward = file(
        "var a int16 = 3
         var b float
         begin
         > set container=b value=(sqrt x=$a)
         > display value=$b",
    );
    let mut backward = forward.clone();
    backward["wires"].as_array_mut().unwrap().reverse();
    for key in ["blocks", "containers"] {
        backward[key] = forward[key]
            .as_object()
            .unwrap()
            .clone()
            .into_iter()
            .rev()
            .collect();
    }
    let image = |file| {
        build(&Program::from_value(file).unwrap(), &Options::default())
            .unwrap()
            .image
    };
    assert_eq!(image(&forward), image(&backward));
}

#[test]
fn unknown_and_faulty_content_is_kept_and_reported() {
    let original = json!({
        "rcxlab": 1,
        "math": "quick",
        "colour": { "deep": [1, 2] },
        "containers": { "n": { "type": "int64", "value": 7 } },
        "blocks": {
            "a": { "kind": "Teleport", "with": { "Where": [1, "far"] }, "size": 3 },
            "b": { "kind": "wait", "at": "left", "with": { "seconds": "soon" } },
            "go": { "kind": "begin" }
        },
        "wires": [["a.Beam", "nobody.in"], ["go", "b.in"]]
    });
    let program = Program::from_value(&original).unwrap();
    let saved: serde_json::Value = serde_json::from_str(&program.to_json()).unwrap();
    assert_eq!(saved, original);
    let report = check(&program).to_string();
    for word in [
        "quick", "colour", "int64", "Teleport", "size", "left", "soon", "nobody",
    ] {
        assert!(report.contains(word), "{word} is missing from {report}");
    }
}

#[test]
fn a_syntax_error_has_its_line_and_column() {
    let faults = Program::read(b"{\n  \"rcxlab\": 1,\n  \"blocks\": {]\n}").unwrap_err();
    assert_eq!((faults[0].line, faults[0].column), (Some(3), Some(14)));
    assert!(faults[0].message.starts_with("line 3, column 14"));
}

#[test]
fn a_file_that_is_no_program_is_refused_with_the_cause() {
    for (text, cause) in [
        ("", "line 1"),
        ("[1, 2]", "not an rcxlab program"),
        (r#"{"rcxlab": 2, "wires": 5}"#, "install a newer rcxlab"),
        (r#"{"rcxlab": "one"}"#, "not a format version"),
        (
            r#"{"rcxlab": 1, "blocks": {"a": {}, "a": {}}}"#,
            "duplicate key",
        ),
        (
            r#"{"rcxlab": 1, "math": "fast", "Math": "compact"}"#,
            "duplicate key",
        ),
        (
            r#"{"rcxlab": 1, "blocks": []}"#,
            "\"blocks\" of the program must be an object",
        ),
        (
            r#"{"rcxlab": 1, "blocks": {"a": 5}}"#,
            "block a must be an object",
        ),
        (
            r#"{"rcxlab": 1, "wires": [["a.next"]]}"#,
            "wire 1 is not a pair",
        ),
        (
            r#"{"rcxlab": 1, "subroutines": {"s": {"inputs": [{"name": "x"}]}}}"#,
            "needs a name and a type",
        ),
    ] {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
}

#[test]
fn a_constant_is_an_int_when_it_is_whole_and_fits() {
    for (written, meant) in [
        (json!(2.0), Some(Constant::Int(2))),
        (json!(-0.0), Some(Constant::Int(0))),
        (json!("0x10"), Some(Constant::Int(16))),
        (json!(-2147483648.0), Some(Constant::Int(i32::MIN))),
        (json!(2147483648_u32), Some(Constant::Float(2147483648.0))),
        (json!(0.5), Some(Constant::Float(0.5))),
        (json!("-inf"), Some(Constant::Float(f32::NEG_INFINITY))),
        (json!("TRUE"), Some(Constant::Bool(true))),
        (json!(1e39), None),
        (json!("1,500"), None),
        (json!(null), None),
    ] {
        assert_eq!(Constant::from_json(&written), meant, "{written}");
    }
}

#[test]
fn every_float_reads_back_as_it_was_written() {
    let mut random = fastrand::Rng::with_seed(1);
    for x in std::iter::repeat_with(|| f32::from_bits(random.u32(..))).take(20_000) {
        let text = Constant::Float(x).to_json().to_string();
        let back = match Constant::from_json(&serde_json::from_str(&text).unwrap()) {
            Some(Constant::Float(back)) => back,
            Some(Constant::Int(back)) => back as f32,
            other => panic!("{text} reads as {other:?}"),
        };
        assert!(back == x || (back.is_nan() && x.is_nan()), "{x} as {text}");
    }
}

#[test]
fn floats_at_the_edge_of_the_ints_keep_their_value() {
    let written =
        [-0.0, 2_147_483_648.0, 2_147_483_520.0].map(|x| Constant::Float(x).to_json().to_string());
    assert_eq!(written, ["-0.0", "2147483648.0", "2147483520"]);
}

#[test]
fn a_list_makes_an_array_and_one_value_fills_it() {
    let program = program("var a int16 = [1, 2, 70000]\nvar b float[3] = 2");
    let (a, b) = (&program.main.containers["a"], &program.main.containers["b"]);
    assert_eq!(
        (a.length, a.initial(2)),
        (Some(3), Constant::Int(70000 - 65536))
    );
    assert_eq!(
        (&b.value, b.initial(2)),
        (&Initial::All(2.into()), 2.0.into())
    );
}
