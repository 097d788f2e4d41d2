//! The parts of the window around the canvas.

pub mod assembly;
pub mod containers;
pub mod controls;
pub mod inspector;
pub mod palette;
mod properties;
pub mod status;
pub mod tabs;
pub mod toolbar;

use egui::{Frame, Margin, ScrollArea, Ui};

/// A side panel's contents, padded and scrolling.
pub fn page(ui: &mut Ui, name: &str, body: impl FnOnce(&mut Ui)) {
    ScrollArea::vertical()
        .id_salt(name)
        .auto_shrink(false)
        .show(ui, |ui| {
            Frame::NONE
                .inner_margin(Margin::symmetric(14, 12))
                .show(ui, |ui| {
                    ui.set_width(ui.available_width());
                    body(ui);
                });
        });
}
