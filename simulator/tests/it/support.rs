//! Small firmwares and packets for the tests.

use h8_asm::Image;
use simulator::{Address, Air, Brick, Format, Frame, States};

pub fn ms(millis: u64) -> States {
    States::from_millis(millis)
}

/// Assembled by GNU `as`, for 0x8000.
pub fn image(source: &str) -> Image {
    let built = peers::binutils::build(&format!("{source}\n"));
    Image::new(Address::FIRMWARE, built.bytes)
}

/// A brick at the start of `source`, which ends in an endless loop.
pub fn brick(source: &str) -> Brick {
    Brick::with_firmware(&image(&format!("{source}\n9: bra 9b"))).unwrap()
}

/// Assembly that writes bytes to registers, in this order.
pub fn writes(pairs: &[(u16, u8)]) -> String {
    let write =
        |(address, value): &(u16, u8)| format!("mov.b #{value},r0l\nmov.b r0l,@{address}\n");
    pairs.iter().map(write).collect()
}

pub fn word(brick: &Brick, address: u16) -> u16 {
    u16::from_be_bytes(brick.read(Address(address), 2).try_into().unwrap())
}

pub fn packet(payload: &[u8]) -> Vec<u8> {
    let sum = payload.iter().fold(0u8, |sum, &b| sum.wrapping_add(b));
    let pairs = payload.iter().chain([&sum]).flat_map(|&b| [b, !b]);
    [0x55, 0xFF, 0x00].into_iter().chain(pairs).collect()
}

/// Has the tower send `bytes` back to back, and returns when they will have ended.
pub fn send(air: &mut Air, bytes: &[u8], format: Format) -> States {
    bytes.iter().fold(air.now(), |start, &byte| {
        air.send(Frame::new(start, byte, format));
        start + format.byte_time()
    })
}

/// What the bricks send in answer to `bytes`.
pub fn answer(air: &mut Air, bytes: &[u8]) -> Vec<u8> {
    let end = send(air, bytes, Format::ROM);
    assert_eq!(air.run_until(end + ms(500)), None);
    let received = air.take_received().into_iter();
    received.filter(|r| !r.echo).map(|r| r.byte).collect()
}
