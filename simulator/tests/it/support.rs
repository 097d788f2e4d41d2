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

/// The write that makes `sleep` leave the clock running.
pub const NO_STANDBY: (u16, u8) = (0xFFC4, 0x0B);

/// Where [`puppet`] takes the motor latch from.
pub const LATCH_COMMAND: Address = Address(0x9000);

/// Firmware that copies a byte to the motor latch, and reads the ports as brickOS does, without end.
///
/// It powers the ports whose bits are in `power`, and waits `settle` times 18 states after cutting that.
pub fn puppet(power: u8, settle: u8) -> Brick {
    let mut brick = brick(&format!(
        "{}1: mov.b @0x9000,r0l\nmov.b r0l,@0xf000\n{}
         mov.b #80,r0h\n2: dec r0h\nbne 2b
         mov.b #0x33,r1l\nmov.b #{settle},r0h\n{}
         bra 4f\n3: dec r0h\n4: bne 3b
         mov.b r1l,@0xe8:8\n5: btst #7,@0xe8:8\nbeq 5b\n{}
         mov.w #0xffe0,r5\nmov.w #0x9010,r6\nmov.b #8,r4l\neepmov\nbra 1b",
        writes(&[(0xFFB9, 0xE7)]),
        writes(&[(0xFFBB, 0x60 | power)]),
        writes(&[(0xFFBB, 0x60)]) + "mov.b r0h,r0h",
        writes(&[(0xFFE8, 0)]),
    ));
    brick.write(LATCH_COMMAND, &[0]);
    brick
}

/// A [`puppet`]'s last readings of ports 1, 2, 3 and the battery.
pub fn readings(brick: &Brick) -> [u16; 4] {
    [0x9014, 0x9012, 0x9010, 0x9016].map(|address| word(brick, address) >> 6)
}

/// A PNG file of RGBA pixels.
pub fn png(width: u32, pixels: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, pixels.len() as u32 / 4 / width);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(pixels).unwrap();
    writer.finish().unwrap();
    file
}

pub const UNLOCK: [u8; 6] = [0xA5, 0x4C, 0x45, 0x47, 0x4F, 0xAE];

pub fn ask(air: &mut Air, payload: &[u8]) -> Vec<u8> {
    answer(air, &packet(payload))
}

pub fn block(opcode: u8, index: u16, data: &[u8]) -> Vec<u8> {
    let sum = data.iter().fold(0u8, |sum, &b| sum.wrapping_add(b));
    let size = (data.len() as u16).to_le_bytes();
    [&[opcode][..], &index.to_le_bytes(), &size, data, &[sum]].concat()
}

pub fn begin(air: &mut Air, entry: Address, sum: u16) {
    let reply = ask(
        air,
        &[
            &[0x75][..],
            &entry.0.to_le_bytes(),
            &sum.to_le_bytes(),
            &[0],
        ]
        .concat(),
    );
    assert_eq!(reply, packet(&[0x8A, 0]));
}

/// Downloads, with the checksum off by `error`, and says whether the unlock was answered.
pub fn download(air: &mut Air, firmware: &Image, error: u16) -> bool {
    let checked = firmware.bytes.iter().take(0x4C00);
    begin(
        air,
        firmware.entry,
        checked.fold(error, |s, &b| s.wrapping_add(b.into())),
    );
    let count = firmware.bytes.len().div_ceil(200) as u16;
    for (index, data) in (1..).zip(firmware.bytes.chunks(200)) {
        let opcode = 0x45 | (index as u8 & 1) << 3;
        let reply = ask(air, &block(opcode, index % count, data));
        assert_eq!(reply, packet(&[!opcode, 0]));
    }
    let reply = ask(air, &UNLOCK);
    assert!(reply.is_empty() || reply == packet(b"\x5AJust a bit off the block!"));
    !reply.is_empty()
}
