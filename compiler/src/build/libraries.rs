//! The objects that the program's code is linked with.

use h8_asm::{Analyser, EffectsError, LinkError, Object};

use crate::check::graph::Node;
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::lower::{InlineAssembly, Lowered};

/// The runtime, which must come first, the math kernel, and each `assembly` block.
pub(super) fn gather(lowered: &Lowered) -> Result<Vec<Object>, Diagnostics> {
    let mut objects = runtime::library(&lowered.needs.runtime);
    // objects.extend(math_kernel::library(lowered.needs.math));

    let mut errors = Vec::new();
    for (node, code) in lowered.inline_assembly() {
        match assemble(node, code) {
            Ok(object) => objects.push(object),
            Err(mistakes) => errors.extend(mistakes),
        }
    }
    if errors.is_empty() && !lowered.needs.inline_assembly.is_empty() {
        errors = analyse(&objects, lowered);
    }
    match errors.is_empty() {
        true => Ok(objects),
        false => Err(errors.into()),
    }
}

fn assemble(node: &Node, code: &InlineAssembly) -> Result<Object, Vec<Diagnostic>> {
    let frame = include_str!("inline.s").replace("ROUTINE", &code.symbol);
    let options = h8_asm::Options::default().include("code", &code.source);
    h8_asm::assemble(&code.symbol, &frame, &options).map_err(|error| {
        let diagnostic = |mistake: h8_asm::Mistake| {
            let place = match mistake.file.as_str() {
                "code" => format!("in line {}", mistake.line),
                _ => "at the end".into(),
            };
            let cause = format!("has a mistake {place} of its code: {}", mistake.message);
            node.error(cause, "correct it; the syntax is that of GNU as")
                .on("code")
        };
        error.mistakes.into_iter().map(diagnostic).collect()
    })
}

/// Checks that the registers and stack that each `assembly` block uses can be found out.
fn analyse(objects: &[Object], lowered: &Lowered) -> Vec<Diagnostic> {
    let blame = |error: EffectsError, node: Option<&Node>| {
        match (error, node) {
        (EffectsError::Link(error), _) => blame_link(&error, lowered),
        (EffectsError::Opaque { reason, .. }, Some(node)) => node.error(
            format!("has code that the compiler cannot follow: {reason}"),
            "declare what it does in a comment above that line, such as \";! clobbers r0,r1 stack 4\"",
        ),
        (error, _) => super::internal(error),
    }
    };
    let mut analyser = match Analyser::new(objects) {
        Ok(analyser) => analyser,
        Err(error) => return vec![blame(error, None)],
    };
    let failures = lowered.inline_assembly().filter_map(|(node, code)| {
        let error = analyser.effects(&code.symbol).err()?;
        Some(blame(error, Some(node)))
    });
    failures.collect()
}

/// A linker's error, put on the `assembly` block that it lies in.
pub(super) fn blame_link(error: &LinkError, lowered: &Lowered) -> Diagnostic {
    let (objects, cause) = match error {
        LinkError::Undefined { symbol, site } => {
            ([&site.object; 2], format!("`{symbol}` is not defined"))
        }
        LinkError::Invalid { message, site } => ([&site.object; 2], message.clone()),
        LinkError::Duplicate {
            symbol,
            first,
            second,
        } => (
            [first, second],
            format!("the global `{symbol}` is defined elsewhere too"),
        ),
        _ => return unplaced(error, lowered),
    };
    match (lowered.inline_assembly()).find(|(_, code)| objects.contains(&&code.symbol)) {
        Some((node, _)) => {
            (node.error(format!("cannot be linked: {cause}"), "correct its code")).on("code")
        }
        None => unplaced(error, lowered),
    }
}

fn unplaced(error: &LinkError, lowered: &Lowered) -> Diagnostic {
    match lowered.needs.inline_assembly.is_empty() {
        true => super::internal(error),
        false => Diagnostic::error(
            format!("the program cannot be linked: {error}"),
            "look at the sections and symbols in its \"Assembly\" blocks",
        ),
    }
}
