//! One exchange on the air: wait for quiet, send, skip the echo, and listen for the answer.

use std::time::Duration;

use crate::{Error, Speed, Transport};

/// Silence before sending: more than a byte, so that nobody is in the middle of a packet, and
/// time for a receiver to recover from the glare of its own sender.
pub(crate) const TURNAROUND: Duration = Duration::from_millis(6);
/// How long other people's traffic may hold up one step.
const CHATTER_LIMIT: Duration = Duration::from_secs(1);
/// Stray bytes that do not count as somebody's answer.
const STRAY_BYTES: usize = 3;

/// What was heard in place of an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Miss {
    NoEcho,
    Silence,
    Garbled,
}

impl Miss {
    /// What several misses come to. One damaged answer among many silences is a link that broke.
    pub(crate) fn overall(misses: &[Self]) -> Self {
        let count = |kind: Self| misses.iter().filter(|&&miss| miss == kind).count();
        if count(Self::NoEcho) == misses.len() {
            Self::NoEcho
        } else if 2 * count(Self::Garbled) >= misses.len() {
            Self::Garbled
        } else {
            Self::Silence
        }
    }
}

impl From<Miss> for Error {
    fn from(miss: Miss) -> Self {
        match miss {
            Miss::NoEcho => Self::NoEcho,
            Miss::Silence => Self::NoAnswer,
            Miss::Garbled => Self::Garbled,
        }
    }
}

/// An answer, or what was heard instead. Only a failing tower is an [`Error`].
pub(crate) type Heard<A> = Result<A, Miss>;

pub(crate) struct Line<T> {
    pub(crate) transport: T,
    speed: Speed,
    last_heard: Option<Duration>,
    /// Bytes sent so far.
    pub(crate) sent: usize,
    /// Exchanges so far that brought no answer.
    pub(crate) misses: usize,
}

impl<T: Transport> Line<T> {
    pub(crate) fn new(transport: T) -> Self {
        Self {
            transport,
            speed: Speed::Rom,
            last_heard: None,
            sent: 0,
            misses: 0,
        }
    }

    pub(crate) fn now(&self) -> Duration {
        self.transport.now()
    }

    pub(crate) fn set_speed(&mut self, speed: Speed) -> Result<(), Error> {
        if speed != self.speed {
            self.transport.set_speed(speed).map_err(Error::Unplugged)?;
            self.speed = speed;
        }
        Ok(())
    }

    /// Sends `wire` and listens until `find` sees the answer in what came after the echo, or the
    /// air has been silent for `patience`.
    pub(crate) fn exchange<A>(
        &mut self,
        wire: &[u8],
        patience: Duration,
        find: impl Fn(&[u8]) -> Option<A>,
    ) -> Result<Heard<A>, Error> {
        let mut deadline = self.send(wire)? + patience;
        let limit = deadline + CHATTER_LIMIT;
        let mut air = Vec::new();
        loop {
            let bytes = self.receive_until(deadline)?;
            air.extend(&bytes);
            if !bytes.is_empty() {
                if let Some(answer) = find(after_echo(&air, wire)) {
                    return Ok(Ok(answer));
                }
                deadline = deadline.max(self.now() + patience);
            }
            if self.now() >= deadline.min(limit) {
                self.misses += 1;
                return Ok(Err(self.miss(&air, wire)));
            }
        }
    }

    /// Sends what gets no answer, and returns once it has left. `patience` is for a late echo.
    pub(crate) fn tell(&mut self, wire: &[u8], patience: Duration) -> Result<Heard<()>, Error> {
        let sent = self.send(wire)? + TURNAROUND;
        let mut missing = if self.transport.echoes() {
            wire.len()
        } else {
            0
        };
        loop {
            let deadline = if missing > 0 { sent + patience } else { sent };
            if self.now() >= deadline {
                return Ok(if missing == wire.len() {
                    Err(Miss::NoEcho)
                } else {
                    Ok(())
                });
            }
            missing = missing.saturating_sub(self.receive_until(deadline)?.len());
        }
    }

    /// Lets `time` pass, and returns what was heard.
    pub(crate) fn listen(&mut self, time: Duration) -> Result<Vec<u8>, Error> {
        let deadline = self.now() + time;
        let mut air = Vec::new();
        while self.now() < deadline {
            air.extend(self.receive_until(deadline)?);
        }
        Ok(air)
    }

    /// Waits for a pause on the air and sends. Returns when the last byte should have left.
    fn send(&mut self, wire: &[u8]) -> Result<Duration, Error> {
        let limit = self.now() + CHATTER_LIMIT;
        loop {
            let quiet = self.last_heard.map_or(Duration::ZERO, |at| at + TURNAROUND);
            let silent = self.receive_until(quiet)?.is_empty();
            if silent && self.now() >= quiet || self.now() >= limit {
                break;
            }
        }
        let done = self.now() + self.speed.air_time(wire.len());
        self.transport.send(wire).map_err(Error::Unplugged)?;
        self.sent += wire.len();
        Ok(done.max(self.now()))
    }

    fn receive_until(&mut self, deadline: Duration) -> Result<Vec<u8>, Error> {
        let timeout = deadline.saturating_sub(self.now());
        let bytes = self.transport.receive(timeout).map_err(Error::Unplugged)?;
        if !bytes.is_empty() {
            self.last_heard = Some(self.now());
        }
        Ok(bytes)
    }

    fn miss(&self, air: &[u8], wire: &[u8]) -> Miss {
        let echo = if self.transport.echoes() {
            wire.len()
        } else {
            0
        };
        if air.len() > echo + STRAY_BYTES {
            Miss::Garbled
        } else if echo > 0 && air.len() <= STRAY_BYTES {
            Miss::NoEcho
        } else {
            Miss::Silence
        }
    }
}

/// `air` without the echo of `wire`, if it begins with one, even a slightly damaged one.
fn after_echo<'a>(air: &'a [u8], wire: &[u8]) -> &'a [u8] {
    let length = air.len().min(wire.len());
    let alike = air.iter().zip(wire).filter(|(a, b)| a == b).count();
    if 4 * alike >= 3 * length {
        &air[length..]
    } else {
        air
    }
}
