//! Finds what a routine does to registers and the stack, by following every path through it.

mod state;
mod walk;

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use crate::isa::RegisterSet;
use crate::symbols::{Location, Symbols};
use crate::{Effects, LinkError, Object, Site};
use state::State;

/// Why a routine's effects could not be found.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum EffectsError {
    #[error(transparent)]
    Link(#[from] LinkError),
    /// The code does something that cannot be followed without a declaration.
    #[error("{site}: {reason}")]
    Opaque { reason: &'static str, site: Site },
}

/// What a routine does, as seen from its entry.
#[derive(Default)]
struct Summary {
    /// The state just before each kind of `rts`, by the place of the stack pointer. That is 0
    /// unless the routine drops its return address, to return for its caller.
    exits: BTreeMap<i32, State>,
    /// The lowest place on the stack that it uses.
    lowest: i32,
}

/// Finds the effects of several routines, and analyses each only once.
pub struct Analyser<'a> {
    symbols: Symbols<'a>,
    /// `None` while a routine is being analysed.
    summaries: HashMap<Location, Option<Rc<Summary>>>,
    depth: usize,
    work: usize,
}

impl<'a> Analyser<'a> {
    /// Prepares to analyse the routines of `objects`.
    pub fn new(objects: impl IntoIterator<Item = &'a Object>) -> Result<Self, EffectsError> {
        Ok(Self {
            symbols: Symbols::new(objects)?,
            summaries: HashMap::new(),
            depth: 0,
            work: 0,
        })
    }

    /// The effects of calling `symbol`. See [`effects`].
    pub fn effects(&mut self, symbol: &str) -> Result<Effects, EffectsError> {
        let definition = self.symbols.find(symbol);
        let entry = definition
            .and_then(|definition| self.symbols.label(definition))
            .ok_or_else(|| LinkError::MissingRoot {
                symbol: symbol.into(),
            })?;
        self.work = 0;
        let summary = self.summary(entry)?;
        if summary.exits.keys().any(|&place| place != 0) {
            return Err(self.opaque(entry, "it takes more off the stack than it put there"));
        }
        Ok(Effects {
            clobbers: (summary.exits.get(&0)).map_or(RegisterSet::NONE, State::changed),
            stack_bytes: u16::try_from(2 - summary.lowest).unwrap_or(u16::MAX),
        })
    }

    fn opaque(&self, at: Location, reason: &'static str) -> EffectsError {
        let site = Site::of(&self.symbols, at);
        EffectsError::Opaque { reason, site }
    }
}

/// What calling `symbol` does to the caller's registers and stack.
///
/// The analysis follows branches and calls, and sees that a register which is saved and restored
/// has not changed. Where it cannot see, a [`Declaration`](crate::Declaration) must tell it.
pub fn effects<'a>(
    objects: impl IntoIterator<Item = &'a Object>,
    symbol: &str,
) -> Result<Effects, EffectsError> {
    Analyser::new(objects)?.effects(symbol)
}
