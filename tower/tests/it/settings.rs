use std::fs;

use h8_asm::Image;
use tower::{Settings, TowerName};

use crate::firmware;

fn program(build: u8) -> Image {
    firmware(&[0, 3, 0, 1, b'r', 1, 0, build])
}

#[test]
fn the_tower_and_the_downloads_are_remembered() {
    let folder = tempfile::tempdir().unwrap();
    let settings = Settings::at(folder.path().join("not yet there"));
    let tower: TowerName = "tcp:robots:7".parse().unwrap();
    settings.remember_tower(&tower).unwrap();
    settings
        .remember_download(&program(1), Some("one"))
        .unwrap();
    settings.remember_download(&firmware(&[]), None).unwrap();

    assert_eq!(settings.tower(), Some(tower));
    assert_eq!(settings.recent_images(), [program(1)]);
    assert_eq!(settings.program_of_build(1).as_deref(), Some("one"));
    assert_eq!(settings.program_of_build(2), None);
}

#[test]
fn old_downloads_make_room() {
    let folder = tempfile::tempdir().unwrap();
    let settings = Settings::at(folder.path());
    for build in 0..45 {
        settings
            .remember_download(&program(build), Some("text"))
            .unwrap();
    }
    assert_eq!(settings.recent_images().len(), 40);
    assert_eq!(
        fs::read_dir(folder.path().join("downloads"))
            .unwrap()
            .count(),
        80
    );
}

#[test]
fn damaged_settings_count_as_none() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("downloads")).unwrap();
    fs::write(folder.path().join("downloads/0001-2.srec"), "S1 rubbish").unwrap();
    fs::write(folder.path().join("tower.txt"), "tcp:robots:none").unwrap();
    let settings = Settings::at(folder.path());
    assert_eq!(settings.tower(), None);
    assert!(settings.recent_images().is_empty());
}
