//! The outputs, read from the motor latch.

use runtime::Direction::{Brake, Float, Forward, Reverse};
use runtime::Routine::*;
use runtime::{Direction, Outputs};
use simulator::{EventKind, Output, Symbol};

use crate::image::simple;
use crate::rig::Rig;

const OUTPUTS: [(Outputs, Output); 3] = [
    (Outputs::A, Output::A),
    (Outputs::B, Output::B),
    (Outputs::C, Output::C),
];

/// The per cent of the next 100 ticks in which each output drives forward, less those in reverse.
fn powers(rig: &mut Rig) -> [i32; 3] {
    let mut sums = [0; 3];
    rig.pass_states(simulator::States::from_micros(500));
    for _ in 0..100 {
        rig.pass(1);
        for (sum, output) in sums.iter_mut().zip(Output::ALL) {
            *sum += match output.direction_in(rig.brick.motor_latch()) {
                simulator::Direction::Forward => 1,
                simulator::Direction::Reverse => -1,
                _ => 0,
            };
        }
    }
    sums
}

fn command(outputs: Outputs, direction: Direction) -> i32 {
    outputs.command(direction).cast_unsigned().into()
}

#[test]
fn a_command_changes_its_outputs_alone_and_shows_their_arrows() {
    let directions = [
        (Float, simulator::Direction::Float),
        (Forward, simulator::Direction::Forward),
        (Reverse, simulator::Direction::Reverse),
        (Brake, simulator::Direction::Brake),
    ];
    let brake_all = command(Outputs::ALL, Brake);
    let source = format!("task main\n call motor_switch, {brake_all}\n serve motor_switch\n rts");
    for routines in [
        &[MotorSwitch][..],
        &[MotorSwitch, MotorDrive(Outputs::A | Outputs::C)],
    ] {
        for ((outputs, chosen), (direction, expected)) in OUTPUTS
            .into_iter()
            .flat_map(|output| directions.map(|direction| (output, direction)))
        {
            let mut rig = Rig::new(&simple(routines), &source);
            rig.run_with(command(outputs, direction), 0);
            let latch = rig.brick.motor_latch();
            rig.pass(300);
            assert_eq!(rig.brick.motor_latch(), latch);
            for output in Output::ALL {
                let expected = if output == chosen {
                    expected
                } else {
                    simulator::Direction::Brake
                };
                assert_eq!(output.direction_in(latch), expected);
                let arrows = [Symbol::MotorLeft(output), Symbol::MotorRight(output)];
                let lit = [Reverse, Forward].map(|way| output == chosen && direction == way);
                assert_eq!(arrows.map(|arrow| rig.brick.display().shows(arrow)), lit);
            }
        }
    }
}

#[test]
fn every_power_is_exact_over_100_ticks_and_reads_as_one_event() {
    let source = "task main\n serve motor_drive\n rts";
    let fresh = Rig::new(&simple(&[MotorDrive(Outputs::ALL)]), source);
    let mut rig = Rig::new(&simple(&[MotorDrive(Outputs::ALL)]), source);
    for power in 1..=100 {
        rig.brick = fresh.brick.clone();
        rig.run_with(command(Outputs::ALL, Forward), power);
        assert_ne!(rig.brick.motor_latch(), 0, "it starts at once");
        assert_eq!(powers(&mut rig), [power; 3]);
        rig.pass(500);
        let read = |(at, event): (f64, EventKind)| match event {
            EventKind::Motor(_, motor) => Some((at < 0.1, i32::from(motor.power))),
            _ => None,
        };
        let events: Vec<_> = rig.events().into_iter().filter_map(read).collect();
        assert_eq!(events, [(true, power); 3]);
    }
}

#[test]
fn a_signed_power_turns_the_other_way_and_is_clamped() {
    let source = "task main\n serve motor_drive_signed\n rts";
    for power in [
        0,
        1,
        -1,
        37,
        -37,
        100,
        -100,
        101,
        -101,
        256,
        -256,
        -257,
        65_586,
        i32::MIN,
        i32::MAX,
    ] {
        for (direction, sign) in [(Forward, 1), (Reverse, -1)] {
            let mut rig = Rig::new(&simple(&[MotorDriveSigned(Outputs::B)]), source);
            rig.run_with(command(Outputs::B, direction), power);
            assert_eq!(
                powers(&mut rig),
                [0, sign * power.clamp(-100, 100), 0],
                "{power}"
            );
        }
    }
}

#[test]
fn a_loop_that_repeats_its_command_does_not_bias_the_power() {
    let source = format!(
        "task main\n1: call motor_drive, {}, 7\n bra 1b",
        command(Outputs::A, Forward)
    );
    let mut rig = Rig::running(&simple(&[MotorDrive(Outputs::A)]), &source);
    rig.pass(10);
    assert_eq!(powers(&mut rig), [7, 0, 0]);
}

#[test]
fn flip_and_power_leave_a_brake_alone() {
    let source = format!(
        "task main
        call motor_drive, {}, 30
        call motor_drive, {}, 60
        call motor_switch, {}
        call motor_flip, {}
        call motor_power, {}, 45
        rts",
        command(Outputs::A, Forward),
        command(Outputs::B, Reverse),
        command(Outputs::C, Brake),
        Outputs::ALL.mask(),
        (Outputs::B | Outputs::C).mask(),
    );
    let mut rig = Rig::running(&simple(&[MotorPower(Outputs::ALL)]), &source);
    rig.finish(1);
    assert_eq!(powers(&mut rig), [-30, 45, 0]);
    for _ in 0..10 {
        rig.pass(1);
        assert_eq!(
            Output::C.direction_in(rig.brick.motor_latch()),
            simulator::Direction::Brake
        );
    }
}
