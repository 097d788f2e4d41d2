//! A text box that hands its text over once, when the user has finished with it.

use egui::text::{CCursor, CCursorRange};
use egui::{Id, Key, Margin, TextEdit, Ui};

pub struct TextField<'a> {
    id: Id,
    name: &'a str,
    value: &'a str,
    hint: &'static str,
    width: f32,
    rows: usize,
    code: bool,
}

impl<'a> TextField<'a> {
    /// `name` is for screen readers, and tells the box from the others in `ui`.
    pub fn new(ui: &Ui, name: &'a str, value: &'a str) -> Self {
        Self {
            id: ui.id().with(name),
            name,
            value,
            hint: "",
            width: ui.available_width(),
            rows: 1,
            code: false,
        }
    }

    pub fn hint(self, hint: &'static str) -> Self {
        Self { hint, ..self }
    }

    pub fn width(self, width: f32) -> Self {
        Self { width, ..self }
    }

    /// With several rows, Enter starts a new line.
    pub fn rows(self, rows: usize) -> Self {
        Self { rows, ..self }
    }

    pub fn code(self, code: bool) -> Self {
        Self { code, ..self }
    }

    /// Gives the new text when the user leaves the box, unless by Escape from a single line.
    pub fn show(self, ui: &mut Ui) -> Option<String> {
        let typed: Option<String> = ui.data_mut(|data| data.remove_temp(self.id));
        let has_focus = ui.memory(|memory| memory.has_focus(self.id));
        let mut text = typed.clone().unwrap_or_else(|| self.value.to_owned());
        if has_focus && typed.is_none() && self.rows == 1 {
            place_cursor(ui, self.id, &text, true);
        }
        let edit = match self.rows {
            1 => TextEdit::singleline(&mut text),
            rows => TextEdit::multiline(&mut text).desired_rows(rows),
        };
        let edit = if self.code {
            edit.font(egui::TextStyle::Monospace)
        } else {
            edit
        };
        let edit = edit
            .id(self.id)
            .hint_text(self.hint)
            .margin(Margin::symmetric(7, 5));
        let response = ui.add(edit.desired_width(self.width));
        super::name(&response, self.name);

        // A press elsewhere may take this box off the screen, so it must finish now.
        let pressed_elsewhere =
            ui.input(|input| input.pointer.any_pressed()) && !response.contains_pointer();
        if pressed_elsewhere {
            response.surrender_focus();
        }
        if ui.memory(|memory| memory.has_focus(self.id)) {
            if has_focus {
                ui.data_mut(|data| data.insert_temp(self.id, text));
            }
            return None;
        }
        let cancelled = self.rows == 1 && ui.input(|input| input.key_pressed(Key::Escape));
        (text != self.value && !cancelled).then_some(text)
    }
}

/// Gives the keyboard to the text box `id` of a popup, with the cursor after `text` or around it.
pub fn hold_focus(ui: &Ui, id: Id, text: &str, select_all: bool) {
    if !ui.memory(|memory| memory.has_focus(id)) {
        ui.memory_mut(|memory| memory.request_focus(id));
        place_cursor(ui, id, text, select_all);
    }
    ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
}

fn place_cursor(ui: &Ui, id: Id, text: &str, select_all: bool) {
    let end = CCursor::new(text.chars().count());
    let start = if select_all { CCursor::new(0) } else { end };
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    state
        .cursor
        .set_char_range(Some(CCursorRange::two(start, end)));
    state.store(ui.ctx(), id);
}
