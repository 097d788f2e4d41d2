//! The lab, through its public API.

mod link;
