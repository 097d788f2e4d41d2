//! The math kernel on the simulated CPU.

#[path = "../support/mod.rs"]
mod support;

mod models;
