//! Downloads through the loader: getting into it, changing the memory, and launching.

use std::ops::Range;
use std::time::Duration;

use h8_asm::{Address, Image};
use runtime::infrared::loader::{self, GIVE_UP_MS, boot_image, loader, serial_format};

use super::block_size::BlockSize;
use super::frame::{self, Frame};
use super::plan::{Held, Plan, Tools, Write};
use super::rom::Started;
use super::{Download, Method, Stage};
use crate::firmware::{self, CHECKED_END, START};
use crate::line::{Miss, TURNAROUND};
use crate::link::{Identity, PATIENCE, TRIES};
use crate::packet::{KEY, Packet, opcode};
use crate::{Error, Speed, System, Transport};

/// After this long without an answer the loader has gone back to the ROM.
pub(super) const GIVE_UP: Duration = Duration::from_millis(GIVE_UP_MS as u64);
/// An upper bound on the brick's time for a byte of the image, to check it and to unpack it.
const TIME_A_BYTE: Duration = Duration::from_micros(25);
/// How often an image that turns out wrong is compared and mended.
const REPAIRS: u32 = 2;

/// Comparing a range costs as much as sending this much of it.
const SMALLEST_COMPARISON: usize = 40;
/// Comparisons that may find nothing: enough to close in on one change.
const FREE_COMPARISONS: usize = 12;
/// Each so many bytes that need not be sent pay for another comparison.
const BYTES_A_COMPARISON: usize = 128;

/// Why a fast download ended without the image running.
pub(super) enum Failure {
    /// The loader was started and never heard, so this speed does not work.
    Unheard,
    /// It may work when tried again.
    Broke,
    Fatal(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

/// An image as it must lie in memory.
struct Target<'a> {
    image: &'a Image,
    bytes: Vec<u8>,
    tools: Tools,
}

impl<'a> Target<'a> {
    fn new(image: &'a Image) -> Self {
        let mut bytes = firmware::flat(image);
        if firmware::build_of(image).is_none() {
            // Other people's firmware may count on the zeros that the ROM leaves behind it.
            bytes.resize(bytes.len().max(CHECKED_END - START), 0);
        }
        let tools = Tools::above(&bytes);
        Self {
            image,
            bytes,
            tools,
        }
    }

    fn plan(&self, held: &Held) -> Plan {
        Plan::new(&self.bytes, held, self.tools)
    }

    /// A frame that compares `range`, and starts the image at `entry` if it is right.
    fn check(&self, range: Range<usize>, entry: Address) -> Frame {
        let (start, end) = ((START + range.start) as u16, (START + range.end) as u16);
        let crc = frame::crc(u32::MAX, &self.bytes[range]);
        let words = [start, end, (crc >> 16) as u16, crc as u16, entry.0];
        Frame::new(self.tools.check(), &words, &[])
    }
}

fn known(bytes: &[u8]) -> Held {
    bytes.iter().copied().map(Some).collect()
}

fn brick_time(bytes: usize) -> Duration {
    TIME_A_BYTE * bytes as u32
}

impl<T: Transport> Download<'_, T> {
    pub(super) fn fast(&mut self, image: &Image, brick: Identity) -> Result<Method, Failure> {
        let target = Target::new(image);
        // Other people's firmware needs the brick as the ROM leaves it.
        let ours = firmware::build_of(image).is_some();
        let result = match brick.loader_version() {
            Some(loader::VERSION) if ours => self.changes(&target, brick).map(|()| Method::Changes),
            _ => self.afresh(&target, brick).map(|()| Method::Fast),
        };
        if let Err(Failure::Fatal(Error::Cancelled)) = result {
            self.quit_loader()?;
            self.quit_loader()?;
        }
        result
    }

    /// Sends a loader back to the ROM, if one is listening.
    pub(super) fn quit_loader(&mut self) -> Result<(), Error> {
        self.link.line.set_speed(self.top_speed())?;
        let frame = Frame::new(loader().quit, &[], &[]);
        self.link.line.tell(&frame.wire, PATIENCE).map(drop)
    }

    fn afresh(&mut self, target: &Target, brick: Identity) -> Result<(), Failure> {
        let boot = boot_image(self.serial_format());
        let mut held = known(&boot.bytes);
        held.resize(CHECKED_END - START, Some(0));
        let plan = target.plan(&held).with_check(target.tools);

        self.delete_firmware(brick)?;
        let mut unlocked = false;
        let started = |this: &mut Self, replied| {
            unlocked = replied;
            let heard = this.greet_loader(if replied { TRIES } else { 3 })?;
            Ok(if heard { Started::Yes } else { Started::NotYet })
        };
        match self.through_rom(&boot, Stage::Loader, self.duration(target, &plan), started)? {
            true => self.install(target, plan),
            false if unlocked => Err(Failure::Unheard),
            false => Err(Failure::Broke),
        }
    }

    fn changes(&mut self, target: &Target, brick: Identity) -> Result<(), Failure> {
        let mut candidates = [target.image].into_iter().chain(&self.options.recent);
        let old = candidates.find(|old| brick.is_of(old) && old.start == Address::FIRMWARE);
        let plan = old.map(|old| target.plan(&known(&old.bytes)).with_check(target.tools));

        self.enter_loader()?;
        let plan = match plan {
            Some(plan) => plan,
            None => {
                self.store(&target.tools.write_check(), Stage::Comparing)?;
                target.plan(&self.compare(target)?)
            }
        };
        self.expect(self.duration(target, &plan));
        self.install(target, plan)
    }

    fn enter_loader(&mut self) -> Result<(), Failure> {
        let request = Packet {
            opcode: opcode::ENTER_LOADER,
            data: [&KEY[..2], &self.serial_format()].concat(),
        };
        for _ in 0..TRIES {
            self.checkpoint(Stage::Connecting)?;
            self.link.line.set_speed(Speed::Rom)?;
            let _ = self.link.line.tell(&request.to_bytes(), PATIENCE)?;
            if self.greet_loader(2)? {
                return Ok(());
            }
        }
        Err(Failure::Unheard)
    }

    fn greet_loader(&mut self, tries: u32) -> Result<bool, Error> {
        let frame = Frame::new(loader().nothing, &[], &[]);
        for _ in 0..tries {
            if self.call_once(&frame, Duration::ZERO)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn install(&mut self, target: &Target, mut plan: Plan) -> Result<(), Failure> {
        for _ in 0..=REPAIRS {
            for write in &plan.writes {
                self.store(write, Stage::Sending)?;
            }
            if let Some(arguments) = plan.unpack {
                let frame = Frame::new(target.tools.unpack(), &arguments, &[]);
                self.call(&frame, brick_time(2 * target.bytes.len()), Stage::Sending)?;
            }
            if self.launch(target)? {
                return Ok(());
            }
            plan = target.plan(&self.compare(target)?);
            self.expect(self.duration(target, &plan));
        }
        Err(Failure::Broke)
    }

    /// Finds the parts of `target` that the brick holds already, by halving what differs.
    fn compare(&mut self, target: &Target) -> Result<Held, Failure> {
        let length = target.bytes.len();
        // The build number differs for sure, and would lead the search astray.
        let build = firmware::build_place(&target.bytes).unwrap_or(0..0);
        let mut open = vec![(build.end..length, false), (0..build.start, false)];
        let mut held = vec![None; length];
        let (mut comparisons, mut matched) = (0, 0);
        while let Some((range, known_to_differ)) = open.pop() {
            if comparisons >= FREE_COMPARISONS + matched / BYTES_A_COMPARISON {
                break;
            }
            if range.len() < SMALLEST_COMPARISON {
                continue;
            }
            if !known_to_differ {
                comparisons += 1;
                let frame = target.check(range.clone(), Address(0));
                if self.call(&frame, brick_time(range.len()), Stage::Comparing)? {
                    matched += range.len();
                    held[range.clone()].copy_from_slice(&known(&target.bytes[range.clone()]));
                    // This was one half of a range that differs, so the other half does.
                    if let Some((other, differs)) = open.last_mut() {
                        *differs |=
                            other.start == range.end && other.len().abs_diff(range.len()) < 2;
                    }
                    continue;
                }
            }
            let middle = range.start.midpoint(range.end);
            open.extend([(middle..range.end, false), (range.start..middle, false)]);
        }
        Ok(held)
    }

    fn store(&mut self, write: &Write, stage: Stage) -> Result<(), Failure> {
        let mut deadline = self.link.line.now() + GIVE_UP;
        let mut done = 0;
        while done < write.bytes.len() {
            self.checkpoint(stage)?;
            let (frame, count) = next_frame(write, done, &self.loader_block);
            let arrived = self.call_once(&frame, Duration::ZERO)? == Some(true);
            self.loader_block.record(arrived);
            if arrived {
                done += count;
                deadline = self.link.line.now() + GIVE_UP;
                let air = self
                    .top_speed()
                    .air_time(frame.wire.len() + frame::REPLY_BYTES);
                self.meter.advance(air + TURNAROUND);
            } else if self.link.line.now() >= deadline {
                return Err(Failure::Broke);
            }
        }
        Ok(())
    }

    /// Has the brick check the whole image and start it. Returns false if the image is wrong.
    fn launch(&mut self, target: &Target) -> Result<bool, Failure> {
        let frame = target.check(0..target.bytes.len(), target.image.entry);
        let deadline = self.link.line.now() + GIVE_UP;
        while self.link.line.now() < deadline {
            if let Some(right) = self.call_once(&frame, brick_time(target.bytes.len()))? {
                return Ok(right);
            }
            // Either the frame was lost, or its reply was and the firmware runs.
            match self.link.versions(1)? {
                Ok(brick) if brick.system() == System::Rom => return Err(Failure::Broke),
                Ok(brick) => return self.expect_running(target, brick),
                Err(_) => {}
            }
        }
        // A loader that heard nothing is about to give up, and the ROM will then answer.
        self.link.line.listen(GIVE_UP)?;
        match self.link.versions(TRIES)? {
            Ok(brick) if brick.system() != System::Rom => self.expect_running(target, brick),
            Err(Miss::Silence) if firmware::build_of(target.image).is_none() => {
                self.confirmed = false;
                Ok(true)
            }
            _ => Err(Failure::Broke),
        }
    }

    fn expect_running(&self, target: &Target, brick: Identity) -> Result<bool, Failure> {
        match firmware::build_of(target.image) {
            Some(_) if !brick.is_of(target.image) => Err(Failure::Broke),
            _ => Ok(true),
        }
    }

    /// Repeats a frame until it is answered. The brick may work on it for `work`.
    fn call(&mut self, frame: &Frame, work: Duration, stage: Stage) -> Result<bool, Failure> {
        let deadline = self.link.line.now() + GIVE_UP;
        while self.link.line.now() < deadline {
            self.checkpoint(stage)?;
            if let Some(answer) = self.call_once(frame, work)? {
                return Ok(answer);
            }
        }
        Err(Failure::Broke)
    }

    fn call_once(&mut self, frame: &Frame, work: Duration) -> Result<Option<bool>, Error> {
        self.link.line.set_speed(self.top_speed())?;
        let find = |air: &[u8]| frame.find_reply(air);
        Ok(self
            .link
            .line
            .exchange(&frame.wire, PATIENCE + work, find)?
            .ok())
    }

    /// How long `plan` and the launch take on a faultless line.
    fn duration(&self, target: &Target, plan: &Plan) -> Duration {
        self.top_speed().air_time(plan.cost()) + brick_time(target.bytes.len())
    }

    fn top_speed(&self) -> Speed {
        self.link.line.transport.top_speed()
    }

    fn serial_format(&self) -> [u8; 2] {
        serial_format(self.top_speed().baud(), self.top_speed().has_parity())
    }
}

/// The frame for the bytes of `write` after `done`, and how many it holds.
fn next_frame(write: &Write, done: usize, size: &BlockSize) -> (Frame, usize) {
    let rest = &write.bytes[done..];
    let mut count = rest.len().min(size.get());
    loop {
        let frame = Frame::new(
            loader().store,
            &[(write.address + done) as u16],
            &rest[..count],
        );
        if count == 1 || !(frame.has_zero_run() || frame.resembles_reply()) {
            return (frame, count);
        }
        // Another length is whitened otherwise.
        count -= 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_data_puts_a_long_run_of_zeros_on_the_air() {
        let the_whitening_itself = (5..=204).rev().collect();
        for bytes in [vec![0; 200], the_whitening_itself] {
            let write = Write {
                address: START,
                bytes,
            };
            let (frame, count) = next_frame(&write, 0, &BlockSize::new());
            assert!(count >= 199);
            assert!(!frame.wire.windows(4).any(|run| run == [0; 4]));
        }
    }

    /// With 97 bytes, the preamble, the sync byte and the length read as a reply.
    #[test]
    fn no_frame_is_answered_by_its_own_echo() {
        for (length, filling) in (1..=200).flat_map(|it| (0..=255).map(move |byte| (it, byte))) {
            let write = Write {
                address: START,
                bytes: vec![filling; length],
            };
            let (frame, _) = next_frame(&write, 0, &BlockSize::new());
            assert_eq!(frame.find_reply(&frame.wire), None, "{length} x {filling}");
        }
    }
}
