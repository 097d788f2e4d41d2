//! The `rcxlab` binary, used as a person or a script would use it.

mod infrared;
mod support;
mod usage;
#[cfg(feature = "editor")]
mod window;
