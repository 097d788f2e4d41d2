//! The desktop editor of rcxlab, and pictures of programs.

mod app;
mod canvas;
mod command;
mod diagram;
mod document;
mod drawing;
mod file_chooser;
mod job;
mod panels;
#[cfg(test)]
mod properties;
pub mod render;
mod theme;
mod views;
mod widgets;
mod workspace;

use compiler::Program;

pub use app::Editor;
pub use app::window::{Error, run};

/// Lays out every sheet of a program from left to right, as the editor's Tidy does.
pub fn tidy(program: &mut Program) {
    diagram::tidy::tidy(program, None);
    for name in program.subroutines.keys().cloned().collect::<Vec<_>>() {
        diagram::tidy::tidy(program, Some(&name));
    }
}
