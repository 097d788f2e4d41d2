//! Reads a motor's power from its pulses.
//!
//! Firmware makes p per cent by driving p of every 100 one-millisecond slots, spread evenly, and
//! floating in the others. Then 100 × (slots driven) − p × (slots) stays within a band narrower
//! than 100. The meter keeps each p for which that still holds, and begins a new stretch when none
//! is left. After 100 slots only one can remain.

use std::collections::VecDeque;

use super::{Direction, Motor};
use crate::States;

const SLOT: u64 = States::from_millis(1).0;
/// Every pattern repeats within so many slots.
const PERIOD: u32 = 100;

/// Where the meter reports a change, with the time at which it began.
type Report<'a> = &'a mut dyn FnMut(States, Motor);

/// A time in which the port did one thing.
#[derive(Clone, Copy)]
struct Run {
    start: States,
    direction: Direction,
    length: States,
}

/// A power that fits the stretch so far, with its error and the band that this has covered.
#[derive(Clone, Copy)]
struct Candidate {
    power: u8,
    error: i32,
    lowest: i32,
    highest: i32,
}

impl Candidate {
    fn after(mut self, driven: bool, slots: u32) -> Option<Self> {
        self.error += (100 * i32::from(driven) - i32::from(self.power)) * slots as i32;
        self.lowest = self.lowest.min(self.error);
        self.highest = self.highest.max(self.error);
        (self.highest - self.lowest < 100).then_some(self)
    }
}

/// Consecutive runs that one power could have made.
#[derive(Clone, Default)]
struct Stretch {
    /// Its runs, until it is certain that they are pulses.
    doubtful: Vec<Run>,
    start: Option<States>,
    direction: Option<Direction>,
    candidates: Vec<Candidate>,
    slots: u32,
    /// The runs of exactly one slot, floating and driven.
    single: [u32; 2],
    /// The longest run, floating and driven.
    longest: [u32; 2],
    reported: bool,
}

impl Stretch {
    /// Takes in `run`, if some power explains it. The first run may be the tail of a longer one,
    /// and `credit` says how much of it may still belong to the stretch before.
    fn extend(&mut self, run: Run, credit: [u32; 2]) -> bool {
        let driven = run.direction != Direction::Float;
        let level = usize::from(driven);
        let slots_in = |states: u64| (states / SLOT).min(u64::from(2 * PERIOD)) as u32;
        let slots = match self.start {
            Some(_) => slots_in(run.length.0 + SLOT / 2),
            None => slots_in(run.length.0).saturating_sub(credit[level]).max(1),
        };
        if driven && self.direction.is_some_and(|own| own != run.direction) {
            return false;
        }
        if self.start.is_none() {
            self.candidates.clear();
            self.candidates.extend((1..100).map(|power| Candidate {
                power,
                error: 0,
                lowest: 0,
                highest: 0,
            }));
        }
        if !self
            .candidates
            .iter()
            .any(|c| c.after(driven, slots).is_some())
        {
            return false;
        }
        self.candidates
            .retain_mut(|c| c.after(driven, slots).map(|next| *c = next).is_some());
        self.start.get_or_insert(run.start);
        self.direction = self.direction.or(driven.then_some(run.direction));
        self.slots = self.slots.saturating_add(slots);
        self.single[level] = self.single[level].saturating_add((slots == 1).into());
        self.longest[level] = self.longest[level].max(slots);
        if !self.reported {
            self.doubtful.push(run);
        }
        true
    }

    /// Whether pulses explain it better than separate commands do.
    fn is_pulsed(&self) -> bool {
        let repeats = self.single.iter().any(|&runs| runs >= 2);
        self.reported || self.doubtful.len() >= 3 && (repeats || self.slots >= PERIOD)
    }

    /// The candidate nearest to its share of driven slots.
    fn reading(&self) -> Option<(States, Motor)> {
        let best = self.candidates.iter().min_by_key(|c| c.error.abs())?;
        Some((self.start?, motor(self.direction?, best.power)))
    }
}

fn motor(direction: Direction, power: u8) -> Motor {
    let drives = matches!(direction, Direction::Forward | Direction::Reverse);
    Motor {
        direction,
        power: if drives { power } else { 0 },
    }
}

#[derive(Clone)]
pub(super) struct PowerMeter {
    /// What the port does now, and since when.
    direction: Direction,
    since: States,
    /// Whether that run has been reported as steady already.
    steady: bool,
    stretch: Stretch,
    /// The longest runs of the pulses just before this stretch.
    credit: [u32; 2],
    last_report: Motor,
}

impl Default for PowerMeter {
    fn default() -> Self {
        Self {
            direction: Direction::Float,
            since: States::ZERO,
            steady: true,
            stretch: Stretch::default(),
            credit: [0; 2],
            last_report: Motor::default(),
        }
    }
}

impl PowerMeter {
    /// A stretch of glitches, which add no slots, ends after so many runs.
    const MOST_DOUBTFUL_RUNS: usize = 2 * PERIOD as usize;

    pub fn switch(&mut self, direction: Direction, now: States, report: Report) {
        self.settle(now, report);
        if !self.steady {
            self.take(self.open_run(now), report);
        }
        (self.direction, self.since, self.steady) = (direction, now, false);
    }

    /// A run that outlasts every pattern is steady.
    pub fn settle(&mut self, now: States, report: Report) {
        if !self.steady && (now - self.since).0 > u64::from(PERIOD) * SLOT {
            self.close(report);
            self.announce(self.since, motor(self.direction, 100), report);
            (self.steady, self.credit) = (true, [0; 2]);
        }
    }

    /// What it would report last if the pulses ended now.
    pub fn best_guess(&self, now: States) -> Motor {
        if self.steady {
            return self.last_report;
        }
        let mut meter = self.clone();
        meter.take(self.open_run(now), &mut |_, _| {});
        meter.close(&mut |_, _| {});
        meter.last_report
    }

    fn open_run(&self, now: States) -> Run {
        Run {
            start: self.since,
            direction: self.direction,
            length: now - self.since,
        }
    }

    fn take(&mut self, run: Run, report: Report) {
        let mut waiting = VecDeque::new();
        let mut next = Some(run);
        while let Some(run) = next {
            let has_room = self.stretch.doubtful.len() < Self::MOST_DOUBTFUL_RUNS;
            if has_room && self.stretch.extend(run, self.credit) {
                if self.stretch.slots >= PERIOD && self.stretch.is_pulsed() {
                    self.report_stretch(report);
                }
            } else if self.stretch.start.is_none() {
                self.announce_steady(run, report);
            } else {
                waiting.push_front(run);
                for again in self.end_stretch(report).into_iter().rev() {
                    waiting.push_front(again);
                }
            }
            next = waiting.pop_front();
        }
    }

    /// Reports all runs taken so far.
    fn close(&mut self, report: Report) {
        while self.stretch.start.is_some() {
            for run in self.end_stretch(report) {
                self.take(run, report);
            }
        }
    }

    /// Reports the stretch if it is pulses, or else only its first run. Returns the runs left over.
    fn end_stretch(&mut self, report: Report) -> Vec<Run> {
        if self.stretch.is_pulsed() {
            self.report_stretch(report);
            self.credit = std::mem::take(&mut self.stretch).longest;
            return Vec::new();
        }
        let mut runs = std::mem::take(&mut self.stretch).doubtful;
        self.announce_steady(runs.remove(0), report);
        runs
    }

    fn report_stretch(&mut self, report: Report) {
        if !self.stretch.reported
            && let Some((start, motor)) = self.stretch.reading()
        {
            self.announce(start, motor, report);
            self.stretch.reported = true;
            self.stretch.doubtful.clear();
        }
    }

    fn announce_steady(&mut self, run: Run, report: Report) {
        self.announce(run.start, motor(run.direction, 100), report);
        self.credit = [0; 2];
    }

    fn announce(&mut self, at: States, motor: Motor, report: Report) {
        if std::mem::replace(&mut self.last_report, motor) != motor {
            report(at, motor);
        }
    }
}
