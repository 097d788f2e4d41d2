//! Downloading a firmware: which way to take, and what to try when it fails.

mod block_size;
mod fast;
mod frame;
mod pack;
mod plan;
mod progress;
mod rom;

use std::time::Duration;

use h8_asm::Image;

use self::block_size::BlockSize;
use self::fast::{Failure, GIVE_UP};
use self::progress::Meter;
pub use self::progress::{Cancel, Progress, Stage};
use self::rom::Started;
use crate::line::Miss;
use crate::link::{Identity, TRIES};
use crate::{Error, Link, System, Transport, check_image, firmware};

/// How long a download looks for the brick. One that is left in its loader returns meanwhile.
const SEARCH_TIME: Duration = GIVE_UP.saturating_add(Duration::from_secs(1));
/// How often the loader is tried before the ROM's protocol.
const FAST_ATTEMPTS: u32 = 2;
/// How often the whole image is sent to a ROM that does not start it.
const ROM_ATTEMPTS: u32 = 3;

/// How to download.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DownloadOptions {
    /// Use nothing but the ROM's protocol.
    pub slow: bool,
    /// Images that the brick may hold, such as [`crate::Settings::recent_images`]. The brick is
    /// asked, so a wrong one costs only time.
    pub recent: Vec<Image>,
    /// Keep a clone of this to cancel with.
    pub cancel: Cancel,
}

/// The way that an image took.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The ROM's protocol.
    Rom,
    /// The loader went through the ROM, and the image through the loader.
    Fast,
    /// The loader of the program on the brick took what had changed.
    Changes,
}

/// A finished download.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Downloaded {
    /// The way that succeeded.
    pub method: Method,
    /// How long it took, by the tower's clock.
    pub time: Duration,
    /// The bytes that the tower sent.
    pub bytes_sent: usize,
    /// How many requests went unanswered.
    pub retries: usize,
    /// Whether the brick said that it started the firmware. If not, its last reply was lost and
    /// the firmware is of a kind that does not answer.
    pub confirmed: bool,
}

impl<T: Transport> Link<T> {
    /// Puts `image` on the brick in place of what is there, and starts it as firmware. An rcxlab
    /// program then waits for the Run button or [`Link::start`].
    pub fn download(
        &mut self,
        image: &Image,
        options: &DownloadOptions,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Downloaded, Error> {
        check_image(image)?;
        let (began, sent, misses) = (self.line.now(), self.line.sent, self.line.misses);
        let mut download = Download {
            link: self,
            options,
            progress,
            meter: Meter::new(began, Duration::ZERO),
            rom_block: BlockSize::new(),
            loader_block: BlockSize::new(),
            confirmed: true,
        };
        let method = download.run(image)?;
        let confirmed = download.confirmed;
        progress(Progress {
            stage: Stage::Done,
            fraction: 1.0,
            time_left: Some(Duration::ZERO),
        });
        Ok(Downloaded {
            method,
            time: self.line.now() - began,
            bytes_sent: self.line.sent - sent,
            retries: self.line.misses - misses,
            confirmed,
        })
    }
}

/// A download under way.
struct Download<'a, T> {
    link: &'a mut Link<T>,
    options: &'a DownloadOptions,
    progress: &'a mut dyn FnMut(Progress),
    meter: Meter,
    rom_block: BlockSize,
    loader_block: BlockSize,
    confirmed: bool,
}

impl<T: Transport> Download<'_, T> {
    fn run(&mut self, image: &Image) -> Result<Method, Error> {
        let mut identity = self.find_brick()?;
        for _ in (0..FAST_ATTEMPTS).filter(|_| !self.options.slow) {
            let failure = match self.fast(image, identity) {
                Ok(method) => return Ok(method),
                Err(Failure::Fatal(error)) => return Err(error),
                Err(failure) => failure,
            };
            identity = self.find_brick_again()?;
            if let Failure::Unheard = failure {
                break;
            }
        }
        self.slowly(image, identity)
    }

    fn slowly(&mut self, image: &Image, mut identity: Identity) -> Result<Method, Error> {
        for _ in 0..ROM_ATTEMPTS {
            self.delete_firmware(identity)?;
            let started = |this: &mut Self, replied| match replied {
                true => Ok(Started::Yes),
                false => this.ask_whether_it_runs(image),
            };
            if self.through_rom(image, Stage::SendingSlowly, Duration::ZERO, started)? {
                return Ok(Method::Rom);
            }
            identity = self.find_brick_again()?;
        }
        Err(Error::Refused("takes the firmware, but does not start it"))
    }

    /// For when the reply to the last request of a download was lost.
    fn ask_whether_it_runs(&mut self, image: &Image) -> Result<Started, Error> {
        match self.link.versions(TRIES)? {
            Ok(identity) if identity.system() == System::Rom => Ok(Started::NotYet),
            Ok(_) => Ok(Started::Yes),
            // Firmware such as brickOS never answers, whereas the ROM would.
            Err(Miss::Silence) if firmware::build_of(image).is_none() => {
                self.confirmed = false;
                Ok(Started::Yes)
            }
            Err(_) => Err(Error::LinkLost),
        }
    }

    fn find_brick(&mut self) -> Result<Identity, Error> {
        let deadline = self.link.line.now() + SEARCH_TIME;
        let mut misses = Vec::new();
        while self.link.line.now() < deadline {
            self.checkpoint(Stage::Connecting)?;
            match self.link.versions(2)? {
                Ok(identity) => return Ok(identity),
                Err(miss) => misses.push(miss),
            }
            if !self.options.slow {
                self.quit_loader()?;
            }
        }
        Err(Miss::overall(&misses).into())
    }

    fn find_brick_again(&mut self) -> Result<Identity, Error> {
        self.find_brick().map_err(|error| match error {
            Error::NoAnswer => Error::LinkLost,
            other => other,
        })
    }

    /// Starts the progress bar afresh, for work that takes so long on a faultless line.
    fn expect(&mut self, work: Duration) {
        self.meter = Meter::new(self.link.line.now(), work);
    }

    /// Reports progress, and ends the download if the user has cancelled it.
    fn checkpoint(&mut self, stage: Stage) -> Result<(), Error> {
        (self.progress)(self.meter.progress(stage, self.link.line.now()));
        match self.options.cancel.is_cancelled() {
            true => Err(Error::Cancelled),
            false => Ok(()),
        }
    }
}
