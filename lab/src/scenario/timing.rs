//! When a condition must hold.

use std::fmt;

use simulator::States;

use crate::reading::{Entry, ReadError, milliseconds};

pub(super) const KEYS: [&str; 5] = ["at_ms", "after_ms", "within_ms", "from_ms", "until_ms"];

/// How a condition stands from some time on.
#[derive(Clone, Debug)]
pub(super) struct Moment {
    pub(super) at: States,
    /// `None` if the question does not apply, which satisfies neither it nor its negation.
    pub(super) holds: Option<bool>,
    /// What was so, as in "motor A was forward at 50 %".
    pub(super) state: String,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Timing {
    /// At some moment between two times.
    Sometime(States, States),
    /// At every moment between two times, which may be the same.
    Throughout(States, States),
}

impl Timing {
    /// `unstated` is the timing if the entry gives no time.
    pub(super) fn read(entry: &Entry, length: States, unstated: Self) -> Result<Self, ReadError> {
        let [at, after, within, from, until] = KEYS.map(|key| entry.optional(key, milliseconds));
        let timing = match (at?, after?, within?, from?, until?) {
            (None, None, None, None, None) => unstated,
            (Some(at), None, None, None, None) => Self::Throughout(at, at),
            (None, after, within, None, None) => {
                let start = after.unwrap_or_default();
                Self::Sometime(start, within.map_or(length, |span| start + span))
            }
            (None, None, None, from, until) => {
                Self::Throughout(from.unwrap_or_default(), until.unwrap_or(length))
            }
            _ => {
                return Err(ReadError::new(
                    "give either \"at_ms\", or \"after_ms\" and \"within_ms\", or \"from_ms\" and \
                     \"until_ms\"",
                ));
            }
        };
        match timing.edges() {
            [start, end] if start.max(end) > length => Err(ReadError::new(format!(
                "it is about a time after the run's end at {}; raise \"seconds\"",
                time(length)
            ))),
            [start, end] if start > end => Err(ReadError::new("it ends before it begins")),
            _ => Ok(timing),
        }
    }

    pub(super) fn edges(self) -> [States; 2] {
        let (Self::Sometime(start, end) | Self::Throughout(start, end)) = self;
        [start, end]
    }

    /// Checks a condition's moments, of which the first is at time 0. The error says what was so.
    pub(super) fn judge(self, moments: &[Moment], is_negated: bool) -> Result<(), String> {
        let [start, end] = self.edges();
        let first = moments.partition_point(|m| m.at <= start).saturating_sub(1);
        let (during, later) =
            moments[first..].split_at(moments[first..].partition_point(|m| m.at <= end));
        let is_good = |moment: &&Moment| moment.holds == Some(!is_negated);
        let said = |moment: &Moment, at: States| format!("at {} {}", time(at), moment.state);
        match self {
            Self::Throughout(..) => match during.iter().find(|moment| !is_good(moment)) {
                Some(bad) => Err(said(bad, bad.at.max(start))),
                None => Ok(()),
            },
            Self::Sometime(..) if during.iter().any(|moment| is_good(&moment)) => Ok(()),
            Self::Sometime(..) => Err(match (later.iter().find(is_good), during.last()) {
                (Some(late), _) => format!("that came only at {}", time(late.at)),
                (None, Some(last)) => said(last, end),
                (None, None) => "nothing was seen".into(),
            }),
        }
    }
}

fn time(at: States) -> String {
    format!("{} ms", (at.as_millis() * 10.0).round() / 10.0)
}

impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [start, end] = self.edges().map(time);
        match self {
            _ if start == end => write!(f, "at {start}"),
            Self::Sometime(..) => write!(f, "at some time from {start} to {end}"),
            Self::Throughout(..) => write!(f, "all the time from {start} to {end}"),
        }
    }
}
