//! What can go wrong on the link, and what to do about it.

use std::io;

use crate::{ImageFault, TowerName};

/// Why the tower or the brick did not do as asked. [`Error::advice`] says what to do.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No tower was named or remembered, and no USB tower is plugged in.
    #[error("no infrared tower was found")]
    NoTower {
        /// The serial ports on which one might be.
        serial_ports: Vec<String>,
    },
    /// A text is no [`TowerName`].
    #[error("\"{0}\" is not the name of a tower")]
    BadName(String),
    /// The tower is missing, busy or not permitted.
    #[error("the tower {tower} {}", why_closed(.cause))]
    CannotOpen {
        /// Which one.
        tower: TowerName,
        /// What the system said.
        cause: io::Error,
    },
    /// The tower failed while it was in use.
    #[error("the tower was unplugged or stopped working ({0})")]
    Unplugged(io::Error),
    /// A tower that should hear itself does not.
    #[error("the tower does not hear its own signal")]
    NoEcho,
    /// Nothing answers.
    #[error("the RCX does not answer")]
    NoAnswer,
    /// Something answers, but never whole.
    #[error("every answer arrives damaged, as when two bricks answer at once")]
    Garbled,
    /// The brick answered at first, but the download could not be finished.
    #[error("the link to the RCX broke during the download")]
    LinkLost,
    /// The brick answers, but does not take the firmware.
    #[error("the RCX {0}")]
    Refused(&'static str),
    /// The image is no firmware.
    #[error("the RCX cannot run this image: {0}")]
    Image(#[from] ImageFault),
    /// The brick has only its ROM.
    #[error("the RCX holds no program")]
    NoProgram,
    /// The brick holds something else than the program in question.
    #[error("the RCX holds another program, or another version of this one")]
    OtherProgram,
    /// The user cancelled the download.
    #[error("the download was cancelled")]
    Cancelled,
}

fn why_closed(cause: &io::Error) -> String {
    match cause.kind() {
        io::ErrorKind::NotFound => "is not there".into(),
        io::ErrorKind::PermissionDenied => "may not be used by you: permission denied".into(),
        io::ErrorKind::ResourceBusy => "is busy: another program is using it".into(),
        _ => format!("cannot be opened: {cause}"),
    }
}

const PLACE_THE_BRICK: &str =
    "put it 10 to 30 cm from the tower, dark window towards it, away from bright light";

impl Error {
    /// What the user can do about it. Each line is one step.
    pub fn advice(&self) -> String {
        match self {
            Self::NoTower { serial_ports } => match serial_ports.as_slice() {
                [] => "plug in the USB tower, or name a serial tower's port with --tower".into(),
                ports => format!(
                    "plug in the USB tower, or name the serial tower's port once with --tower\n\
                     this computer has {}",
                    ports.join(", ")
                ),
            },
            Self::BadName(_) => {
                "a tower is a serial port such as /dev/ttyUSB0 or COM3, usb, or tcp:HOST:PORT"
                    .into()
            }
            Self::CannotOpen { tower, cause } => advice_on_opening(tower, cause.kind()).into(),
            Self::Unplugged(_) => "check the tower's cable, then try again".into(),
            Self::NoEcho => "check that the tower is on this port, and change its 9 V battery\n\
                 its green light should come on while it sends"
                .into(),
            Self::NoAnswer => format!(
                "switch the RCX on, and {PLACE_THE_BRICK}\n\
                 brickOS and leJOS do not answer: to remove brickOS, stop its program, hold Prgm \
                 and press On/Off; to remove leJOS, take a battery out for a minute"
            ),
            Self::Garbled => format!(
                "switch off or cover every other RCX, and set the tower to short range\n\
                 then take your RCX and {PLACE_THE_BRICK}"
            ),
            Self::LinkLost => {
                format!("check that the RCX is on, {PLACE_THE_BRICK}, and download again")
            }
            Self::Refused(_) => "take a battery out of the RCX for a minute, and try again".into(),
            Self::Image(_) => {
                "choose a firmware that was built for the RCX; the brick was not touched".into()
            }
            Self::NoProgram => {
                "download one; an RCX forgets its program when its batteries are out or empty"
                    .into()
            }
            Self::OtherProgram => {
                "name the file that was downloaded, unchanged, or download this one first".into()
            }
            Self::Cancelled => "download again before you run a program".into(),
        }
    }
}

fn advice_on_opening(tower: &TowerName, cause: io::ErrorKind) -> &'static str {
    use io::ErrorKind::{NotFound, PermissionDenied, ResourceBusy};
    match (tower, cause) {
        (TowerName::Tcp { .. }, _) => {
            "start the infrared hub first, such as `rcxlab simulate --tcp`, and check host and port"
        }
        (_, NotFound) => "plug it in; `rcxlab towers` lists what is there",
        (_, ResourceBusy) => "close the other program, such as another rcxlab, nqc or a terminal",
        (TowerName::Serial(_), PermissionDenied) if cfg!(target_os = "linux") => {
            "join the port's group with `sudo usermod -aG dialout $USER`, then log out and in"
        }
        (_, PermissionDenied) if cfg!(target_os = "linux") => {
            "install the udev rule: `rcxlab towers --udev-rule | sudo tee \
             /etc/udev/rules.d/60-rcxlab.rules`\n\
             then unplug the tower and plug it in again"
        }
        (TowerName::Usb, _) if cfg!(windows) => "give the tower the WinUSB driver",
        _ => "check the name against `rcxlab towers`; unplug the tower and plug it in again",
    }
}
