//! The real transports, on pseudo-terminals and sockets of the tests' own.
//!
//! The protocol is tested against the simulated RCX, in the `lab` crate.

mod images;
mod settings;
mod transports;

use h8_asm::{Address, Image};

/// An image with the required text, followed by `rest`.
fn firmware(rest: &[u8]) -> Image {
    let bytes = [b"Do you byte, when I knock?", rest].concat();
    Image::new(Address::FIRMWARE, bytes)
}
