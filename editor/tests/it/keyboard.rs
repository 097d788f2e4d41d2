use egui::{Key, Modifiers};

use crate::support::{Desk, FILE, SHORT};

#[test]
fn a_program_is_built_by_keyboard_alone_undone_redone_saved_and_run() {
    let mut desk = Desk::empty();
    desk.type_text("begin\n");
    desk.type_text("repeat\n\t4\n");
    desk.press(Key::Escape);
    desk.type_text("add to\n");
    // Past its two values and its way in, to the pin of `value`.
    desk.type_text("\t\t\t\tfrom index\n");
    desk.press(Key::Escape);
    desk.press(Key::ArrowLeft);
    // Past `times`, its two inputs and `body`, to `next`.
    desk.type_text("\t\t\t\t\tdisplay\n");
    desk.type_text("get\n");
    desk.type_text("end\n");
    assert_eq!(
        desk.wires(),
        [
            "begin.next>repeat.in",
            "display.next>end.in",
            "get.out>display.value",
            "repeat.body>add_to.in",
            "repeat.index>add_to.value",
            "repeat.next>display.in"
        ]
    );
    let built = desk.program().clone();

    (0..8).for_each(|_| desk.control(Key::Z));
    assert_eq!(*desk.program(), Default::default());
    (0..8).for_each(|_| desk.control(Key::Y));
    desk.control(Key::S);
    assert_eq!(desk.saved(FILE), built);
    desk.press(Key::F5);
    desk.wait_for("The display shows 6");
}

#[test]
fn the_focus_follows_the_keyboard_so_a_screen_reader_can() {
    let mut desk = Desk::with(SHORT);
    desk.press(Key::Home);
    desk.press(Key::ArrowRight);
    assert!(desk.get("Motor block motor").is_focused());
    desk.type_text("\t\t");
    assert!(desk.get("motor ports B").is_focused());
    desk.press(Key::Space);
    assert_eq!(desk.value("motor", "ports"), "AB");

    desk.press(Key::Escape);
    desk.press(Key::Escape);
    desk.press_with(Modifiers::SHIFT, Key::Tab);
    assert!(desk.get("Canvas").is_focused());
    desk.press_with(Modifiers::SHIFT, Key::Tab);
    desk.settle();
    assert!(desk.get("New subroutine").is_focused());
}

#[test]
fn every_control_has_a_name() {
    use egui::accesskit::Action;
    use egui_kittest::kittest::{NodeT, Queryable};

    let mut desk = Desk::with_example("morse");
    desk.press(Key::Home);
    for page in [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5] {
        desk.control(page);
        let works = |node: &egui_kittest::kittest::AccessKitNode| {
            node.data().supports_action(Action::Focus)
        };
        let controls: Vec<_> = desk.harness.query_all_by(works).collect();
        assert!(controls.len() > 50);
        for control in controls.iter().map(NodeT::accesskit_node) {
            assert!(
                control.label().is_some_and(|label| !label.is_empty()),
                "{:?}",
                control.data()
            );
        }
    }
}

#[test]
fn saving_takes_in_what_is_still_being_typed() {
    let mut desk = Desk::with(SHORT);
    desk.click("wait seconds");
    desk.type_text("2,5");
    desk.control(Key::S);
    desk.click("seconds");
    desk.type_text("4");
    assert_eq!(desk.saved(FILE).main.blocks["wait"].with["seconds"], 2.5);
    desk.control(Key::S);
    assert_eq!(desk.saved(FILE).main.blocks["wait"].with["seconds"], 4);
}

#[test]
fn a_comment_is_written_and_found() {
    let mut desk = Desk::with(SHORT);
    desk.control(Key::F);
    desk.type_text("wait\n");
    desk.control(Key::M);
    desk.type_text("Größe <1>\n");
    let comment = desk.program().main.comments[0].clone();
    assert_eq!(
        (&*comment.text, comment.near.as_deref()),
        ("Größe <1>", Some("wait"))
    );

    desk.press(Key::Home);
    desk.control(Key::F);
    desk.type_text("größe\n");
    desk.press(Key::Delete);
    assert_eq!(
        (
            desk.program().main.comments.len(),
            desk.program().main.blocks.len()
        ),
        (0, 4)
    );
}

#[test]
fn a_duplicate_goes_beside_the_original() {
    let mut desk = Desk::with(SHORT);
    desk.control(Key::A);
    desk.control(Key::D);
    assert_eq!(
        (desk.program().main.blocks.len(), desk.wires().len()),
        (8, 6)
    );
    assert!(desk.rect("Begin block begin2").top() > desk.rect("Motor block motor").bottom());
}
