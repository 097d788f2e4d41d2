use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Key, ViewportEvent, ViewportId, vec2};

use crate::support::{Desk, FILE, SHORT};

fn add_a_beep(desk: &mut Desk) {
    desk.press(Key::Home);
    desk.type_text("beep\n");
}

#[test]
fn a_moved_block_is_a_one_line_difference() {
    let mut desk = Desk::with(SHORT);
    desk.control(Key::S);
    let before = fs::read_to_string(desk.path(FILE)).unwrap();
    let grip = desk.grip("Wait block wait");
    desk.drag(grip, grip + vec2(0.0, 200.0));
    desk.control(Key::S);
    let after = fs::read_to_string(desk.path(FILE)).unwrap();
    assert_eq!(before.lines().count(), after.lines().count());
    assert_eq!(
        before
            .lines()
            .zip(after.lines())
            .filter(|(a, b)| a != b)
            .count(),
        1
    );
}

#[test]
fn a_faulty_program_with_an_unknown_block_is_shown_and_kept_whole() {
    let mut desk = Desk::with(
        r#"{ "rcxlab": 1, "colour": "red",
        "blocks": {
          "go": { "kind": "begin", "at": [0, 0] },
          "zap": { "kind": "laser", "at": [100, 0], "with": { "watts": [1, 2] } },
          "wait": { "kind": "wait", "at": [400, 0], "with": { "secs": 1 } } },
        "wires": [["go.next", "zap.in"], ["zap.beam", "wait.seconds"], ["gone.next", "wait.in"]] }"#,
    );
    let original = desk.saved(FILE);
    assert!(desk.shows("Unknown “laser” block zap") && desk.shows("zap beam output"));
    desk.control(Key::S);
    assert_eq!(desk.saved(FILE), original);
    assert!(
        fs::read_to_string(desk.path(FILE))
            .unwrap()
            .contains(r#""colour": "red""#)
    );
}

#[test]
fn a_file_that_cannot_be_read_is_explained_and_the_open_program_stays() {
    let mut desk = Desk::with(SHORT);
    fs::write(desk.path("broken.json"), "{\n  \"rcxlab\": 1,,").unwrap();
    desk.open(&desk.path("broken.json"));
    assert!(desk.shows("broken.json cannot be opened") && desk.shows("ine 2"));
    assert_eq!(desk.program().main.blocks.len(), 4);
}

#[test]
fn changes_are_not_lost_without_a_question() {
    let mut desk = Desk::with(SHORT);
    add_a_beep(&mut desk);
    let viewport = desk.harness.input_mut().viewports.entry(ViewportId::ROOT);
    viewport.or_default().events.push(ViewportEvent::Close);
    desk.settle();
    desk.click("Cancel");
    assert_eq!(desk.program().main.blocks.len(), 5);

    desk.control(Key::N);
    desk.settle();
    desk.click("Save");
    assert_eq!(desk.program().main.blocks.len(), 2);
    assert_eq!(desk.saved(FILE).main.blocks.len(), 5);
}

#[test]
fn a_failed_save_says_so_and_keeps_the_work() {
    let mut desk = Desk::new();
    desk.open(&desk.path("no such folder/new.rcx.json"));
    add_a_beep(&mut desk);
    desk.control(Key::N);
    desk.settle();
    desk.click("Save");
    assert!(desk.shows("The program was not saved"));
    assert_eq!(desk.program().main.blocks.len(), 3);
}

#[test]
fn save_as_adds_the_ending_and_asks_before_replacing() {
    let mut desk = Desk::with(SHORT);
    fs::write(desk.path("other.rcx.json"), "precious").unwrap();
    desk.press_with(egui::Modifiers::COMMAND | egui::Modifiers::SHIFT, Key::S);
    desk.settle();
    desk.type_text("other\n");
    assert_eq!(fs::read(desk.path("other.rcx.json")).unwrap(), b"precious");
    desk.click("Replace");
    assert_eq!(desk.saved("other.rcx.json"), *desk.program());
}

#[test]
fn unsaved_work_is_offered_back_after_a_crash_but_not_while_its_window_lives() {
    let mut desk = Desk::with(SHORT);
    add_a_beep(&mut desk);
    let work = desk.program().clone();
    let copies =
        |desk: &Desk| fs::read_dir(desk.path("settings/unsaved")).map_or(0, Iterator::count);
    desk.wait_until("the autosave", |desk| copies(desk) == 2);
    assert!(!desk.second_window().shows("Recover"));

    let mut desk = desk.after_a_crash();
    desk.click("Recover");
    desk.control(Key::S);
    assert_eq!(desk.saved(FILE), work);
    desk.wait_until("the copy to go", |desk| copies(desk) == 0);
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn a_file_dropped_on_the_window_opens() {
    let mut desk = Desk::new();
    fs::write(desk.path(FILE), SHORT).unwrap();
    let file = Arc::new(Dropped(desk.path(FILE)));
    desk.harness.input_mut().dropped_files.push(file);
    desk.settle();
    assert!(desk.shows("Motor block motor"));
}

#[test]
fn the_menu_exports_a_picture() {
    let mut desk = Desk::with(SHORT);
    desk.click("File");
    desk.click("Export as SVG…");
    desk.type_text("\n");
    desk.wait_for("The picture is in");
    assert!(
        fs::read_to_string(desk.path("my robot.svg"))
            .unwrap()
            .contains(">Motor</text>")
    );
}

#[test]
fn each_template_is_filled_in_and_gives_a_sound_program() {
    let mut desk = Desk::new();
    for title in [
        "Motor and lamp",
        "There and back",
        "Again and again",
        "One motor",
    ] {
        desk.click(title);
        desk.click("Make the program");
        assert_eq!(
            (
                &*desk.program().title,
                compiler::check(desk.program()).len()
            ),
            (title, 0)
        );
        desk.click("Start page");
    }
    desk.click("One motor");
    desk.click("Step 2");
    desk.click("Wait for touch");
    desk.click("port 3");
    desk.click("Make the program");
    assert_eq!(desk.program().main.blocks["step2"].kind, "wait_for_touch");
    assert_eq!(desk.value("step2", "port"), 3);
}
