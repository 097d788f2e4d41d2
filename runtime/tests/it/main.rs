//! The runtime, seen from the pins and buses of the simulated brick.

mod image;
mod linking;
