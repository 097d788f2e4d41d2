//! An infrared receiver with a UART behind it.

use std::collections::VecDeque;

use super::{Format, Frame};
use crate::States;

/// After so many zero bytes in a row, the receiver's gain control shuts the light out.
/// It is the limit that NQC keeps to with the USB tower.
const LONGEST_ZERO_RUN: u32 = 23;

/// What the UART made of the light.
#[derive(Clone, Copy)]
pub(crate) struct Character {
    /// The middle of the stop bit.
    pub at: States,
    pub byte: u8,
    pub parity_error: bool,
    pub framing_error: bool,
    /// The sender of the frame that the start bit came from.
    pub sender: Option<usize>,
}

/// Samples the sum of all light that reaches it, so that collisions and wrong formats garble
/// bytes as they do on a real line.
#[derive(Clone, Default)]
pub(crate) struct Receiver {
    /// By start time.
    frames: VecDeque<Frame>,
    /// It looks for a start bit from here on.
    idle_since: States,
    /// That start bit, and the frame that it belongs to.
    next_start: Option<(States, Frame)>,
    zero_run: u32,
    last_end: States,
}

impl Receiver {
    pub fn hear(&mut self, frame: Frame) {
        let follows_closely = frame.start() < self.last_end + frame.format().byte_time();
        self.last_end = frame.end();
        self.zero_run = match (frame.byte(), follows_closely) {
            (0, true) => self.zero_run.saturating_add(1),
            (0, false) => 1,
            _ => 0,
        };
        if self.zero_run <= LONGEST_ZERO_RUN {
            let place = self.frames.partition_point(|f| f.start() <= frame.start());
            self.frames.insert(place, frame);
            self.find_start();
        }
    }

    /// Replaces a frame that was cut short after it was heard.
    pub fn revise(&mut self, frame: Frame) {
        let same = |old: &&mut Frame| (old.start(), old.sender) == (frame.start(), frame.sender);
        if let Some(old) = self.frames.iter_mut().find(same) {
            *old = frame;
            self.find_start();
        }
    }

    /// Hears a frame that is `new`, and revises one that is not.
    pub fn notice(&mut self, frame: Frame, new: bool) {
        if new {
            self.hear(frame);
        } else {
            self.revise(frame);
        }
    }

    pub fn ignore_until(&mut self, moment: States) {
        self.idle_since = moment;
        while self.frames.pop_front_if(|f| f.end() < moment).is_some() {}
        self.find_start();
    }

    /// When the next character will be complete, by what has been heard so far.
    pub fn due(&self, format: Format) -> Option<States> {
        let (start, _) = self.next_start?;
        Some(middle_of_bit(start, format.bit_time(), format.stop_bit()))
    }

    /// The next character that is complete by `now`. Without a format it takes the sender's.
    pub fn next(&mut self, format: Option<Format>, now: States) -> Option<Character> {
        loop {
            let (start, frame) = self.next_start.filter(|&(start, _)| start < now)?;
            let format = format.unwrap_or(frame.format());
            let middle = |bit| middle_of_bit(start, format.bit_time(), bit);
            let stop_bit = format.stop_bit();
            let at = middle(stop_bit);
            if at > now {
                return None;
            }
            if !self.is_lit_at(middle(0)) {
                self.ignore_until(middle(0));
                continue;
            }
            let dark_bits = (1..=stop_bit).filter(|&bit| !self.is_lit_at(middle(bit)));
            let levels: u16 = dark_bits.map(|bit| 1 << bit).sum();
            let byte = (levels >> 1) as u8;
            let wrong = levels ^ format.levels(byte);
            self.ignore_until(at);
            return Some(Character {
                at,
                byte,
                parity_error: wrong & ((1 << stop_bit) - 1) != 0,
                framing_error: wrong >> stop_bit & 1 != 0,
                sender: frame.sender,
            });
        }
    }

    fn is_lit_at(&self, moment: States) -> bool {
        let mut begun = self.frames.iter().take_while(|f| f.start() <= moment);
        begun.any(|frame| frame.is_lit_at(moment))
    }

    fn find_start(&mut self) {
        let mut first: Option<(States, Frame)> = None;
        for frame in &self.frames {
            let earliest = first.map_or(States::NEVER, |(moment, _)| moment);
            if frame.start() >= earliest {
                break;
            }
            let after_darkness = |at: States| at == States::ZERO || !self.is_lit_at(at - States(1));
            let flash = frame
                .flashes()
                .find(|&at| (self.idle_since..earliest).contains(&at) && after_darkness(at));
            first = flash.map(|at| (at, *frame)).or(first);
        }
        self.next_start = first;
    }
}

fn middle_of_bit(start: States, bit_time: States, bit: u64) -> States {
    start + bit_time * bit + States(bit_time.0 / 2)
}
