//! Generated code, run on the simulator.

mod harness;
mod large;
mod operations;
mod quality;
mod random;
mod subroutines;
mod writing;
