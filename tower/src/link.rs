//! Requests to the brick, with retries.

use std::fmt;
use std::time::Duration;

use h8_asm::{Address, Image};

use crate::line::{Heard, Line, Miss};
use crate::packet::{KEY, Packet, TOGGLE, find_reply, opcode};
use crate::{Error, Speed, Transport, firmware};

/// Silence after which an answer is no longer expected. It covers the 50 ms for which Linux's
/// driver holds bytes back, and lets the brick forget a damaged packet.
pub(crate) const PATIENCE: Duration = Duration::from_millis(200);
pub(crate) const TRIES: u32 = 8;

/// The most bytes that one request reads.
const READ_BYTES: usize = 64;
/// The A/D converter's result for the battery: 10 bits, left-aligned.
const BATTERY_REGISTER: Address = Address(0xFFE6);

/// The version of a ROM or a firmware.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Version {
    /// Before the point.
    pub major: u16,
    /// After the point.
    pub minor: u16,
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:x}.{:x}", self.major, self.minor)
    }
}

/// What answers on the brick.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum System {
    /// The bare ROM: there is no firmware.
    Rom,
    /// A program that rcxlab compiled.
    Rcxlab {
        /// A checksum of its image.
        build: u16,
    },
    /// LEGO's firmware, or another that answers as it does.
    Other(Version),
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rom => write!(f, "none"),
            Self::Rcxlab { build } => write!(f, "an rcxlab program (build {build:04X})"),
            Self::Other(version) => write!(f, "LEGO's or a compatible one, version {version}"),
        }
    }
}

/// A brick's answer to [`Link::ping`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// The version of its ROM.
    pub rom: Version,
    /// Its firmware.
    pub system: System,
    /// The voltage of its batteries, unless it does not tell.
    pub battery_millivolts: Option<u16>,
}

/// The reply to "versions": two words for the ROM and two for the firmware.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Identity(pub(crate) [u8; 8]);

impl Identity {
    fn version(self, at: usize) -> Version {
        let word = |at: usize| u16::from_be_bytes([self.0[at], self.0[at + 1]]);
        Version {
            major: word(at),
            minor: word(at + 2),
        }
    }

    pub(crate) fn system(self) -> System {
        match self.version(4) {
            Version { major: 0, minor: 0 } => System::Rom,
            Version { minor: build, .. } if self.0[4] == firmware::MARK => System::Rcxlab { build },
            version => System::Other(version),
        }
    }

    pub(crate) fn loader_version(self) -> Option<u8> {
        (self.0[4] == firmware::MARK).then_some(self.0[5])
    }

    /// An rcxlab image carries its own reply to "versions".
    pub(crate) fn is_of(self, image: &Image) -> bool {
        firmware::build_place(&image.bytes)
            .is_some_and(|at| image.bytes[..at.end].ends_with(&self.0))
    }
}

/// A conversation with the brick in front of a tower.
pub struct Link<T> {
    pub(crate) line: Line<T>,
    toggle: u8,
}

impl<T: Transport> Link<T> {
    /// Sends nothing yet.
    pub fn new(transport: T) -> Self {
        Self {
            line: Line::new(transport),
            toggle: TOGGLE,
        }
    }

    /// The tower.
    pub fn transport(&mut self) -> &mut T {
        &mut self.line.transport
    }

    /// Asks for the ROM's version, the firmware and the battery.
    pub fn ping(&mut self) -> Result<Status, Error> {
        let identity = self.identify()?;
        let system = identity.system();
        let battery_millivolts = if let System::Rcxlab { .. } = system {
            let bytes = self.read_memory(BATTERY_REGISTER, 2)?;
            let raw = u32::from(u16::from_be_bytes([bytes[0], bytes[1]]) >> 6);
            Some((raw * 43988 / 1560) as u16)
        } else {
            let reply = self.attempt(opcode::BATTERY, &[], 2, 2)?.ok();
            reply.map(|bytes| u16::from_le_bytes([bytes[0], bytes[1]]))
        };
        Ok(Status {
            rom: identity.version(0),
            system,
            battery_millivolts,
        })
    }

    /// Starts the program, as the Run button does. One that runs goes on.
    pub fn start(&mut self) -> Result<(), Error> {
        self.ask_firmware(opcode::START, &[0])
    }

    /// Stops the program and the motors.
    pub fn stop(&mut self) -> Result<(), Error> {
        self.ask_firmware(opcode::STOP, &[])
    }

    /// Sends mail to every brick in range. None answers.
    pub fn message(&mut self, value: u8) -> Result<(), Error> {
        let packet = Packet {
            opcode: opcode::MESSAGE,
            data: vec![value],
        };
        // Mail is not repeated, so a serial tower must be awake for it.
        let mut wake = || self.line.tell(&[0xFF; 4], PATIENCE);
        let _ = wake()?.is_ok() || wake()?.is_ok();
        Ok(self.line.tell(&packet.to_bytes(), PATIENCE)??)
    }

    /// Fails unless the brick holds `image`, an rcxlab program.
    pub fn expect_program(&mut self, image: &Image) -> Result<(), Error> {
        let identity = self.identify()?;
        match identity.system() {
            System::Rom => Err(Error::NoProgram),
            System::Rcxlab { .. } if identity.is_of(image) => Ok(()),
            _ => Err(Error::OtherProgram),
        }
    }

    /// Reads the memory of a brick that holds an rcxlab program, which runs on meanwhile.
    /// Each 64 bytes are from one moment.
    pub fn read_memory(&mut self, start: Address, length: usize) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        while bytes.len() < length {
            let [low, high] = start.offset(bytes.len() as i32).0.to_le_bytes();
            let count = READ_BYTES.min(length - bytes.len());
            let request = [low, high, count as u8];
            bytes.extend(self.attempt(opcode::READ_MEMORY, &request, count, 3 * TRIES)??);
        }
        Ok(bytes)
    }

    /// Lets `time` pass on the tower's clock, and returns the packets heard, such as mail.
    pub fn listen(&mut self, time: Duration) -> Result<Vec<Packet>, Error> {
        Ok(crate::packets(&self.line.listen(time)?))
    }

    /// Asks which ROM and firmware the brick has.
    pub(crate) fn identify(&mut self) -> Result<Identity, Error> {
        Ok(self.versions(TRIES)??)
    }

    pub(crate) fn versions(&mut self, tries: u32) -> Result<Heard<Identity>, Error> {
        let reply = self.attempt(opcode::VERSIONS, &KEY, 8, tries)?;
        Ok(reply.map(|bytes| Identity(std::array::from_fn(|index| bytes[index]))))
    }

    fn ask_firmware(&mut self, opcode: u8, data: &[u8]) -> Result<(), Error> {
        if self.identify()?.system() == System::Rom {
            return Err(Error::NoProgram);
        }
        self.attempt(opcode, data, 0, TRIES)??;
        Ok(())
    }

    /// Sends a new request up to `tries` times, for a reply of `length` bytes after its opcode.
    pub(crate) fn attempt(
        &mut self,
        opcode: u8,
        data: &[u8],
        length: usize,
        tries: u32,
    ) -> Result<Heard<Vec<u8>>, Error> {
        let request = self.request(opcode, data);
        let mut misses = Vec::new();
        for _ in 0..tries {
            match self.ask(&request, length, PATIENCE)? {
                Ok(reply) => return Ok(Ok(reply)),
                Err(miss) => misses.push(miss),
            }
        }
        Ok(Err(Miss::overall(&misses)))
    }

    /// A request that the brick will not take for a repetition of the last.
    pub(crate) fn request(&mut self, opcode: u8, data: &[u8]) -> Packet {
        self.toggle ^= TOGGLE;
        Packet {
            opcode: opcode | self.toggle,
            data: data.to_vec(),
        }
    }

    /// Sends a request once.
    pub(crate) fn ask(
        &mut self,
        request: &Packet,
        length: usize,
        patience: Duration,
    ) -> Result<Heard<Vec<u8>>, Error> {
        self.line.set_speed(Speed::Rom)?;
        let find = |air: &[u8]| find_reply(air, request.opcode, length);
        self.line.exchange(&request.to_bytes(), patience, find)
    }
}
