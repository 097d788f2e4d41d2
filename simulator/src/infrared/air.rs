//! A room in which bricks and a tower all see one another.

use std::collections::VecDeque;

use h8_asm::Address;

use super::{Format, Frame, Receiver};
use crate::{Brick, Fault, States, Stop};

/// Bricks run in turn for this long, and then learn of each other's light. It is shorter than
/// any byte, so each byte still arrives at its exact time.
const TURN: States = States::from_millis(1);

/// How many bytes the tower keeps for a caller who does not collect them.
const RECEIVED_LIMIT: usize = 1 << 16;

/// Bricks on one clock, and the infrared end of a tower.
#[derive(Clone)]
pub struct Air {
    bricks: Vec<Brick>,
    seats: Vec<Seat>,
    now: States,
    tower: Receiver,
    tower_format: Option<Format>,
    received: VecDeque<Received>,
}

/// What the air knows of one brick.
#[derive(Clone, Default)]
struct Seat {
    /// The start of its latest frame that the tower has heard, and that the other bricks have.
    told_tower: Option<States>,
    told_bricks: Option<States>,
    /// Its finished frames of this turn.
    finished: Vec<Frame>,
}

/// A byte at the tower.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Received {
    /// When it was complete.
    pub at: States,
    /// Its data bits.
    pub byte: u8,
    /// Whether it had a parity or framing error.
    pub damaged: bool,
    /// Whether it began with the tower's own light.
    pub echo: bool,
}

/// A brick that stopped before its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Halt {
    /// Its place among the bricks.
    pub brick: usize,
    /// The breakpoint that it reached, or its fault.
    pub reason: Result<Address, Fault>,
}

impl Air {
    /// Puts bricks together. The clock is that of the brick that has run longest; the others catch up.
    pub fn new(bricks: Vec<Brick>) -> Self {
        Self {
            now: bricks.iter().map(Brick::now).max().unwrap_or_default(),
            seats: vec![Seat::default(); bricks.len()],
            bricks,
            tower: Receiver::default(),
            tower_format: Some(Format::ROM),
            received: VecDeque::new(),
        }
    }

    /// Brings in one more brick, and returns its place.
    pub fn add(&mut self, brick: Brick) -> usize {
        self.now = self.now.max(brick.now());
        self.seats.push(Seat::default());
        self.bricks.push(brick);
        self.bricks.len() - 1
    }

    /// The bricks.
    pub fn bricks(&self) -> &[Brick] {
        &self.bricks
    }

    /// The bricks, to press their buttons and collect their events.
    ///
    /// A brick that is run by itself gets ahead of [`Air::now`], and is deaf until the air catches up.
    pub fn bricks_mut(&mut self) -> &mut [Brick] {
        &mut self.bricks
    }

    /// Takes the bricks out again.
    pub fn into_bricks(self) -> Vec<Brick> {
        self.bricks
    }

    /// The time up to which every brick has run. After a [`Halt`], some are a little further.
    pub fn now(&self) -> States {
        self.now
    }

    /// Has the tower send a frame, now or later.
    pub fn send(&mut self, frame: Frame) {
        self.tower.hear(frame);
        for brick in &mut self.bricks {
            brick.hear(frame);
        }
    }

    /// Sets the format in which the tower listens, at first the ROM's. `None` follows each sender.
    pub fn set_tower_format(&mut self, format: Option<Format>) {
        self.tower_format = format;
    }

    /// The bytes that the tower has received since the last call, its own among them.
    pub fn take_received(&mut self) -> Vec<Received> {
        self.received.drain(..).collect()
    }

    /// Runs every brick until `end`, or until one halts. The next call goes on from there.
    ///
    /// A fault is reported once. That brick then stays dead while the others run on.
    pub fn run_until(&mut self, end: States) -> Option<Halt> {
        let end = end.min(States::NEVER);
        while self.now < end {
            let turn_end = States((self.now.0 / TURN.0 + 1) * TURN.0);
            let alone = self.bricks.len() <= 1;
            let until = if alone { end } else { turn_end.min(end) };
            let halt = self.run_bricks(until);
            let slowest = self.bricks.iter().map(Brick::now).min();
            self.now = slowest.unwrap_or(until).clamp(self.now, until);
            self.pass_light(alone || self.now == turn_end);
            self.listen();
            if halt.is_some() {
                return halt;
            }
        }
        None
    }

    fn run_bricks(&mut self, until: States) -> Option<Halt> {
        self.bricks
            .iter_mut()
            .enumerate()
            .find_map(|(index, brick)| {
                let was_dead = brick.fault().is_some();
                let reason = match brick.run_until(until) {
                    Ok(Stop::Breakpoint(address)) => Ok(address),
                    Err(fault) if !was_dead => Err(fault),
                    _ => return None,
                };
                Some(Halt {
                    brick: index,
                    reason,
                })
            })
    }

    /// Tells the tower what the bricks have sent. They hear each other only at the end of a turn,
    /// so that a run does not depend on how the caller divides it.
    fn pass_light(&mut self, turn_is_over: bool) {
        for (sender, seat) in self.seats.iter_mut().enumerate() {
            let signed = |frame: Frame| frame.sent_by(sender);
            let brick = &mut self.bricks[sender];
            let already = seat.finished.len();
            seat.finished.extend(brick.serial().take_sent().map(signed));
            let sending = brick.serial().sending().map(signed);
            for &frame in seat.finished[already..].iter().chain(&sending) {
                self.tower
                    .notice(frame, is_new(&mut seat.told_tower, frame));
            }
            if !turn_is_over {
                continue;
            }
            for frame in seat.finished.drain(..).chain(sending) {
                let new = is_new(&mut seat.told_bricks, frame);
                let others = self.bricks.iter_mut().enumerate();
                for (_, other) in others.filter(|&(index, _)| index != sender) {
                    other.notice(frame, new);
                }
            }
        }
    }

    fn listen(&mut self) {
        while let Some(character) = self.tower.next(self.tower_format, self.now) {
            if self.received.len() == RECEIVED_LIMIT {
                self.received.pop_front();
            }
            self.received.push_back(Received {
                at: character.at,
                byte: character.byte,
                damaged: character.parity_error || character.framing_error,
                echo: character.sender.is_none(),
            });
        }
    }
}

/// Whether `frame` is later than the one told last, which it then becomes.
fn is_new(told: &mut Option<States>, frame: Frame) -> bool {
    told.replace(frame.start()) != Some(frame.start())
}
