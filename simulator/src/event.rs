//! What somebody who watches the brick would notice.

use std::collections::VecDeque;

use crate::{Motor, Output, States};

/// A change at one of the brick's outputs.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    /// When it happened.
    pub at: States,
    /// What happened.
    pub kind: EventKind,
}

/// What an [`Event`] reports.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum EventKind {
    /// A motor port's direction or power changed.
    Motor(Output, Motor),
    /// The text of the display's sign and four main digits changed.
    Display(String),
    /// The speaker began a tone of so many hertz, or fell silent.
    Tone(Option<f32>),
    /// The brick woke up (`true`) or switched itself off.
    Power(bool),
    /// The motor latch took a new value. Only while it is traced.
    Latch(u8),
}

/// Events that wait to be collected.
#[derive(Clone, Default)]
pub(crate) struct EventLog(VecDeque<Event>);

impl EventLog {
    /// Beyond this, the oldest make room.
    const LIMIT: usize = 1 << 20;

    pub fn push(&mut self, at: States, kind: EventKind) {
        if self.0.len() == Self::LIMIT {
            self.0.pop_front();
        }
        self.0.push_back(Event { at, kind });
    }

    pub fn take(&mut self) -> Vec<Event> {
        let mut events = Vec::from(std::mem::take(&mut self.0));
        events.sort_by_key(|event| event.at);
        events
    }
}
