//! The list of what mouse and keys do.

use egui::{Grid, Ui};

use crate::widgets;

const MOUSE: &[(&str, &str)] = &[
    (
        "Drag from the palette",
        "Add a block; on a pink wire, splice it in",
    ),
    ("Drag from a pin", "Make a wire, to a pin or to empty space"),
    ("Drag a wire’s end off", "Move or remove the wire"),
    ("Drag the background", "Move about; with Shift, select"),
    ("Ctrl + wheel", "Zoom"),
    ("Shift + click", "Select more"),
    ("Double-click", "Add a block there, or edit a comment"),
    ("Right-click", "Menu"),
];

const KEYS: &[(&str, &str)] = &[
    ("Type a name, Enter", "Add a block after the selected one"),
    ("Arrows", "Select the next block; with Shift, more"),
    ("Home", "Select Begin"),
    ("Ctrl + arrows", "Move the selection"),
    ("Tab", "Go round the block’s values and pins"),
    ("Type, or Enter, on a value", "Change it"),
    (
        "Type, or Enter, on a pin",
        "Wire a new block; “to …” for an old one",
    ),
    ("Left or Right on a pin", "Follow the wire"),
    ("Delete", "Delete the selection, or a pin’s wires"),
    ("Escape", "Select less; then Tab reaches the panels"),
];

pub fn show(ui: &mut Ui) {
    ui.columns_const(|[left, right]| {
        for (ui, title, list) in [(left, "Mouse", MOUSE), (right, "Keyboard", KEYS)] {
            widgets::section(ui, title);
            Grid::new(title)
                .spacing([14.0, 4.0])
                .min_row_height(22.0)
                .show(ui, |ui| {
                    for (action, effect) in list {
                        ui.label(widgets::bold(*action, 12.5));
                        ui.label(egui::RichText::new(*effect).size(12.5));
                        ui.end_row();
                    }
                });
        }
    });
    ui.weak("The menus show the other shortcuts.");
}
