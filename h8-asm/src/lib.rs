//! Assembler, linker, disassembler and S-records for the H8/300.

mod address;
mod disassemble;
mod expr;
mod image;
pub mod isa;
mod object;

pub use address::Address;
pub use disassemble::{Disassembled, disassemble};
pub use expr::{Expr, Operator};
pub use image::{Image, SrecordError};
pub use object::{Declaration, Effects, Item, Object, Origin, Section, SectionKind};
