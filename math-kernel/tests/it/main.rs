//! The math kernel on the simulated CPU.

#[path = "../support/cases.rs"]
mod cases;
#[path = "../support/machine.rs"]
mod machine;

mod models;
