//! JSON with strict syntax and lenient meaning.

mod fields;
mod syntax;
mod values;

pub use fields::{Fields, KeyError};
pub use syntax::{MAX_NESTING, SyntaxError, parse};
pub use values::{ValueError, boolean, choice, describe, integer, list, number, object, text};
