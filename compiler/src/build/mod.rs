//! The whole way from a graph to an image.

mod describe;
mod libraries;
mod link;
mod size;

use h8_backend::optimise;

use crate::check::{self, Checked, report::Report};
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::document::Program;
use crate::firmware::Firmware;
use crate::lower::lower;

/// How to build.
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
pub fn build(program: &Program, options: &Options) -> Result<Firmware, Diagnostics> {
    let mut report = Report::default();
    let Some(checked) = check::resolve(program, &mut report) else {
        return Err(report.finish());
    };
    let warnings = report.finish();
    match compile(&checked, *options) {
        Ok(firmware) => Ok(Firmware {
            warnings,
            ..firmware
        }),
        Err(errors) => Err(Vec::from_iter(errors.into_iter().chain(warnings)).into()),
    }
}

fn compile(checked: &Checked, options: Options) -> Result<Firmware, Diagnostics> {
    let (mut module, lowered) = lower(checked, options)?;
    let libraries = libraries::gather(&lowered)?;
    if options == Options::Optimised {
        module = optimise(module);
    }
    size::could_fit(&module, &lowered)?;
    let generated = link::generate(&module, &libraries, &lowered)?;
    let linked = link::link(&module, &generated, &libraries, &lowered)?;
    Ok(describe::firmware(module, linked, lowered))
}

/// An error that no program should be able to cause.
fn internal(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(
        format!("the compiler failed: {cause}"),
        "this is a fault of rcxlab: please report it, with the program",
    )
}
