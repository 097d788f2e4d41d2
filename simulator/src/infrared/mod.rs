//! Infrared light between bricks and a tower, bit by bit.

mod air;
mod frame;
mod receiver;

pub use air::{Air, Halt, Received};
pub use frame::{Format, Frame, Parity};
pub(crate) use receiver::{Character, Receiver};
