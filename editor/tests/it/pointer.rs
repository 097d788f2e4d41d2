use egui::{Event, Key, Modifiers, vec2};

use crate::support::{Desk, FILE, SHORT};

fn drag_from_palette(desk: &mut Desk, title: &str, to: egui::Pos2) {
    desk.click("Search blocks");
    desk.control(Key::A);
    desk.type_text(title);
    desk.drag(desk.centre(&format!("Add {title}")), to);
}

#[test]
fn a_program_is_built_by_pointer_undone_redone_saved_reopened_and_run() {
    let mut desk = Desk::empty();
    let corner = desk.rect("Canvas").min;
    drag_from_palette(&mut desk, "Begin", corner + vec2(80.0, 100.0));
    drag_from_palette(&mut desk, "End", corner + vec2(800.0, 100.0));
    desk.wire("begin next output", "end in input");
    drag_from_palette(&mut desk, "Display", corner + vec2(500.0, 100.0));
    drag_from_palette(&mut desk, "Multiply", corner + vec2(250.0, 300.0));
    desk.wire("multiply out output", "display value input");
    for (field, text) in [("multiply a", "1,5\n"), ("multiply b", "7\n")] {
        desk.click(field);
        desk.type_text(text);
    }
    assert_eq!(
        desk.wires(),
        [
            "begin.next>display.in",
            "display.next>end.in",
            "multiply.out>display.value"
        ]
    );
    let built = desk.program().clone();

    (0..8).for_each(|_| desk.click("Undo"));
    assert_eq!(*desk.program(), Default::default());
    (0..8).for_each(|_| desk.click("Redo"));
    assert_eq!(*desk.program(), built);

    desk.click("Save");
    let mut reopened = desk.second_window();
    reopened.click("my robot");
    assert_eq!((reopened.program(), &desk.saved(FILE)), (&built, &built));
    reopened.click("Run");
    reopened.wait_for("The display shows 10.5");
}

#[test]
fn a_wire_that_cannot_work_is_refused_with_the_reason() {
    let mut desk = Desk::with(SHORT);
    let below = desk.centre("Motor block motor") + vec2(0.0, 220.0);
    drag_from_palette(&mut desk, "Sensor", below);
    let before = desk.program().clone();
    desk.wire("sensor out output", "wait seconds input");
    assert!(desk.shows("true or false from"));
    desk.wire("sensor out output", "wait next output");
    assert!(desk.shows("both outputs"));
    assert_eq!(*desk.program(), before);
}

#[test]
fn a_wire_let_go_in_empty_space_offers_the_blocks_that_fit() {
    let mut desk = Desk::with(SHORT);
    let pin = desk.centre("wait seconds input");
    desk.drag(pin, pin + vec2(-60.0, 200.0));
    assert!(desk.shows("Random, Math") && !desk.shows("Less than, ") && !desk.shows("Motor, "));
    desk.type_text("random");
    desk.click("Random, Math");
    assert!(desk.wires().contains(&"random.out>wait.seconds".into()));
    assert!(desk.program().main.blocks["wait"].with.is_empty());

    let pin = desk.centre("wait seconds input");
    desk.drag(pin, pin + vec2(100.0, 300.0));
    assert_eq!(desk.wires().len(), 3);
    assert_eq!(desk.value("wait", "seconds"), 1);
}

#[test]
fn a_block_dropped_on_the_flow_is_spliced_in_and_deleting_it_closes_the_gap() {
    let mut desk = Desk::with(SHORT);
    let wires = desk.wires();
    let between = desk
        .centre("motor next output")
        .lerp(desk.centre("wait in input"), 0.5);
    drag_from_palette(&mut desk, "Beep", between + vec2(0.0, 250.0));
    assert_eq!(desk.wires(), wires);
    desk.drag(desk.grip("Beep block beep"), between - vec2(0.0, 17.0));
    assert_eq!(
        desk.wires(),
        [
            "beep.next>wait.in",
            "begin.next>motor.in",
            "motor.next>beep.in",
            "wait.next>end.in"
        ]
    );
    let row =
        ["Motor block motor", "Beep block beep", "Wait block wait"].map(|name| desk.rect(name));
    assert!(row[0].right() < row[1].left() && row[1].right() < row[2].left());

    desk.press(Key::Delete);
    assert_eq!(desk.wires(), wires);
}

#[test]
fn toggles_lists_sliders_and_the_piano_set_their_values() {
    let mut desk = Desk::with(SHORT);
    desk.click("motor ports C");
    desk.click("motor direction");
    desk.click("reverse");
    let slider = desk.rect("motor power slider");
    desk.drag(slider.right_center() - vec2(6.0, 0.0), slider.center());
    let with = serde_json::to_value(&desk.program().main.blocks["motor"].with).unwrap();
    assert_eq!(
        with,
        serde_json::json!({ "ports": "AC", "direction": "reverse", "power": 50 })
    );
    desk.control(Key::Z);
    assert!(
        !desk.program().main.blocks["motor"]
            .with
            .contains_key("power")
    );

    desk.type_text("note\n");
    desk.click("note note");
    desk.click("F#5");
    assert_eq!(desk.value("note", "note"), "F#5");
}

#[test]
fn a_value_that_is_no_number_is_refused() {
    let mut desk = Desk::with(SHORT);
    desk.click("wait seconds");
    desk.type_text("soon\n");
    assert!(desk.shows("\"soon\" is not a number"));
    assert_eq!(desk.value("wait", "seconds"), 1);
}

#[test]
fn a_box_selection_is_cut_and_pasted_into_another_window() {
    let mut desk = Desk::with(SHORT);
    let area = desk
        .rect("Motor block motor")
        .union(desk.rect("Wait block wait"))
        .expand(16.0);
    desk.harness
        .event(Event::ModifiersChanged(Modifiers::SHIFT));
    desk.drag(area.left_bottom(), area.right_top());
    desk.harness.event(Event::ModifiersChanged(Modifiers::NONE));
    let text = desk.take_to_clipboard(Event::Cut);
    assert_eq!(desk.wires(), ["begin.next>end.in"]);

    let mut other = Desk::with(SHORT);
    other.harness.event(Event::Paste(text));
    other.settle();
    assert!(other.wires().contains(&"motor2.next>wait2.in".into()));
    assert_eq!(
        (other.program().main.blocks.len(), other.wires().len()),
        (6, 4)
    );
    other.harness.event(Event::Paste("Dear parents,".into()));
    other.settle();
    assert!(other.shows("clipboard holds no blocks"));
}

#[test]
fn the_view_pans_zooms_and_fits() {
    let mut desk = Desk::with(SHORT);
    let (program, fitted) = (desk.program().clone(), desk.rect("Motor block motor"));
    let empty = desk.rect("Canvas").left_top() + vec2(30.0, 30.0);
    desk.drag(empty, empty + vec2(100.0, 50.0));
    assert_eq!(
        desk.rect("Motor block motor"),
        fitted.translate(vec2(100.0, 50.0))
    );
    desk.click("Zoom in");
    assert!(desk.rect("Motor block motor").width() > fitted.width() * 1.1);
    desk.click("Fit to window");
    assert_eq!(
        (desk.rect("Motor block motor"), desk.program()),
        (fitted, &program)
    );
}
