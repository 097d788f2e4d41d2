//! How a command fails, and the exit status that says so.

use std::fmt::Display;
use std::process::ExitCode;

use crate::output::tell;

/// What a command ends in.
pub type Outcome<T = ()> = Result<T, Failure>;

/// Why a command did not do its job. Any error becomes one through `?`.
pub enum Failure {
    /// The program, file or link is at fault.
    Fault {
        /// The cause.
        message: String,
        /// What to do about it, one step a line.
        help: String,
    },
    /// The same, and the command has said so already.
    Reported,
    /// The arguments do not go together.
    Usage(String),
}

impl Failure {
    /// A fault with its cause and remedy.
    pub fn new(message: impl Display, help: impl Display) -> Self {
        Self::Fault {
            message: message.to_string(),
            help: help.to_string(),
        }
    }

    /// Success if `is_fine`, or else a failure that needs no more words.
    pub fn unless(is_fine: bool) -> Outcome {
        if is_fine { Ok(()) } else { Err(Self::Reported) }
    }

    /// Prints it, and gives the exit status.
    pub fn report(self) -> ExitCode {
        match self {
            Self::Fault { message, help } => {
                tell(format_args!("error: {message}"));
                for step in help.lines() {
                    tell(format_args!(" help: {step}"));
                }
                ExitCode::FAILURE
            }
            Self::Reported => ExitCode::FAILURE,
            Self::Usage(message) => {
                tell(format_args!("error: {message}"));
                ExitCode::from(2)
            }
        }
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::new(error, "")
    }
}
