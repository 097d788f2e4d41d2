//! Compiles a graph of blocks to firmware for the LEGO RCX. It does no input or output.
//!
//! [`Program::read`] gives the document, [`check`] its faults, and [`build`] its [`Firmware`].
//! The [`catalogue`] declares every kind of block.

// A diagnostic is built once and read by a person: its size costs nothing.
#![allow(clippy::result_large_err)]

mod build;
pub mod catalogue;
mod check;
mod diagnostics;
mod document;
mod firmware;
pub mod limits;
mod lower;
mod value;

pub use build::{Options, build};
pub use check::{check, check_wire, wire_types};
pub use diagnostics::{Diagnostic, Diagnostics, Severity};
pub use document::{
    Block, BlockRef, Comment, Container, FORMAT_VERSION, Initial, Kept, MathMode, Parameter,
    PortRef, Program, Sheet, Subroutine, Unread, Wire,
};
pub use firmware::{Budget, CodeRange, Firmware, ListingLine, Series, Stack, Variable, WireValue};
pub use value::{Constant, ContainerType, Type};
