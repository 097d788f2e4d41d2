//! The built-in boot ROM, against the protocol and the habits of LEGO's.

use h8_asm::Image;
use simulator::{Address, Air, Brick, Button, Format, RomError, Symbol};

use crate::support::{
    UNLOCK, answer, ask, begin, block, brick, download, image, ms, packet, send, word, writes,
};

const KNOCK: &str = ".ascii \"Do you byte, when I knock?\"";
const SILENCE: [u8; 0] = [];
const MOTOR_A_FORWARD: &str = "mov.b #0x80,r0l\nmov.b r0l,@0xf000\n1: bra 1b\n";

fn waiting_brick() -> Air {
    let mut air = Air::new(vec![Brick::new()]);
    air.run_until(ms(10));
    air
}

#[test]
fn it_answers_alive_versions_and_delete() {
    let mut air = waiting_brick();
    assert_eq!(
        ask(&mut air, &[0x10]),
        [0x55, 0xFF, 0, 0xEF, 0x10, 0xEF, 0x10]
    );
    let versions = packet(&[0xEA, 0, 3, 0, 1, 0, 0, 0, 0]);
    assert_eq!(ask(&mut air, &[0x15, 1, 3, 5, 7, 11]), versions);
    assert_eq!(ask(&mut air, &[0x65, 1, 3, 5, 7, 11]), packet(&[0x9A]));
    let display = air.bricks()[0].display();
    assert!(display.shows(Symbol::Body) && display.shows(Symbol::StandingLegs));
    assert_eq!(display.program_digit().character(), '1');
}

#[test]
fn it_ignores_faulty_packets() {
    let mut air = waiting_brick();
    assert_eq!(ask(&mut air, &[0x15, 1, 3, 5, 7, 12]), SILENCE, "wrong key");
    assert_eq!(ask(&mut air, &[0xF7, 7]), SILENCE, "mail");
    assert_eq!(
        answer(&mut air, &[0x55, 0xFF, 0, 0x10, 0xEE, 0x10, 0xEF]),
        SILENCE
    );
    assert_eq!(
        answer(&mut air, &[0x55, 0xFF, 0, 0x10, 0xEF, 0x11, 0xEE]),
        SILENCE
    );
    let alive = packet(&[0x10]);
    assert_eq!(answer(&mut air, &alive[..5]), SILENCE);
    assert_eq!(
        answer(&mut air, &alive[5..]),
        SILENCE,
        "a pause in the packet"
    );
    let end = send(&mut air, &alive, Format::FAST);
    air.run_until(end);
    assert_eq!(answer(&mut air, &[]), SILENCE, "wrong baud rate");
    assert_eq!(ask(&mut air, &[0x10]), packet(&[0xEF]));
}

#[test]
fn a_downloaded_firmware_runs() {
    let mut air = waiting_brick();
    let firmware = image(&format!("{MOTOR_A_FORWARD}.fill 500,1,7\n{KNOCK}"));
    assert!(download(&mut air, &firmware, 0));
    assert_eq!(air.bricks()[0].motor_latch(), 0x80);
}

#[test]
fn it_starts_nothing_with_a_wrong_sum_or_without_the_text_in_range() {
    let text_at = |offset: usize| {
        let mut firmware = image(MOTOR_A_FORWARD);
        firmware.bytes.resize(offset, 1);
        firmware.bytes.extend(b"Do you byte, when I knock?");
        firmware
    };
    let cases = [
        (text_at(100), 1, false),
        (image(MOTOR_A_FORWARD), 0, false),
        (text_at(0x4C00 - 25), 0, false),
        (text_at(0x4C00 - 26), 0, true),
    ];
    for (firmware, error, starts) in cases {
        let mut air = waiting_brick();
        assert_eq!(download(&mut air, &firmware, error), starts);
        assert_eq!(ask(&mut air, &UNLOCK), SILENCE);
        assert_eq!(air.bricks()[0].motor_latch() != 0, starts);
    }
}

#[test]
fn a_repeated_opcode_gets_the_last_reply_whatever_its_data() {
    let mut air = waiting_brick();
    begin(&mut air, Address::FIRMWARE, 0);
    let good = packet(&[0xB2, 0]);
    assert_eq!(ask(&mut air, &block(0x4D, 1, &[1, 2])), good);
    assert_eq!(ask(&mut air, &block(0x4D, 1, &[1, 2])), good, "a retry");
    assert_eq!(air.bricks()[0].read(Address(0x8000), 4), [1, 2, 0, 0]);
    assert_eq!(ask(&mut air, &block(0x4D, 2, &[3])), good, "not toggled");
    assert_eq!(
        ask(&mut air, &block(0x45, 3, &[4])),
        SILENCE,
        "2 never counted"
    );
}

#[test]
fn a_block_with_a_bad_sum_or_size_is_refused() {
    let mut air = waiting_brick();
    begin(&mut air, Address::FIRMWARE, 0);
    assert_eq!(ask(&mut air, &block(0x45, 1, &[9; 201])), SILENCE);
    let mut bad = block(0x4D, 1, &[1, 2]);
    *bad.last_mut().unwrap() += 1;
    assert_eq!(ask(&mut air, &bad), packet(&[0xB2, 3]));
}

#[test]
fn the_hand_over_is_as_awkward_as_legos() {
    // SYSCR, IER, the serial and carrier controls, and the 16-bit timer's control.
    let reads = "mov.b @0xffc4,r0h\nmov.b @0xffc7,r0l\nmov.b @0xffda,r1h\nmov.b @0xffd0,r1l\n\
                 mov.b @0xff96,r2l";
    let mut running = brick(reads);
    assert_eq!(running.registers().ccr & 0x80, 0, "interrupts are unmasked");
    running.run_for(ms(1)).unwrap();
    let r = running.registers().r;
    assert_eq!((r[0], r[1], r[2] & 0xFF), (0xCBF9, 0, 2));
    assert_eq!(word(&running, 0xFD84), 0x07E0, "ports 5 and 6");

    let mut sleeper = brick("sleep");
    sleeper.run_for(ms(5)).unwrap();
    assert!(!sleeper.is_on(), "standby is armed");
}

fn after_jump_through_vector_0(set_up: &[(u16, u8)]) -> Air {
    let source = format!("orc #0x80,ccr\n{}mov.w @0,r0\njmp @r0", writes(set_up));
    let mut air = Air::new(vec![brick(&source)]);
    assert_eq!(air.run_until(air.now() + ms(50)), None);
    air
}

#[test]
fn going_back_to_the_rom_needs_a_count_in_timer_0_and_quiet_interrupts() {
    let mut air = after_jump_through_vector_0(&[(0xFFCC, 1)]);
    assert_eq!(ask(&mut air, &[0x10]), packet(&[0xEF]));
    assert_eq!(word(&air.bricks()[0], 0x8000), 0x0102);

    let air = after_jump_through_vector_0(&[(0xFFCC, 0)]);
    assert!(!air.bricks()[0].is_on());

    let match_b_enabled = [
        (0xFF97, 0x10),
        (0xFF94, 0),
        (0xFF95, 9),
        (0xFF90, 4),
        (0xFFCC, 1),
    ];
    let mut air = after_jump_through_vector_0(&match_b_enabled);
    assert_eq!(ask(&mut air, &[0x10]), SILENCE);
}

#[test]
fn on_off_and_a_quarter_of_an_hour_switch_the_waiting_brick() {
    let mut brick = Brick::new();
    brick.replace_batteries();
    brick.run_for(ms(100)).unwrap();
    assert!(!brick.is_on());
    for on in [true, false, true] {
        brick.click(Button::Run).unwrap();
        brick.click(Button::OnOff).unwrap();
        assert_eq!(brick.is_on(), on);
        assert_eq!(brick.display().shows(Symbol::Body), on);
    }
    brick.run_for(ms(14 * 60_000)).unwrap();
    assert!(brick.is_on());
    brick.run_for(ms(2 * 60_000)).unwrap();
    assert!(!brick.is_on());
}

#[test]
fn a_dump_takes_the_place_of_the_built_in_rom() {
    let mut dump = vec![0; 0x4000];
    dump[..2].copy_from_slice(&[0x20, 0x00]);
    let code = image(MOTOR_A_FORWARD).bytes;
    dump[0x2000..][..code.len()].copy_from_slice(&code);
    let srecords = Image::new(Address(0), dump.clone()).to_srecords();
    for file in [&dump[..], srecords.as_bytes()] {
        let mut brick = Brick::with_rom(file).unwrap();
        brick.run_for(ms(1)).unwrap();
        assert_eq!(brick.motor_latch(), 0x80);
    }

    let refusal = |file: &[u8]| Brick::with_rom(file).err().unwrap();
    assert_eq!(refusal(&dump[..100]), RomError::WrongSize(100));
    assert_eq!(refusal(&[]), RomError::WrongSize(0));
    assert_eq!(refusal(&[0; 0x4000]), RomError::NoResetVector(Address(0)));
    let firmware = image("nop").to_srecords();
    let wrong_address = RomError::WrongAddress(Address::FIRMWARE);
    assert_eq!(refusal(firmware.as_bytes()), wrong_address);
}
