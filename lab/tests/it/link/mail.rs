use std::time::Duration;

use tower::{Packet, Transport};

use super::*;

const MAIL: u8 = 0xF7;
const REMOTE: u8 = 0xD2;

fn talker(source: &str) -> Linked {
    assembled(source, |config| {
        (config.mail, config.numbers, config.remote) = (true, true, true)
    })
}

fn running(program: &Linked) -> Air {
    let mut air = brick_with(program.image());
    tower(&mut air).start().unwrap();
    air
}

fn variable<const BYTES: usize>(air: &Air, program: &Linked, name: &str) -> [u8; BYTES] {
    air.bricks()[0]
        .read(program.symbol(name).unwrap(), BYTES)
        .try_into()
        .unwrap()
}

fn press(air: &mut Air, buttons: u16) {
    let packet = Packet {
        opcode: REMOTE,
        data: buttons.to_be_bytes().into(),
    };
    SimulatedTower::new(air).send(&packet.to_bytes()).unwrap();
    pass(air, 60);
}

const IDLE: &str = "bsr wait_tick\n bra main";
const CHATTER: &str = "mov.b #9, r1l\n bsr mail_send\n bra main";

#[test]
fn every_mail_arrives_through_a_dozing_tower() {
    let program = talker(IDLE);
    let mut air = running(&program);
    for value in [1, 0x55, 0xFF, 0, 9] {
        faulty_tower(&mut air, faults(|it| it.dozing = true))
            .message(value)
            .unwrap();
        assert_eq!(variable(&air, &program, "mail_value"), [value, 1]);
    }
}

#[test]
fn mail_goes_out_as_legos_and_is_not_taken_for_an_answer() {
    let program = talker("mov.b #7, r1l\n bsr mail_send\n mov.b #8, r1l\n bra mail_send");
    let mut air = running(&program);
    let heard = tower(&mut air).listen(Duration::from_millis(400)).unwrap();
    assert_eq!(
        heard,
        [7, 8].map(|value| Packet {
            opcode: MAIL,
            data: vec![value]
        })
    );
    assert_eq!(variable(&air, &program, "mail_arrived"), [0]);
}

#[test]
fn a_number_goes_from_brick_to_brick_exactly() {
    let listener = talker(IDLE);
    let mut air = running(&listener);
    let sender = talker("mov.w #0xc049, r0\n mov.w #0x0fdb, r1\n bra number_send");
    air.add(running(&sender).into_bricks().remove(0));
    pass(&mut air, 300);
    let number = f32::from_be_bytes(variable(&air, &listener, "number_value"));
    assert_eq!(number, -std::f32::consts::PI);
    assert_eq!(variable(&air, &listener, "number_arrived"), [1]);
}

#[test]
fn the_remotes_buttons_are_held_until_released_or_out_of_sight() {
    let program = talker(
        "bsr wait_tick\n bsr remote_buttons\n mov.w r1, @held\n bra main\n\
         .section .bss.held\nheld: .space 2",
    );
    let mut air = running(&program);
    let held = |air: &Air| u16::from_be_bytes(variable(air, &program, "held"));
    for buttons in [0x4008, 0, 0x0100] {
        press(&mut air, buttons);
        assert_eq!(held(&air), buttons);
    }
    pass(&mut air, 350);
    assert_eq!(held(&air), 0);

    assert_eq!(variable(&air, &program, "mail_arrived"), [0]);
    for (button, message) in [(1, 1), (2, 2), (4, 3)] {
        press(&mut air, button);
        assert_eq!(variable(&air, &program, "mail_value"), [message, 1]);
    }
}

#[test]
fn a_brick_that_sends_mail_without_pause_still_takes_a_download() {
    let mut air = running(&talker(CHATTER));
    assert!(
        tower(&mut air)
            .listen(Duration::from_secs(1))
            .unwrap()
            .len()
            >= 10
    );
    let report = download(&mut air, &program(30), &DownloadOptions::default());
    assert_eq!(report.method, tower::Method::Changes);
}
