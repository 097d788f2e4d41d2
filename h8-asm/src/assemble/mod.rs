//! The assembler: from text in GNU syntax to an [`Object`].

mod builder;
mod declaration;
mod directive;
mod expression;
mod instruction;
mod macros;
mod reader;
mod syntax;

use std::fmt;

use crate::Object;

/// What a source may use that it does not define itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Constants, as if set by `.equ` before the first line.
    pub defines: Vec<(String, i64)>,
    /// The name and text of each file that `.include` can read. The disk is never read.
    pub includes: Vec<(String, String)>,
}

impl Options {
    /// Adds a constant.
    #[must_use]
    pub fn define(mut self, name: impl Into<String>, value: impl Into<i64>) -> Self {
        self.defines.push((name.into(), value.into()));
        self
    }

    /// Adds a file for `.include`.
    #[must_use]
    pub fn include(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.includes.push((name.into(), text.into()));
        self
    }
}

/// A mistake in one line of assembly.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{file}:{line}: {message}")]
pub struct Mistake {
    /// The name of the source, or of the included file.
    pub file: String,
    /// The line, counted from 1. For a line of a macro, the line that uses the macro.
    pub line: usize,
    /// What is wrong.
    pub message: String,
}

/// Why a source could not be assembled. It prints one mistake a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AssemblyError {
    /// The first twenty mistakes; never empty.
    pub mistakes: Vec<Mistake>,
}

impl fmt::Display for AssemblyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.mistakes.iter().map(Mistake::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for AssemblyError {}

/// The outcome of reading part of a line. The error is the message of a [`Mistake`].
type Parsed<T> = Result<T, String>;

/// Assembles `source`, which is called `name` in messages.
///
/// Any text ends quickly in an object or an error: macros, repeats and includes may nest 64 deep
/// and expand to 4 MB, and an expression may have 256 terms.
pub fn assemble(name: &str, source: &str, options: &Options) -> Result<Object, AssemblyError> {
    reader::read(name, source, options).map_err(|mistakes| AssemblyError { mistakes })
}
