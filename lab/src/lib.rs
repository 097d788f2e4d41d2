//! Runs, debugs and tests compiled programs on the simulated RCX.

pub mod link;
pub mod remote;
