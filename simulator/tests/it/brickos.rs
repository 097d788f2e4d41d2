//! Debian's brickOS, which has run on real bricks for years, drives every device.

use h8_asm::Image;
use simulator::{Address, Air, Brick, Button, Cause, EventKind, Input, Sensor};

use crate::support::{answer, download, image, ms};

fn brickos() -> Image {
    let text = std::fs::read_to_string("/usr/lib/brickos/brickOS.srec").unwrap();
    Image::from_srecords(&text).unwrap()
}

/// Stand-ins for the routines of LEGO's ROM that brickOS needs, by address.
const ROUTINES: [(usize, &str); 11] = [
    // r5:r6 /= r3:r4, where neither is negative
    (0x0058, ".word 0x0300"),
    (
        0x0300,
        "push r0\nsub.w r0,r0\n1: adds #1,r0\nsub.w r4,r6\nsubx r3l,r5l\nsubx r3h,r5h\nbcc 1b
         subs #1,r0\nmov.w r0,r6\nsub.w r5,r5\npop r0\nrts",
    ),
    // r6 /= r5
    (0x004E, ".word 0x0100"),
    (
        0x0100,
        "push r0\nsub.w r0,r0\n1: adds #1,r0\nsub.w r5,r6\nbcc 1b\nsubs #1,r0\nmov.w r0,r6\npop r0\nrts",
    ),
    // r5:r6 *= r3:r4
    (0x0054, ".word 0x0200"),
    (
        0x0200,
        "push r0\npush r1\nmov.w r5,r0\nmov.w r6,r1\nsub.w r5,r5\nsub.w r6,r6
         1: shlr r3h\nrotxr r3l\nrotxr r4h\nrotxr r4l\nbcc 2f\nadd.w r1,r6\naddx r0l,r5l\naddx r0h,r5h
         2: add.w r1,r1\naddx r0l,r0l\naddx r0h,r0h\nmov.w r3,r3\nbne 1b\nmov.w r4,r4\nbne 1b
         pop r1\npop r0\nrts",
    ),
    // These three draw on the display, and the fourth prepares On/Off.
    (0x1B62, "rts"),
    (0x1FF2, "rts"),
    (0x27AC, "rts"),
    (0x2964, "rts"),
    // Switches off until On/Off is pressed.
    (
        0x2A62,
        "bset #1,@0xc6:8\nbset #1,@0xc7:8\nsleep\nbclr #1,@0xc7:8\nrts",
    ),
];

fn running() -> Air {
    let mut rom = Brick::new().read(Address(0), 0x4000).to_vec();
    for (address, source) in ROUTINES {
        let code = image(source).bytes;
        rom[address..][..code.len()].copy_from_slice(&code);
    }
    let mut air = Air::new(vec![Brick::with_rom(&rom).unwrap()]);
    air.run_until(ms(10));
    assert!(download(&mut air, &brickos(), 0));
    assert_eq!(air.run_until(air.now() + ms(1000)), None);
    air
}

fn click(air: &mut Air, button: Button) -> String {
    for (down, span) in [(true, 200), (false, 800)] {
        air.bricks_mut()[0].set_button(button, down);
        assert_eq!(air.run_until(air.now() + ms(span)), None);
    }
    air.bricks()[0].display().text()
}

#[test]
fn it_stops_at_its_first_call_into_legos_rom() {
    let mut brick = Brick::with_firmware(&brickos()).unwrap();
    let fault = brick.run_for(ms(1000)).unwrap_err();
    assert_eq!(fault.cause, Cause::CallIntoLegoRom);
    assert!(fault.to_string().contains("--rom"));
}

#[test]
fn it_reads_buttons_and_sensors_writes_the_display_and_switches_off_and_on() {
    let mut air = running();
    assert_eq!(click(&mut air, Button::View), "Addr");
    assert_eq!(click(&mut air, Button::View), "0000");
    assert_eq!(click(&mut air, Button::View), "FrEE");

    air.bricks_mut()[0].set_sensor(Input::One, Sensor::Raw(600));
    click(&mut air, Button::Prgm);
    assert_eq!(air.bricks()[0].peek(Address(0xFFE4), 2), [150, 0]);

    air.bricks_mut()[0].take_events();
    assert_eq!(click(&mut air, Button::OnOff), "");
    assert!(!air.bricks()[0].is_on());
    let events = air.bricks_mut()[0].take_events();
    let happened = |test: fn(&EventKind) -> bool| events.iter().any(|event| test(&event.kind));
    assert!(happened(|kind| *kind == EventKind::Display("0FF".into())));
    assert!(happened(
        |kind| matches!(kind, EventKind::Tone(Some(c)) if (c - 523.3).abs() < 1.0)
    ));
    click(&mut air, Button::OnOff);
    assert_eq!(click(&mut air, Button::View), "Addr");
}

#[test]
fn it_answers_its_own_network_protocol() {
    let addressed = |to: u8, from: u8, data: &[u8]| {
        let mut packet = [&[0xF1, data.len() as u8 + 2, to, from], data].concat();
        packet.push(packet.iter().fold(0xFF, |sum: u8, &b| sum.wrapping_add(b)));
        packet
    };
    let (delete_program_1, acknowledge) = ([1, 0], [0]);
    let reply = answer(&mut running(), &addressed(0x00, 0x80, &delete_program_1));
    assert_eq!(reply, addressed(0x80, 0x00, &acknowledge));
}
