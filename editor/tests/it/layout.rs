use compiler::{Block, Program, Wire};
use egui::Key;

use crate::support::{Desk, SHORT};

#[test]
fn a_file_without_places_opens_tidy_and_tidy_brings_that_back() {
    let mut desk = Desk::with(SHORT);
    let opened = desk.program().clone();
    let row = [
        "Begin block begin",
        "Motor block motor",
        "Wait block wait",
        "End block end",
    ];
    let row = row.map(|name| desk.rect(name));
    assert!(
        row.windows(2)
            .all(|pair| pair[0].right() < pair[1].left() && pair[0].top() == pair[1].top())
    );

    desk.drag(desk.grip("Motor block motor"), desk.grip("End block end"));
    assert_ne!(*desk.program(), opened);
    desk.control(Key::T);
    assert_eq!(*desk.program(), opened);
}

#[test]
fn chains_of_ten_thousand_blocks_overflow_no_stack() {
    let mut program = Program::default();
    for (kind, output, input) in [("beep", "next", "in"), ("negate", "out", "x")] {
        for n in 0..10_000 {
            program
                .main
                .blocks
                .insert(format!("{kind}{n}"), Block::new(kind));
            let wire = Wire::new(
                &format!("{kind}{n}.{output}"),
                &format!("{kind}{}.{input}", n + 1),
            );
            program.main.wires.push(wire);
        }
    }
    editor::tidy(&mut program);
    for kind in ["beep", "negate"] {
        let left_edges =
            (0..10_000).map(|n| program.main.blocks[&format!("{kind}{n}")].at.unwrap()[0]);
        assert!(left_edges.is_sorted_by(|a, b| a < b));
    }
}

#[test]
fn a_program_grows_with_its_window_until_the_user_moves_about() {
    let mut desk = Desk::with_example("bumper-car");
    let width = |desk: &mut Desk, window: f32| {
        desk.harness.set_size(egui::vec2(window, 900.0));
        desk.settle();
        desk.rect("Begin block begin").width()
    };
    let (small, large) = (width(&mut desk, 1400.0), width(&mut desk, 2600.0));
    assert!(large > 1.3 * small, "{small} {large}");
    desk.control(Key::ArrowRight);
    assert_eq!(width(&mut desk, 1400.0), large);
}
