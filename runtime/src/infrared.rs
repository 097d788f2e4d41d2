//! The serial driver, the answers to infrared commands and the resident loader.

/// Each is assembled as an object of its own, as (name, text).
#[allow(dead_code)]
pub(crate) const SOURCES: &[(&str, &str)] = &[];
