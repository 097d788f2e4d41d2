//! The lab, through its public API.

mod debugger;
mod fits;
mod inputs;
mod link;
mod session;
mod support;
