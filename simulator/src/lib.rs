//! A LEGO RCX at register level, and the robot's world.

mod bare;
#[allow(dead_code)]
mod cpu;
mod fault;
mod profile;
mod time;

pub use bare::Bare;
pub use cpu::Registers;
pub use fault::{Cause, Fault};
pub use h8_asm::Address;
pub use profile::{Cost, Profile};
pub use time::States;
