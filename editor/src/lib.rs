//! The desktop editor of rcxlab, and pictures of programs.

#![allow(dead_code, unused_imports)]

mod diagram;
mod document;
mod drawing;
pub mod render;
mod theme;

use compiler::Program;

/// Lays out every sheet of a program from left to right, as the editor's Tidy does.
pub fn tidy(program: &mut Program) {
    diagram::tidy::tidy(program, None);
    for name in program.subroutines.keys().cloned().collect::<Vec<_>>() {
        diagram::tidy::tidy(program, Some(&name));
    }
}
