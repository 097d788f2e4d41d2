//! World files and mat pictures, as people save them and as they go wrong.

use std::fs;

use simulator::{Mount, Picture, PictureError, Point, World};

use crate::support::png;

fn refusal(entries: &str) -> String {
    let text = format!("{{ \"rcxlab_world\": 1, {entries} }}");
    World::from_json(&text).unwrap_err().to_string()
}

#[test]
fn every_built_in_world_is_saved_and_read_back_whole() {
    let folder = tempfile::tempdir().unwrap();
    for name in World::BUILT_IN {
        let mut world = World::open(name.to_uppercase()).unwrap();
        world.add_robot();
        world.picture = Some(Picture::from_png(&png(1, &[1, 2, 3, 4])).unwrap());
        let path = folder.path().join(format!("my {name}.world.json"));
        world.save(&path).unwrap();
        assert_eq!(World::open(&path).unwrap(), world);
    }
}

#[test]
fn a_world_that_could_not_be_read_back_is_not_saved() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept.json");
    fs::write(&path, "kept").unwrap();
    let mut world = World::default();
    world.noise = -1.0;
    assert!(world.save(&path).unwrap_err().to_string().contains("noise"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "kept");
}

#[test]
fn the_example_in_the_manual_is_a_world() {
    let manual = include_str!("../../../docs/worlds.md");
    let example = manual.split("```json").nth(1).unwrap().split("```").next();
    let world = World::from_json(example.unwrap()).unwrap();
    assert_eq!((world.lines.len(), world.walls.len()), (1, 1));
    for mount in Mount::ALL {
        assert!(manual.contains(&format!("`{}`", mount.name())));
    }
}

#[test]
fn encoding_letter_case_and_quoted_numbers_do_not_matter() {
    let plain = r#"{"rcxlab_world": 1, "size": [1000, 500], "table": true, "picture": "tapis é.png",
        "robots": [{"at": [100.5, 50], "sensors": {"2": "light"}}]}"#;
    let odd = "{\"Robots\": [{\"SENSORS\": {\"2\": \"Light\"}, \"At\": [\"100,5\", 5e1]}],\r\n\
        \"Picture\": \".\\\\tapis é.png\", \"TABLE\": \"True\", \"Size\": [\"1000\", 500.0], \"RCXLAB_WORLD\": \"1\"}";
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("tapis é.png"), png(1, &[0; 4])).unwrap();
    let open = |bytes: Vec<u8>| {
        let path = folder.path().join("a world.json");
        fs::write(&path, bytes).unwrap();
        World::open(path).unwrap()
    };
    let expected = open(plain.into());
    assert_eq!(expected.robots[0].start.at, Point::new(100.5, 50.0));
    let marked = format!("\u{feff}{odd}");
    let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows_1252 = odd.chars().map(|c| c as u8).collect();
    for bytes in [marked.into_bytes(), utf16, windows_1252] {
        assert_eq!(open(bytes), expected);
    }
}

#[test]
fn each_fault_is_named() {
    let cases = [
        (
            r#""wals": []"#,
            r#"in the world: unknown key "wals"; did you mean "walls"?"#,
        ),
        (
            r#""size": [0, 500]"#,
            r#"x in "size" of the world must be from 100 to 100000, not 0"#,
        ),
        (r#""noise": 1, "noise": 2"#, "line 1, column"),
        (r#""robots": []"#, "the world has 0 robots"),
        (r#""robots": [{}]"#, r#"robot 1 needs "at""#),
        (
            r#""robots": [{"at": [1, 2], "sensors": {"1": "lihgt"}}]"#,
            r#"did you mean "light""#,
        ),
        (
            r#""robots": [{"at": [1, 2], "sensors": {"4": "light"}}]"#,
            r#"unknown key "4""#,
        ),
        (
            r#""lines": [{"points": [[1, 2], [3]]}]"#,
            "point 2 of line 1 must be two numbers",
        ),
        (r#""walls": [{"points": []}]"#, "wall 1 has no points"),
        (r#""walls": 3"#, r#""walls" of the world must be a list"#),
        (
            r#""cup": {"time_constant": 0}"#,
            r#""time_constant" of the cup must be from"#,
        ),
        (r#""picture": "data:image/png;base64,?""#, "base64"),
        (r#""picture": "data:image/png;base64,AAAA""#, "not a PNG"),
    ];
    for (entries, message) in cases {
        let refusal = refusal(entries);
        assert!(refusal.contains(message), "{refusal}");
        assert_eq!(refusal.lines().count(), 1, "{refusal}");
    }
    assert_eq!(
        refusal(r#""noise": true, "table": 3, "x": 1"#)
            .lines()
            .count(),
        3
    );
}

#[test]
fn other_files_and_names_are_told_apart() {
    let message = |text| World::from_json(text).unwrap_err().to_string();
    assert!(message(r#"{"rcxlab": 1, "blocks": {}}"#).starts_with("this is not a world file"));
    assert!(message(r#"{"rcxlab_world": 2, "hills": []}"#).ends_with("update rcxlab"));
    let message = |name| World::open(name).unwrap_err().to_string();
    assert!(message("ovl").ends_with("did you mean \"oval\"?"));
    assert!(message("jungle").ends_with("empty, oval, maze, table, cup"));
    assert!(message("gone.json").starts_with("cannot read gone.json"));
}

#[test]
fn limits_are_refused_in_few_words() {
    let points = vec!["[1, 2]"; 100_001].join(",");
    let many = refusal(&format!(r#""walls": [{{"points": [{points}]}}]"#));
    assert!(many.ends_with("the most is 100000"));
    let faults = refusal(&format!(r#""walls": [{points}]"#));
    assert_eq!(faults.lines().last(), Some("and 99981 more faults"));
    let absurd = refusal(&format!(r#""walls": [{}0]"#, "0,".repeat(2_000_000)));
    assert!(absurd.starts_with("the file is too long"));

    let wide = png(4097, &[0; 4 * 4097]);
    assert_eq!(
        Picture::from_png(&wide),
        Err(PictureError::TooManyPixels(4097, 1))
    );
}

#[test]
fn damaged_files_never_panic() {
    let mut rng = fastrand::Rng::with_seed(5);
    let picture = png(4, &[7; 64]);
    for length in 0..picture.len() - 16 {
        assert!(Picture::from_png(&picture[..length]).is_err());
    }
    let text = World::built_in("maze").unwrap().to_json().into_bytes();
    let mut accepted = 0;
    for _ in 0..2000 {
        let mut damaged = text.clone();
        damaged[rng.usize(..text.len())] = *rng.choice(b"0-e.\"[]{},x9 ").unwrap();
        if let Ok(world) = World::from_json(&String::from_utf8(damaged).unwrap()) {
            assert_eq!(World::from_json(&world.to_json()).unwrap(), world);
            accepted += 1;
        }
    }
    assert!((100..1000).contains(&accepted), "{accepted}");
}
