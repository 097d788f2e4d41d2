//! Reading inputs files.

use lab::{Action, Inputs};
use serde_json::json;
use simulator::{Input, Sensor, States};

#[test]
fn files_as_people_save_them_read_the_same() {
    let folder = tempfile::TempDir::with_prefix("my inputs ").unwrap();
    let plain = r#"[{"ms": 0, "sensor": 1, "raw": 512}, {"ms": 750.5, "sensor": 2, "raw": 350}]"#;
    let odd = "[{\"RAW\": \"350\", \"Sensor\": 2.0, \"ms\": \"750,5\"},\r\n\
               {\"raw\": 5.12e2, \"ms\": 0, \"sensor\": \"1\"}]\r\n";
    let utf16 = format!("\u{feff}{plain}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let expected = [
        (States::ZERO, Action::Sensor(Input::One, Sensor::Raw(512))),
        (
            States::from_micros(750_500),
            Action::Sensor(Input::Two, Sensor::Raw(350)),
        ),
    ];
    for bytes in [plain.into(), format!("\u{feff}{odd}").into_bytes(), utf16] {
        let path = folder.path().join("größe.json");
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(
            Vec::from_iter(Inputs::read(&path).unwrap().iter()),
            expected
        );
    }
}

#[test]
fn each_mistake_names_its_entry_and_cause() {
    let cases = [
        (
            json!({"ms": 1, "sensor": 4, "raw": 1}),
            "\"sensor\" must be",
        ),
        (json!({"ms": 1, "sensor": 1, "raw": 1024}), "1023"),
        (
            json!({"ms": -1, "sensor": 1, "raw": 1}),
            "\"ms\" must be a number from 0",
        ),
        (json!({"sensor": 1, "raw": 1}), "\"ms\" is missing"),
        (json!({"ms": 1, "sensro": 1, "raw": 1}), "\"sensor\""),
        (json!({"ms": 1, "sensor": 1}), "needs one of \"raw\""),
        (
            json!({"ms": 1, "sensor": 1, "raw": 1, "light": 5}),
            "\"light\" does not go with \"raw\"",
        ),
        (
            json!({"ms": 1, "mail": 1, "raw": 5}),
            "\"raw\" does not go with \"mail\"",
        ),
        (json!({"ms": 1, "button": "view"}), "\"pressed\" is missing"),
        (json!(7), "must be an object"),
    ];
    for (entry, expected) in cases {
        let list = json!([{"ms": 0, "battery": 8000}, entry]);
        let message = Inputs::from_json(&list).unwrap_err().to_string();
        assert!(
            message.starts_with("input 2: ") && message.contains(expected),
            "{message}"
        );
    }
}

#[test]
fn an_axle_turns_on_from_where_it_was() {
    let list = json!([
        {"ms": 1000, "sensor": 1, "turns_per_second": 2},
        {"ms": 2500, "sensor": 1, "turns_per_second": 0},
    ]);
    let stopped = Sensor::Rotation {
        turns: 3.0,
        turns_per_second: 0.0,
    };
    let last = Inputs::from_json(&list).unwrap().iter().last().unwrap();
    assert_eq!(last.1, Action::Sensor(Input::One, stopped));
}
