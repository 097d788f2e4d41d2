//! The rotation sensor's count and speed.

use runtime::Port;
use simulator::{Input, Sensor as Plugged, States};

use crate::measure::{SHOW_COUNT, count, three_rotation_sensors, turn};
use crate::rig::Rig;

/// The levels in the order that counts up, as Michael Gasperi measured them.
const LEVELS: [u16; 4] = [1023, 778, 368, 532];

#[test]
fn a_sample_between_two_levels_never_moves_the_count_the_wrong_way() {
    let mut rig = three_rotation_sensors(SHOW_COUNT);
    let mut random = fastrand::Rng::with_seed(4);
    let level = |position: i32| LEVELS[position.rem_euclid(4) as usize];
    let (mut position, mut direction) = (0, 1);
    // Each level is set in the middle of a tick, so it is sampled exactly as often as planned.
    let mut time = rig.started + States::from_micros(900);
    let mut hold = |rig: &mut Rig, raw: u16| {
        rig.brick.set_sensor(Input::One, Plugged::Raw(raw));
        time += States::from_millis(1);
        rig.brick.run_until(time).unwrap();
        count(rig, Port::One)
    };
    hold(&mut rig, level(0));
    let mut counted = 0;
    for _ in 0..5000 {
        // An axle cannot turn round at full speed.
        let turns_round = random.u8(..8) == 0;
        if turns_round {
            (0..5).for_each(|_| counted = hold(&mut rig, level(position)));
            assert_eq!(counted, position);
            direction = -direction;
        }
        let (from, to) = (level(position), level(position + direction));
        position += direction;
        let between = random.u16(from.min(to)..=from.max(to));
        let rest = if random.u8(..20) == 0 { 40 } else { 2 };
        for raw in [between].into_iter().chain([to].repeat(rest)) {
            let now = hold(&mut rig, raw);
            assert!((now - counted) * direction >= 0 && (position - now) * direction >= 0);
            counted = now;
        }
    }
}

#[test]
fn a_level_that_lingers_between_two_others_loses_nothing() {
    let mut rig = three_rotation_sensors(SHOW_COUNT);
    let up = [
        (778, 300),
        (532, 80),
        (368, 50),
        (532, 300),
        (778, 80),
        (1023, 50),
    ];
    let down = [
        (778, 80),
        (532, 300),
        (368, 50),
        (532, 80),
        (778, 300),
        (1023, 50),
    ];
    for (path, expected) in [(up, 4), (up, 8), (down, 4), (down, 0), (down, -4)] {
        for (raw, milliseconds) in path {
            rig.brick.set_sensor(Input::Three, Plugged::Raw(raw));
            rig.pass(milliseconds);
        }
        assert_eq!(count(&rig, Port::Three), expected);
    }
}

#[test]
fn the_count_starts_at_0_wherever_the_axle_stands_and_reset_clears_it() {
    let source = "task main
        call wait, 20
        bsr rotation_2
        bsr keep
        call wait, 1000
        bsr rotation_2
        bsr keep
        bsr rotation_reset_2
        bsr rotation_2
        bra keep";
    let mut rig = three_rotation_sensors(source);
    rig.finish(2000);
    for step in 0..4 {
        let turns = f64::from(step) / 16.0;
        turn(&mut rig, turns, 0.0);
        rig.start();
        rig.pass(30);
        turn(&mut rig, turns, -60.0);
        assert_eq!(rig.finish(2000), [0, -16, 0]);
    }
}

#[test]
fn speed_is_right_to_4_per_cent_and_falls_to_0() {
    let source = "task main
1:      bsr rotation_speed_2
        mov.w r1, @argument
        bsr rotation_reset_2
        bsr wait_tick
        bra 1b";
    let mut rig = three_rotation_sensors(source);
    let speed = |rig: &Rig| f64::from(rig.word("argument").cast_signed());
    for rpm in [1.0, -5.0, 30.0, -100.0, 333.0, 1000.0, -1000.0_f64] {
        let step_ms = (3750.0 / rpm.abs()) as u64;
        turn(&mut rig, 0.0, rpm);
        rig.pass(2 * step_ms + 200);
        for _ in 0..20 {
            rig.pass(37);
            assert!(
                (speed(&rig) / rpm - 1.0).abs() <= 0.04,
                "{rpm}: {}",
                speed(&rig)
            );
        }
        turn(&mut rig, 0.0, 0.0);
        rig.pass(2 * step_ms + 300);
        assert_eq!(speed(&rig), 0.0, "after {rpm}");
    }
}
