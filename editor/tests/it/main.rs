//! The editor, worked through its real widgets.

mod declarations;
mod filing;
mod keyboard;
mod launching;
mod layout;
mod lesson;
mod pictures;
mod pointer;
mod support;
mod views;
