//! Motor events, read from nothing but the latch.

use std::sync::LazyLock;

use compiler::Program;
use serde_json::json;
use simulator::Direction::{Brake, Float, Forward, Reverse};
use simulator::{Brick, Button, Direction, EventKind, Motor, Output, States};

use crate::support::{LATCH_COMMAND, NO_STANDBY, brick, ms, writes};

/// A direction, its power and the milliseconds for which it holds.
type Command = (Direction, u8, u64);

/// Copies a byte to the latch whenever timer 0 wakes it, which is every 50 µs.
static RELAY: LazyLock<Brick> = LazyLock::new(|| {
    let set_up = writes(&[(0x9000, 0), NO_STANDBY, (0xFFCA, 99), (0xFFC8, 0x49)]);
    brick(&format!(
        "mov.w #2f,r0\nmov.w r0,@0xfda8\n{set_up}
         1: sleep\nmov.b @0x9000,r0l\nmov.b r0l,@0xf000\nbra 1b
         2: bclr #6,@0xc9:8\nrts"
    ))
});

/// Pulses motor A by sigma-delta, with up to 0.1 ms of jitter. Returns the events, in milliseconds.
fn pulse(
    commands: &[Command],
    mut sum: u8,
    mut watch: impl FnMut(u64, &Brick),
) -> Vec<(u64, Direction, u8)> {
    let mut brick = RELAY.clone();
    let mut rng = fastrand::Rng::with_seed(sum.into());
    let start = brick.now() + ms(1);
    let slots = commands
        .iter()
        .flat_map(|&(d, p, length)| (0..length).map(move |_| (d, p)));
    for (slot, (direction, power)) in (0..).zip(slots) {
        brick
            .run_until(start + ms(slot) + States(rng.u64(..800)))
            .unwrap();
        watch(slot, &brick);
        sum += power;
        let bits = [0, 0x80, 0x40, 0xC0][direction as usize];
        brick.write(LATCH_COMMAND, &[if sum >= 100 { bits } else { 0 }]);
        sum %= 100;
    }
    brick.run_for(Brick::SETTLING).unwrap();
    let events = brick
        .take_events()
        .into_iter()
        .map(|event| match event.kind {
            EventKind::Motor(Output::A, m) => {
                ((event.at - start).as_millis() as u64, m.direction, m.power)
            }
            other => panic!("{other:?}"),
        });
    events.collect()
}

fn events(commands: &[Command], sum: u8) -> Vec<(u64, Direction, u8)> {
    pulse(commands, sum, |_, _| {})
}

#[test]
fn the_latch_bits_belong_to_their_ports() {
    for address in [0xF000, 0xFB7F, 0xFF80] {
        let mut brick = brick(&writes(&[(address, 0b1000_0111)]));
        brick.run_for(ms(1)).unwrap();
        let directions = Output::ALL.map(|output| brick.motor(output).direction);
        assert_eq!(directions, [Forward, Reverse, Brake]);
    }
}

#[test]
fn every_power_held_for_200_ms_reads_exactly_as_one_event() {
    for power in 1..=100 {
        let found = events(&[(Reverse, power, 200), (Brake, 100, 1)], 99);
        assert_eq!(found, [(0, Reverse, power), (200, Brake, 0)]);
    }
}

#[test]
fn a_change_of_power_is_one_event_near_its_time() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..300 {
        let (first, second) = (rng.u8(1..=100), rng.u8(1..=100));
        if first == second {
            continue;
        }
        let length = rng.u64(200..300);
        let commands = [
            (Forward, first, length),
            (Forward, second, 200),
            (Brake, 100, 1),
        ];
        let found = events(&commands, 99);
        let powers: Vec<u8> = found.iter().map(|event| event.2).collect();
        assert_eq!(powers, [first, second, 0], "{commands:?}");
        // Two patterns look alike until they differ by a whole pulse.
        let pulse = |power: u8| 100 / u64::from(power.max(1)) + 1;
        let longest_run = pulse(first.min(100 - first)).max(pulse(second.min(100 - second)));
        let doubt = pulse(first.abs_diff(second)) + longest_run;
        assert!(
            found[1].0.abs_diff(length) <= doubt,
            "{commands:?}: {found:?}"
        );
    }
}

#[test]
fn short_commands_at_full_power_are_not_taken_for_pulses() {
    let commands = [
        (Forward, 100, 50),
        (Float, 100, 20),
        (Forward, 100, 3),
        (Reverse, 100, 1),
        (Brake, 100, 30),
        (Float, 100, 1),
    ];
    let expected = [
        (0, Forward, 100),
        (50, Float, 0),
        (70, Forward, 100),
        (73, Reverse, 100),
        (74, Brake, 0),
        (104, Float, 0),
    ];
    assert_eq!(events(&commands, 0), expected);
}

#[test]
fn the_present_reading_is_close_soon_and_exact_after_100_ms() {
    pulse(&[(Forward, 37, 300)], 99, |slot, brick| {
        let Motor { direction, power } = brick.motor(Output::A);
        let tolerance = match slot {
            0..20 => return,
            20..=105 => 5,
            _ => 0,
        };
        assert_eq!(direction, Forward);
        assert!(power.abs_diff(37) <= tolerance, "{power} at {slot}");
    });
}

/// A program that gives motor A each command in turn, a quarter of a second apart. It shows a
/// sine in between, so that the commands fall anywhere between two ticks.
fn program(commands: &[Motor]) -> Program {
    let mut blocks = json!({
        "0": { "kind": "begin" },
        "light": { "kind": "sensor", "with": { "port": 1, "type": "light" } },
    });
    let mut wires = Vec::new();
    for (index, Motor { direction, power }) in commands.iter().enumerate() {
        let with = json!({ "ports": "A", "direction": direction.to_string(), "power": power });
        let [before, show, motor, wait] = [0, 1, 2, 3].map(|step| (3 * index + step).to_string());
        let (sum, sine) = (format!("sum{index}"), format!("sine{index}"));
        blocks[&sum] = json!({ "kind": "add", "with": { "b": index * index } });
        blocks[&sine] = json!({ "kind": "sin" });
        blocks[&show] = json!({ "kind": "display" });
        blocks[&motor] = json!({ "kind": "motor", "with": with });
        blocks[&wait] = json!({ "kind": "wait", "with": { "seconds": 0.25 } });
        wires.extend([
            ["light.out".into(), format!("{sum}.a")],
            [format!("{sum}.out"), format!("{sine}.x")],
            [format!("{sine}.out"), format!("{show}.value")],
            [format!("{before}.next"), format!("{show}.in")],
            [format!("{show}.next"), format!("{motor}.in")],
            [format!("{motor}.next"), format!("{wait}.in")],
        ]);
    }
    let file = json!({ "rcxlab": 1, "blocks": blocks, "wires": wires });
    Program::read(file.to_string().as_bytes()).unwrap()
}

#[test]
fn a_compiled_programs_commands_read_back_one_for_one() {
    let mut rng = fastrand::Rng::with_seed(6);
    for _ in 0..40 {
        let mut command = || match rng.u8(..10) {
            0 => (Float, 0),
            1 => (Brake, 0),
            2 => (Forward, 100),
            3 => (Reverse, rng.u8(1..=100)),
            _ => (Forward, rng.u8(1..=100)),
        };
        let commands = [(Forward, 50)]
            .into_iter()
            .chain((0..60).map(|_| command()));
        let mut commands =
            Vec::from_iter(commands.map(|(direction, power)| Motor { direction, power }));
        commands.dedup();
        let firmware = compiler::build(&program(&commands), &Default::default()).unwrap();
        let mut brick = Brick::with_firmware(&firmware.image).unwrap();
        brick.run_for(ms(100)).unwrap();
        brick.click(Button::Run).unwrap();
        brick.run_for(ms(17_000)).unwrap();
        let read = brick
            .take_events()
            .into_iter()
            .filter_map(|event| match event.kind {
                EventKind::Motor(_, motor) => Some(motor),
                _ => None,
            });
        assert_eq!(Vec::from_iter(read), commands);
    }
}
