//! The whole way from a graph to an image.

use crate::check::{self, report::Report};
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::document::Program;
use crate::firmware::Firmware;

/// How to build. The default is optimised, for the brick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Options {
    /// With every optimisation.
    #[default]
    Optimised,
    /// With the optimiser's passes switched off.
    Unoptimised,
    /// Unoptimised, with a place to stop at every flow block, and the value of every wire kept.
    Debug,
}

/// Compiles a program, or gives all its faults.
pub fn build(program: &Program, _options: &Options) -> Result<Firmware, Diagnostics> {
    let mut report = Report::default();
    if check::resolve(program, &mut report).is_some() {
        report.add(Diagnostic::error(
            "the back end is not joined yet",
            "try again later",
        ));
    }
    Err(report.finish())
}
