//! The speaker, as a series of tones.

use crate::event::EventLog;
use crate::{EventKind, States};

/// Setting up a tone takes several writes. What lasts less than this is not a tone.
const SHORTEST_TONE: States = States::from_micros(500);
const HIGHEST_AUDIBLE: f32 = 20_000.0;

#[derive(Clone, Default)]
pub(super) struct Speaker {
    hertz: Option<f32>,
    since: States,
    reported: Option<f32>,
}

impl Speaker {
    pub fn hertz(&self) -> Option<f32> {
        self.hertz
    }

    pub fn drive(&mut self, hertz: Option<f32>, now: States, log: &mut EventLog) {
        let hertz = hertz.filter(|&hertz| hertz <= HIGHEST_AUDIBLE);
        if hertz != self.hertz {
            self.settle(now, log);
            (self.hertz, self.since) = (hertz, now);
        }
    }

    pub fn settle(&mut self, now: States, log: &mut EventLog) {
        if self.hertz != self.reported && now - self.since >= SHORTEST_TONE {
            self.reported = self.hertz;
            log.push(self.since, EventKind::Tone(self.hertz));
        }
    }
}
