//! The commands that talk to a brick over infrared.

mod download;
mod inspect;
mod simulate;
mod towers;

use tower::{Candidate, Link, Range, Settings, Source, Tower, TowerName};

use crate::failure::{Failure, Outcome};
use crate::output::{say, tell};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Download a program, or any firmware as S-records, to the RCX
    Download(download::Download),
    /// List the infrared towers, and the serial ports where one may be
    Towers(towers::Towers),
    /// Ask the RCX for its ROM version, firmware and battery
    Ping(TowerChoice),
    /// Start the RCX's program, as its Run button does
    Start(TowerChoice),
    /// Stop the RCX's program and its motors
    Stop(TowerChoice),
    /// Send mail to every RCX in range
    Message {
        /// The message, from 0 to 255
        value: u8,
        #[command(flatten)]
        tower: TowerChoice,
    },
    /// Show the containers and sensors of a running program
    Watch(inspect::Watch),
    /// Fetch the data log as CSV
    Upload(inspect::Upload),
    /// Test each step from the tower to the RCX, and say what to do
    Doctor(TowerChoice),
    /// Serve simulated bricks in real time, behind a serial tower or on TCP
    Simulate(simulate::Simulate),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Download(command) => command.run(),
            Self::Towers(command) => command.run(),
            Self::Ping(tower) => ping(&tower),
            Self::Start(tower) => tower.converse(Link::start),
            Self::Stop(tower) => tower.converse(Link::stop),
            Self::Message { value, tower } => tower.open()?.1.message(value).map_err(advised),
            Self::Watch(command) => command.run(),
            Self::Upload(command) => command.run(),
            Self::Doctor(tower) => towers::doctor(&tower),
            Self::Simulate(command) => command.run(),
        }
    }
}

#[derive(clap::Args)]
pub struct TowerChoice {
    /// A serial port, `usb` or `tcp:HOST:PORT`. Without it: RCX_PORT, RCXTTY, the tower used last
    /// time, or the USB tower
    #[arg(long, value_name = "T")]
    tower: Option<TowerName>,
    /// How far the USB tower sends
    #[arg(long, value_enum, default_value_t = Reach::Short)]
    range: Reach,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Reach {
    Short,
    Medium,
}

impl TowerChoice {
    fn range(&self) -> Range {
        match self.range {
            Reach::Short => Range::Short,
            Reach::Medium => Range::Medium,
        }
    }

    fn open(&self) -> Outcome<(Candidate, Link<Tower>)> {
        tower::connect(self.tower.clone(), self.range(), &Settings::of_user()).map_err(advised)
    }

    /// Talks to the brick, and remembers the tower if that works.
    fn converse<R>(
        &self,
        talk: impl FnOnce(&mut Link<Tower>) -> Result<R, tower::Error>,
    ) -> Outcome<R> {
        let (chosen, mut link) = self.open()?;
        let result = talk(&mut link).map_err(advised)?;
        remember(&chosen);
        Ok(result)
    }
}

fn remember(chosen: &Candidate) {
    if chosen.source == Source::Named {
        warn_if_unsaved(Settings::of_user().remember_tower(&chosen.name));
    }
}

fn warn_if_unsaved(saved: std::io::Result<()>) {
    if let Err(error) = saved {
        tell(format_args!(
            "warning: the settings were not saved: {error}"
        ));
    }
}

fn advised(error: tower::Error) -> Failure {
    Failure::new(&error, error.advice())
}

fn ping(tower: &TowerChoice) -> Outcome {
    let status = tower.converse(Link::ping)?;
    say(format_args!("ROM       {}", status.rom))?;
    say(format_args!("firmware  {}", status.system))?;
    match status.battery_millivolts {
        Some(millivolts) => say(format_args!(
            "battery   {:.2} V",
            f32::from(millivolts) / 1000.0
        )),
        None => say("battery   unknown: only a firmware tells it"),
    }
}
