//! Float and long-integer routines in H8/300 assembly, with bit-exact models.
//!
//! Argument and result *i* of a routine use slot *i*: r0:r1, r2:r3, r4:r5 (high word first).
//! A `bool` comes back as 0 or 1 in r1l.

mod export;
pub mod integer;
mod library;
mod math;
mod model;
mod placement;
mod routine;
mod tables;

pub use export::{Abi, Export, ExportError, ExportOptions, export};
pub use library::library;
pub use math::{Math, MathBits, MathBitsError};
pub use routine::{Routine, SectionGain, Type};
