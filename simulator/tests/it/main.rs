//! The simulator against data sheets, GNU tools and code that ran on real bricks.

mod compiled_c;
mod rom;
mod support;
