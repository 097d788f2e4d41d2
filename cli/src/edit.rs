//! `edit`: opens the editor.

use std::path::PathBuf;

use crate::failure::{Failure, Outcome};

#[derive(clap::Args, Default)]
pub struct Edit {
    /// The program to open
    file: Option<PathBuf>,
}

impl Edit {
    pub fn run(self) -> Outcome {
        Err(Failure::new(
            "this rcxlab was built without the editor",
            "install it with the default features, or see `rcxlab --help` for the other commands",
        ))
    }
}
