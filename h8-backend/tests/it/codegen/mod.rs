//! Generated code, run on the simulator.

mod harness;
mod random;
