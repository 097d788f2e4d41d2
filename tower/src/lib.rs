//! The LEGO RCX's infrared protocol over serial, USB and TCP towers.
//!
//! [`connect`] finds and opens a tower. The [`Link`] that it returns asks the brick things and
//! downloads firmware. A link works over any [`Transport`] and takes its time from it, so a
//! simulated tower runs the same code as fast as it can.

mod doctor;
mod download;
mod error;
mod find;
mod firmware;
mod line;
mod link;
mod packet;
mod settings;
mod transport;

pub use doctor::{Finding, Verdict, doctor};
pub use download::{Cancel, DownloadOptions, Downloaded, Method, Progress, Stage};
pub use error::Error;
pub use find::{Candidate, Source, TowerName, candidates, choose, connect};
pub use firmware::{ImageFault, build_of, check_image};
pub use link::{Link, Status, System, Version};
pub use packet::{Packet, packets};
pub use settings::Settings;
pub use transport::{Range, Speed, Tower, Transport};

/// The udev rule that lets users of Linux work the USB tower.
pub const UDEV_RULE: &str = include_str!("../60-rcxlab.rules");
