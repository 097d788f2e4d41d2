//! The simulated brick, its world, the debugger and the Investigator.

use std::fs;

use egui::{Key, ViewportId, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use simulator::World;

use crate::support::{Desk, SHORT};

/// Shows 10, 13, 16 and 19, a tenth of a second apart, and logs them.
const COUNTING: &str = r#"{ "rcxlab": 1, "containers": { "n": { "type": "int16", "value": 7 } },
  "blocks": {
    "begin": { "kind": "begin" },
    "loop": { "kind": "repeat", "with": { "times": 4 } },
    "count": { "kind": "add_to", "with": { "container": "n", "value": 3 } },
    "n": { "kind": "get", "with": { "container": "n" } },
    "show": { "kind": "display" },
    "log": { "kind": "log", "with": { "series": "=steps" } },
    "rest": { "kind": "wait", "with": { "seconds": 0.1 } } },
  "wires": [["begin.next", "loop.in"], ["loop.body", "count.in"], ["count.next", "show.in"],
    ["show.next", "log.in"], ["log.next", "rest.in"], ["n.out", "show.value"], ["n.out", "log.value"]] }"#;

/// The whole name of the widget whose name holds `words`.
fn text(desk: &Desk, words: &str) -> String {
    let node = desk.harness.get_by_label_contains(words);
    let node = node.accesskit_node();
    node.label().or(node.value()).unwrap()
}

fn robot_at(desk: &Desk) -> [f64; 2] {
    let text = text(desk, "The robot is at");
    let mut numbers = text.split([' ', ',']).filter_map(|word| word.parse().ok());
    [(); 2].map(|()| numbers.next().unwrap())
}

fn choose(desk: &mut Desk, list: &str, entry: &str) {
    desk.click(list);
    desk.click(entry);
}

fn draw_a_wall(desk: &mut Desk) {
    desk.click("Simulator tab");
    desk.click("Wall");
    // The mat lies at the top of its frame, and is two thirds as high as it is wide.
    let frame = desk.harness.get_by_label_contains("The mat.").rect();
    let middle = frame.center_top() + vec2(0.0, frame.width() / 3.0);
    desk.drag(middle + vec2(30.0, -40.0), middle + vec2(30.0, 40.0));
}

#[test]
fn the_bricks_run_button_stops_and_starts_the_program() {
    let mut desk = Desk::with(&SHORT.replace(r#""seconds": 1"#, r#""seconds": 600"#));
    desk.click("Run");
    desk.wait_for("Motor A: forward, 100 %");
    desk.click("Run on the brick");
    desk.wait_for("Motor A: off");
    desk.click("Run on the brick");
    desk.wait_for("Motor A: forward, 100 %");
    desk.click("On-Off on the brick");
    desk.wait_for("Switched off");
}

#[test]
fn no_tab_pushes_the_side_panel_over_the_canvas() {
    let mut desk = Desk::with_example("cooling-logger");
    let canvas = desk.rect("Canvas");
    desk.click("Run");
    desk.wait_for("Running");
    for tab in ["World", "Sensors", "Debug", "Containers", "Assembly"] {
        desk.click(&format!("{tab} tab"));
        assert_eq!(desk.rect("Canvas"), canvas, "{tab}");
    }
}

#[test]
fn a_touch_sensor_is_worked_by_hand() {
    let mut desk = Desk::with_example("doorbell");
    desk.click("Run");
    desk.wait_for("Running");
    choose(&mut desk, "Sound", "Mute");
    desk.press(Key::Escape);
    assert!(desk.shows("Motor B: off"));
    desk.click("Keep pressed");
    desk.wait_for("Motor B: forward");
    desk.click("Keep pressed");
    desk.wait_for("Motor B: off");
}

#[test]
fn the_robot_ends_where_a_run_without_a_window_ends_and_then_the_window_rests() {
    let mut desk = Desk::with_example("square");
    desk.click("Run");
    choose(&mut desk, "Speed", "Fastest");
    desk.wait_for("Finished");
    desk.wait_until("the window to rest", |desk| {
        let output = &desk.harness.output().viewport_output[&ViewportId::ROOT];
        output.repaint_delay == std::time::Duration::MAX
    });

    let firmware = compiler::build(desk.program(), &Default::default()).unwrap();
    let mut setup = lab::Setup::default();
    setup.world = World::built_in(desk.program().world.as_ref().unwrap());
    let mut session = lab::Session::start(firmware, &setup).unwrap();
    for _ in 0..2 {
        session.advance(simulator::States::from_millis(60_000));
    }
    let at = session.playground().unwrap().pose(0).unwrap().at;
    assert_eq!(robot_at(&desk), [at.x.round(), at.y.round()]);
}

#[test]
fn a_drawn_wall_stops_the_robot() {
    let mut desk = Desk::with_example("first-steps");
    let drive = |desk: &mut Desk| {
        desk.click("Run");
        desk.wait_for("Running");
        desk.wait_for("Finished");
        robot_at(desk)[0]
    };
    let free = drive(&mut desk);
    draw_a_wall(&mut desk);
    let stopped = drive(&mut desk);
    assert!(
        1500.0 < stopped && stopped < free - 200.0,
        "{stopped} {free}"
    );
}

#[test]
fn a_drawing_outlasts_a_change_of_world_and_is_saved_before_the_program_closes() {
    let mut desk = Desk::with_example("first-steps");
    draw_a_wall(&mut desk);
    choose(&mut desk, "World", "maze");
    desk.control(Key::N);
    desk.wait_for("What you drew in the world “empty”");
    desk.click("Save");
    desk.type_text("room\n");
    let saved = World::open(desk.path("room.world.json")).unwrap();
    assert_eq!(saved.walls.len(), 1);
    desk.wait_for("Save your changes?");
    desk.click("Save");
    let program = desk.saved(crate::support::FILE);
    assert_eq!(program.world.as_deref(), Some("room.world.json"));
}

#[test]
fn a_bad_picture_is_refused_by_name() {
    let mut desk = Desk::with_example("first-steps");
    fs::write(desk.path("mat.png"), "not a picture").unwrap();
    desk.click("Simulator tab");
    choose(&mut desk, "More", "Use a picture as the mat…");
    desk.type_text("mat.png\n");
    desk.wait_for("mat.png: ");
    assert!(text(&desk, "mat.png: ").contains("PNG"));
}

#[test]
fn a_second_robot_answers_mail() {
    let mut desk = Desk::with_example("mail-ping");
    desk.click("Simulator tab");
    choose(&mut desk, "Speed", "Fastest");
    desk.click("World tab");
    desk.click("More");
    let submenu = desk.harness.get_by_label_contains("Second robot").rect();
    desk.click_at(submenu.center());
    desk.harness.get_by_label("mail-pong").click_accesskit();
    desk.wait_for("Finished");
    assert!(desk.shows("The display shows 10"));
}

#[test]
fn a_breakpoint_stops_before_its_block_and_steps_go_on_from_there() {
    let mut desk = Desk::with(COUNTING);
    desk.click_at(desk.grip("Display block show"));
    desk.press(Key::F9);
    desk.click("Run");
    desk.wait_for("Paused");
    assert!(desk.shows("Display (show)") && !desk.shows("The display shows 10"));
    desk.click("Next block");
    desk.wait_for("(log)");

    let before = text(&desk, "flags ");
    desk.click("Next instruction");
    assert_ne!(text(&desk, "flags ")[..7], before[..7]);

    desk.click("Go on");
    desk.wait_for("The display shows 10");
    desk.wait_for("Paused");
    desk.click("Remove the breakpoint at show");
    desk.click("Go on");
    desk.wait_for("The display shows 19");
}

#[test]
fn the_investigator_fits_a_line_to_the_log_and_exports_it() {
    let mut desk = Desk::with(COUNTING);
    desk.click("Run");
    desk.wait_for("Finished");
    desk.control(Key::Num5);
    choose(&mut desk, "Fit", "Fit a line");
    let fit = text(&desk, "R² = 1.0000");
    let slope: f64 = fit.split(' ').nth(3).unwrap().parse().unwrap();
    assert!((slope - 30.0).abs() < 0.3, "{fit}");

    desk.click("Export CSV…");
    desk.type_text("log\n");
    let csv = fs::read_to_string(desk.path("log.csv")).unwrap();
    let column: Vec<_> = csv
        .lines()
        .map(|line| line.split_once(',').unwrap().1)
        .collect();
    assert_eq!(column, ["'=steps", "10", "13", "16", "19"]);

    desk.click("Keep this run");
    desk.click("Start again");
    desk.wait_for("Finished");
    assert!(desk.shows("=steps (Log of run 1)") && desk.shows("=steps (Simulator's log)"));
}
